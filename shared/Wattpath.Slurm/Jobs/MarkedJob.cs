using NodaTime;
using Wattpath.Slurm.Controller;
using Wattpath.Slurm.Records;

namespace Wattpath.Slurm.Jobs;

/// <summary>A waiting job that is marked, or was, and what may be done with it.</summary>
internal sealed record MarkedJob(SlurmJob Job, JobRecord Record)
{
    /// <summary>Why it is not steered. If there is none, all that follows is set.</summary>
    public string? Obstacle { get; init; }

    /// <summary>Whether that is a stall, which is remembered.</summary>
    public bool Stalls { get; init; }

    /// <summary>The earliest of its deadlines.</summary>
    public Instant? Due { get; init; }

    /// <summary>The last start that it may be given. It is never before its owner's.</summary>
    public Instant Latest { get; init; }

    /// <summary>By node, the partitions that send it there.</summary>
    public Dictionary<string, string> Choices { get; init; } = [];

    /// <summary>Whether it must be narrowed to follow a plan. A job with only one place to go need not be.</summary>
    public bool IsSent { get; init; }
}
