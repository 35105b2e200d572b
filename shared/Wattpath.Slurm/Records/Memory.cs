using NodaTime;
using Wattpath.Slurm.Controller;

namespace Wattpath.Slurm.Records;

/// <summary>
/// The marked jobs, as they are remembered from round to round. Each reading of the queue is set against it, to tell our own changes,
/// which are logged, from a requeue and from what others have changed.
/// </summary>
internal sealed record Memory : StoredFile
{
    /// <summary>A queue that lacks a job may be another cluster's, or a controller's that has lost its state for a while.</summary>
    private static readonly Duration KeptUnseen = Duration.FromDays(2);

    /// <summary>How far the controller's clock may be from ours.</summary>
    public static Duration Skew { get; } = Duration.FromMinutes(5);

    /// <summary>A digest of what the jobs' intents were planned from.</summary>
    public string? Basis { get; set; }

    public Dictionary<string, JobRecord> Jobs { get; init; } = [];

    /// <summary>Brings the records up to date, and returns the events that an audit should show.</summary>
    /// <param name="queue">Just read.</param>
    /// <param name="isMarked">Whether a job that has no record yet needs one.</param>
    /// <param name="now">The time.</param>
    public List<AuditEntry> Reconcile(Queue queue, Func<SlurmJob, bool> isMarked, Instant now)
    {
        var events = new List<AuditEntry>();
        foreach (var job in queue.Jobs)
        {
            var known = Jobs.GetValueOrDefault(job.Id);
            if (known is not null && (known.Submitted == job.Submitted || job.Restarts > known.Restarts || job.Phase == Phase.Over))
                Jobs[job.Id] = Next(known, job, now, events) with { LastSeen = now };
            else if (job.Phase != Phase.Over && isMarked(job))
                Jobs[job.Id] = JobRecord.Of(job) with { LastSeen = now };
            else
                Jobs.Remove(job.Id);
        }
        foreach (var (id, record) in Jobs.Where(job => !queue.ById.ContainsKey(job.Key)))
        {
            if (!record.IsSteered || (record.LastSeen < now - KeptUnseen && !(record.Start > now - KeptUnseen)))
                Jobs.Remove(id);
        }
        return events;
    }

    private static JobRecord Next(JobRecord record, SlurmJob job, Instant now, List<AuditEntry> events)
    {
        if (job.Phase != Phase.Waiting)
        {
            // It may have started because of a change, before that could be read back.
            return record.Pending is { } sent && Shows(job, record, sent.Start, now)
                && (sent.Partitions?.Split(',').Contains(job.Partitions) ?? true)
                ? Confirmed(record, job, sent, events) with { Pending = null }
                : record;
        }
        if (job.Restarts > record.Restarts || !record.IsSteered)
            return Anew(record, job);
        if (record.LeftAlone is not null)
            return record;

        if (record.Pending is { } pending)
        {
            var applied = new Update(
                pending.Start is not null && Shows(job, record, pending.Start, now) ? pending.Start : null,
                job.Partitions == pending.Partitions ? pending.Partitions : null);
            var rest = new Update(applied.Start is null ? pending.Start : null, applied.Partitions is null ? pending.Partitions : null);
            if (applied is not (null, null))
                record = Confirmed(record, job, applied, events) with { Pending = rest is (null, null) ? null : rest };
        }
        var changed =
            job.Partitions != record.Partitions ? "partition"
            : job.Eligible != record.Start && !IsSlurmsDoing(job, record, now) ? "start"
            : null;
        if (changed is null)
            return record with { Start = job.Eligible ?? record.Start };
        var why = $"someone else changed its {changed}";
        events.Add(AuditEntry.Of(job, AuditEvent.LeftAlone, why).Changing(record, new(job.Eligible, job.Partitions)));
        return record with { LeftAlone = why, Pending = null };
    }

    /// <summary>A requeue keeps the job's deadline, and any partitions that we took from it are still its own.</summary>
    private static JobRecord Anew(JobRecord record, SlurmJob job) => JobRecord.Of(job) with
    {
        FirstSubmitted = record.FirstSubmitted,
        Arrival = job.Restarts > 0 ? record.Arrival : job.Eligible ?? job.Submitted,
        OwnPartitions = record.IsSteered && job.Partitions.Split(',').All(record.OwnPartitions.Split(',').Contains)
            ? record.OwnPartitions
            : job.Partitions,
        OwnOrder = record.IsSteered ? record.OwnOrder : job.PartitionOrder,
        IsSteered = record.IsSteered,
        LeftAlone = record.LeftAlone,
        HasStalled = record.HasStalled,
        IsWhole = record.IsWhole,
    };

    /// <summary>Whether a job shows a start that was sent. One that was past by then shows as the time at which it arrived.</summary>
    private static bool Shows(SlurmJob job, JobRecord record, Instant? sent, Instant now) =>
        sent is null || job.Eligible == sent
            || (job.Eligible != record.Start && sent <= now + Skew && !(job.Eligible < sent) && !(job.Eligible > now + Skew));

    /// <summary>
    /// Slurm clears a start that is past while a hold or an array's limit stops the job, and sets it to the time when that ends.
    /// </summary>
    private static bool IsSlurmsDoing(SlurmJob job, JobRecord record, Instant now) =>
        job.Eligible is null || (!(record.Start > job.Eligible) && job.Eligible <= now + Duration.FromSeconds(10));

    private static JobRecord Confirmed(JobRecord record, SlurmJob job, Update applied, List<AuditEntry> events)
    {
        events.Add(AuditEntry.Of(job, AuditEvent.Changed, record.Purpose ?? "")
            .Changing(record, applied with { Start = applied.Start is null ? null : job.Eligible ?? applied.Start }));
        return record with
        {
            Start = applied.Start is null ? record.Start : job.Eligible,
            IsDelayed = applied.Start is null ? record.IsDelayed : applied.Start > record.OwnStart,
            Partitions = applied.Partitions ?? record.Partitions,
            Refusal = null,
        };
    }
}
