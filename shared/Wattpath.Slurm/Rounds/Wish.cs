using NodaTime;
using Wattpath.Slurm.Controller;
using Wattpath.Slurm.Jobs;

namespace Wattpath.Slurm.Rounds;

/// <summary>The start and the partitions that a job should have.</summary>
internal sealed record Wish(MarkedJob Marked, Instant Start, string Partitions, string Why)
{
    /// <summary>Whether it comes from the job's intent, and not from a rule that overrides that.</summary>
    public bool FollowsPlan { get; init; }

    /// <summary>Whether it is sent to the job's whole array.</summary>
    public bool IsForArray { get; init; }

    /// <summary>All that its owner asked for.</summary>
    public static Wish Own(MarkedJob marked, string why) => new(marked, marked.Record.OwnStart, marked.Record.OwnPartitions, why);

    public bool Delays(Instant now) => Start > now && Start > Marked.Record.OwnStart;

    /// <summary>What differs from the job as it is. A release sends the owner's start, so it does not rest on our clock.</summary>
    public Update UpdateAt(Instant now)
    {
        var record = Marked.Record;
        var start = Delays(now) ? Start : record.IsDelayed && record.Start > now ? record.OwnStart : record.Start;
        return new(start == record.Start ? null : start, Partitions == record.Partitions || Partitions.Length == 0 ? null : Partitions);
    }
}
