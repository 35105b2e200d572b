using Wattpath.Core.Model;

namespace Wattpath.Core.Planning.Queues;

/// <summary>A job in a batch. <paramref name="WorkUpTo"/> is its work plus that of the smaller jobs.</summary>
internal readonly record struct Entry(double Work, double WorkUpTo, double DueHours, int Job);

/// <summary>How a batch fares behind a backlog.</summary>
/// <param name="ExtraHours">Latency that deadlines and outages add to that of the plain order; infinite if a deadline is missed.</param>
/// <param name="Above">The same holds for any backlog above this,</param>
/// <param name="UpTo">and up to this.</param>
/// <param name="Limit">No backlog above this lets it meet its deadlines.</param>
internal readonly record struct Service(double ExtraHours, double Above, double UpTo, double Limit)
{
    public static Service Free { get; } = new(0, double.NegativeInfinity, double.PositiveInfinity, double.PositiveInfinity);

    public static Service Missed { get; } = Free with { ExtraHours = double.PositiveInfinity };

    public bool HoldsFor(double backlog) => backlog > Above && backlog <= UpTo;
}

/// <summary>The jobs that join one cell, smallest first, and the state of its queue.</summary>
internal struct Batch
{
    public Entry[] Entries;
    public int Count;

    /// <summary>A (11).</summary>
    public double Arrivals;

    /// <summary>Q at the period's start.</summary>
    public double Backlog;

    /// <summary>W (13).</summary>
    public double Done;

    /// <summary>The sum over its jobs of the batch's work up to each one's finish, in the plain order: smallest first, or random.</summary>
    public double PlainWork;

    public Service Service;

    public readonly ReadOnlySpan<Entry> Jobs => Entries.AsSpan(0, Count);

    /// <summary>The sum of its jobs' finishing times.</summary>
    public readonly double FinishHours(in QueueCell cell) =>
        Count * cell.StartHours + (Count * Backlog + PlainWork) * cell.HoursPerWork + Service.ExtraHours;

    /// <summary>How many of its jobs have less work than this.</summary>
    public readonly int Rank(double work)
    {
        var (low, high) = (0, Count);
        while (low < high)
        {
            var middle = (low + high) >> 1;
            (low, high) = Entries[middle].Work < work ? (middle + 1, high) : (low, middle);
        }
        return low;
    }

    /// <summary>Σ min(c, work) over its jobs: the waiting between them and a job of this size, smallest first.</summary>
    public readonly double Overlap(double work)
    {
        var rank = Rank(work);
        return (rank == 0 ? 0 : Entries[rank - 1].WorkUpTo) + (Count - rank) * work;
    }

    /// <summary>Fills in the running totals of sorted entries, and returns <see cref="PlainWork"/>.</summary>
    public static double Total(Span<Entry> entries, QueueOrder order)
    {
        double upTo = 0, plain = 0;
        foreach (ref var entry in entries)
        {
            upTo += entry.Work;
            plain += upTo;
            entry = entry with { WorkUpTo = upTo };
        }
        return order == QueueOrder.Random ? RandomWork(entries.Length, upTo) : plain;
    }

    /// <summary>(20, 21): each job ends after (A + c) / 2 on average.</summary>
    public static double RandomWork(int count, double arrivals) => (count + 1) * arrivals / 2;
}
