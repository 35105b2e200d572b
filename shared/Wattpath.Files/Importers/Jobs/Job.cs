using NodaTime;

namespace Wattpath.Files.Importers.Jobs;

/// <summary>Where a job stood when its log was made.</summary>
internal enum JobState
{
    /// <summary>This run is over, but the job may have run again: it was requeued, or the log does not say.</summary>
    Stopped,

    /// <summary>Over for good.</summary>
    Ended,

    Running,
    Pending,
}

/// <summary>A job as a scheduler logged it.</summary>
/// <param name="Id">Unique within its log, once that has been read.</param>
/// <param name="Submitted">When it joined the queue.</param>
/// <param name="Elapsed">How long it has run.</param>
/// <param name="Width">How many CPUs, GPUs or nodes it holds, whichever the log was read for. 0 if the log does not say.</param>
internal sealed record Job(string Id, Instant Submitted, Duration Elapsed, double Width)
{
    public JobState State { get; init; }

    /// <summary>Null if it is pending, or the log does not say.</summary>
    public Instant? Started { get; init; }

    public Duration? TimeLimit { get; init; }

    /// <summary>Empty if the log does not say. A pending job may name several, joined by commas.</summary>
    public string Partition { get; init; } = "";

    public string Cluster { get; init; } = "";

    public bool IsUnfinished => State is JobState.Pending or JobState.Running;

    /// <summary>How long it runs in all. Of an unfinished job only the time limit is known.</summary>
    public Duration RunTime => IsUnfinished && TimeLimit > Elapsed ? TimeLimit.Value : Elapsed;
}
