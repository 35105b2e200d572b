using System.Text.Json.Serialization;
using NodaTime;
using Wattpath.Slurm.Controller;

namespace Wattpath.Slurm.Records;

/// <summary>What is remembered of a marked job: what its owner asked for, and what has been done to it since.</summary>
internal sealed record JobRecord
{
    /// <summary>The first submission, from which <c>within=</c> counts.</summary>
    public required Instant FirstSubmitted { get; init; }

    /// <summary>With <see cref="Restarts"/>, it tells a requeue from another job that has the same id.</summary>
    public required Instant Submitted { get; init; }

    public int Restarts { get; init; }

    /// <summary>When it could first have started.</summary>
    public required Instant Arrival { get; init; }

    /// <summary>The owner's start, or after a requeue Slurm's.</summary>
    public required Instant OwnStart { get; init; }

    public required string OwnPartitions { get; init; }

    /// <summary>The order in which they are given back.</summary>
    public string OwnOrder { get; init; } = "";

    /// <summary>Whether a round has planned it. Until then, every change to it is part of what its owner asks for.</summary>
    public bool IsSteered { get; init; }

    /// <summary>What Slurm showed when it was last read.</summary>
    public Instant? Start { get; init; }

    /// <inheritdoc cref="Start"/>
    public required string Partitions { get; init; }

    /// <summary>Whether that start is a delay of ours.</summary>
    public bool IsDelayed { get; init; }

    /// <summary>A change that may have been sent, and has not been seen in full. It is saved before it is sent.</summary>
    public Update? Pending { get; init; }

    /// <summary>Why that was wanted.</summary>
    public string? Purpose { get; init; }

    /// <summary>What Slurm said against the last change, which is logged only once.</summary>
    public string? Refusal { get; init; }

    /// <summary>Slurm refused to change it apart from the rest of its array.</summary>
    public bool IsWhole { get; init; }

    /// <summary>What the last plan had for it.</summary>
    public Intent? Intent { get; init; }

    /// <summary>Why it is never to be changed again, if so.</summary>
    public string? LeftAlone { get; init; }

    /// <summary>It did not start where it was sent, so it gets back all that its owner asked for, and is not steered again.</summary>
    public bool HasStalled { get; init; }

    public Instant LastSeen { get; init; }

    [JsonIgnore]
    public bool IsNarrowed => Partitions != OwnPartitions;

    /// <summary>Some of its own partitions, in its owner's order.</summary>
    public string InOwnOrder(string partitions) =>
        string.Join(',', partitions.Split(',').OrderBy(name => Array.IndexOf(OwnOrder.Split(','), name)));

    public static JobRecord Of(SlurmJob job) => new()
    {
        FirstSubmitted = job.Submitted,
        Submitted = job.Submitted,
        Restarts = job.Restarts,
        Arrival = job.Eligible ?? job.Submitted,
        OwnStart = job.Eligible ?? job.Submitted,
        OwnPartitions = job.Partitions,
        OwnOrder = job.PartitionOrder,
        Start = job.Eligible,
        Partitions = job.Partitions,
    };
}

/// <summary>What a plan has for a job, before the rules are applied to it.</summary>
/// <param name="Node">Null if the plan does not hold it.</param>
/// <param name="Release">From when it may start.</param>
/// <param name="Expected">When it is expected to.</param>
/// <param name="Saving">What its energy is expected to cost less than if it started at once, where that is known.</param>
internal sealed record Intent(string? Node, Instant Release, Instant? Expected = null, double? Saving = null);
