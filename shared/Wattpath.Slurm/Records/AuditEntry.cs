using NodaTime;
using Wattpath.Slurm.Controller;

namespace Wattpath.Slurm.Records;

internal enum AuditEvent
{
    /// <summary>A change of ours, which has been read back.</summary>
    Changed,

    /// <summary>A change of ours that did not apply, or not all of it.</summary>
    Refused,

    /// <summary>Someone else's change.</summary>
    LeftAlone,

    /// <summary>A change that a dry run did not send.</summary>
    WouldChange,
}

/// <summary>One line of the audit log. Of the start and the partitions, it has only what changes.</summary>
internal sealed record AuditEntry(AuditEvent Event, string Job, string User, string Why)
{
    public Instant? Time { get; init; }

    public Instant? OldStart { get; init; }

    public Instant? NewStart { get; init; }

    public string? OldPartitions { get; init; }

    public string? NewPartitions { get; init; }

    public static AuditEntry Of(SlurmJob job, AuditEvent kind, string why) => new(kind, job.Id, job.User, why);

    public AuditEntry Changing(JobRecord before, Update after)
    {
        var entry = after.Start is { } start && start != before.Start ? this with { OldStart = before.Start, NewStart = start } : this;
        return after.Partitions is { } list && list != before.Partitions
            ? entry with { OldPartitions = before.Partitions, NewPartitions = list }
            : entry;
    }
}
