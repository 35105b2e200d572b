using NodaTime;

namespace Wattpath.Slurm.Controller;

internal enum Phase
{
    Waiting,

    /// <summary>It holds its hosts: it is starting, running or suspended.</summary>
    Running,

    Over,
}

/// <summary>A job, or one task of an array, as the queue shows it. Its texts are its owner's, and may be anything.</summary>
internal sealed record SlurmJob
{
    /// <summary>As in <c>17</c> or <c>4_3</c>. Unlike an array task's own number, it never changes.</summary>
    public required string Id { get; init; }

    /// <summary>Its own number, by which another job may wait for it.</summary>
    public string Number { get; init; } = "";

    /// <summary>The id of its array, or null.</summary>
    public string? Array => Id.Split('_') is [var array, _] ? array : null;

    /// <summary>How many tasks of its array may run at once.</summary>
    public int? Throttle { get; init; }

    public Phase Phase { get; init; }

    public string User { get; init; } = "";

    public string Name { get; init; } = "";

    public string Comment { get; init; } = "";

    public string Account { get; init; } = "";

    public string Qos { get; init; } = "";

    /// <summary>Why it waits, in Slurm's word.</summary>
    public string Reason { get; init; } = "None";

    public bool IsHeld { get; init; }

    public string Dependency { get; init; } = "";

    public string Reservation { get; init; } = "";

    /// <summary>Sorted, and joined by commas.</summary>
    public required string Partitions { get; init; }

    /// <summary>The same as Slurm lists them. A job with no time limit of its own has that of the first.</summary>
    public string PartitionOrder { get; init; } = "";

    /// <summary>A requeue sets it anew.</summary>
    public required Instant Submitted { get; init; }

    public int Restarts { get; init; }

    /// <summary>The start that was asked for. Null while something else keeps it from starting, and that start is past.</summary>
    public Instant? Eligible { get; init; }

    public Instant? Started { get; init; }

    public Duration Used { get; init; }

    /// <summary>Slurm's own, at which it kills the job.</summary>
    public Instant? Deadline { get; init; }

    public Duration? Limit { get; init; }

    public Needs Needs { get; init; } = new();

    /// <summary>Those on which it runs.</summary>
    public string[] Hosts { get; init; } = [];

    /// <summary>Whether it waits for more than its start and room.</summary>
    public bool IsBlocked => IsHeld || Dependency.Length > 0;
}

/// <summary>What a job asks for, in all.</summary>
internal sealed record Needs
{
    public int Hosts { get; init; } = 1;

    public int Cpus { get; init; } = 1;

    public int LeastCpusPerHost { get; init; } = 1;

    public double MemoryMb { get; init; }

    public Gpus[] Gpus { get; init; } = [];

    /// <summary>Whether it takes whole hosts, however little of them it asks for.</summary>
    public bool IsExclusive { get; init; }

    /// <summary>As given to <c>--constraint</c>.</summary>
    public string Features { get; init; } = "";

    public string[] NamedHosts { get; init; } = [];

    public string[] ExcludedHosts { get; init; } = [];
}
