using NodaTime;
using Wattpath.Core.Model;

namespace Wattpath.Core.Steering.Learning;

/// <summary>
/// Learns how much of their limits tasks use. People submit the same job again and again, so the last few tasks of the same width and
/// limit say most. Those of about the same limit fill in.
/// </summary>
internal sealed class RunTimes
{
    private const int Bins = 20, Outcomes = 4, Twins = 6;

    /// <summary>What an ended task's weight is multiplied by when the next of its kind ends.</summary>
    private const double TwinFading = 0.75, KindFading = 0.99, AllFading = 0.999;

    /// <summary>All tasks of about the same limit together count as this many twins.</summary>
    private const double KindWeight = 2;

    /// <summary>Any task may run to its limit, and one of which nothing is known is taken to.</summary>
    private const double LimitWeight = 0.02;

    private static readonly Duration TwinsLast = Duration.FromDays(14);

    private readonly Dictionary<int, Bin[]> byKind = [];
    private readonly Dictionary<(int Slots, double Work), (Instant Last, double[] Shares)> twins = [];
    private double askedWork, usedWork;
    private Instant nextSweep = Instant.MinValue;

    /// <summary>The share of the slot-hours that were asked for of late, and not used.</summary>
    public double UnusedShare => askedWork > 0 ? 1 - usedWork / askedWork : 0;

    public void Add(ComputeTask task, double share, Instant end)
    {
        (askedWork, usedWork) = (AllFading * askedWork + task.Work, AllFading * usedWork + share * task.Work);
        var bins = byKind.GetValueOrDefault(KindOf(task)) ?? (byKind[KindOf(task)] = new Bin[Bins]);
        foreach (ref var bin in bins.AsSpan())
            bin = new(bin.Weight * KindFading, bin.Sum * KindFading);
        Count(bins, share, 1);
        var earlier = twins.GetValueOrDefault((task.Slots, task.Work)).Shares ?? [];
        twins[(task.Slots, task.Work)] = (end, [share, .. earlier.Take(Twins - 1)]);
        if (end < nextSweep)
            return;
        nextSweep = end + Duration.FromDays(1);
        foreach (var (key, _) in twins.Where(twin => twin.Value.Last < end - TwinsLast))
            twins.Remove(key);
    }

    /// <summary>What is left of a task that has used some share of its limit, below 1.</summary>
    public RunTime Of(ComputeTask task, double usedShare = 0)
    {
        Span<Bin> bins = stackalloc Bin[Bins];
        if (byKind.TryGetValue(KindOf(task), out var kind))
        {
            // A kind counts for little until a few of its tasks have ended.
            var scale = KindWeight / (Weight(kind) + 3);
            foreach (var bin in kind)
            {
                if (bin.Sum > usedShare * bin.Weight)
                    Count(bins, bin.Sum / bin.Weight, scale * bin.Weight);
            }
        }
        var weight = 1.0;
        foreach (var share in twins.GetValueOrDefault((task.Slots, task.Work)).Shares ?? [])
        {
            if (share >= usedShare)
                Count(bins, share, weight);
            weight *= TwinFading;
        }
        Count(bins, 1, LimitWeight);
        return Summarise(bins, usedShare);
    }

    private static int KindOf(ComputeTask task) => Math.ILogB(task.Work / task.Slots);

    private static void Count(Span<Bin> bins, double share, double weight)
    {
        ref var bin = ref bins[Math.Min(Bins - 1, (int)(share * Bins))];
        bin = new(bin.Weight + weight, bin.Sum + weight * share);
    }

    private static double Weight(ReadOnlySpan<Bin> bins)
    {
        var weight = 0.0;
        foreach (var bin in bins)
            weight += bin.Weight;
        return weight;
    }

    /// <summary>Each outcome is the mean of an equal part of the weight.</summary>
    private static RunTime Summarise(ReadOnlySpan<Bin> bins, double usedShare)
    {
        var (shares, total, below, held) = (new double[Outcomes], Weight(bins), 0.0, 0.0);
        foreach (var bin in bins)
        {
            if (bin.Weight == 0)
                continue;
            var (left, above) = (Math.Max(0, bin.Sum / bin.Weight - usedShare), below + bin.Weight / total);
            for (var i = 0; i < Outcomes; i++)
                shares[i] += left * Math.Max(0, Math.Min(above * Outcomes, i + 1) - Math.Max(below * Outcomes, i));
            (held, below) = (below < SteeringTuning.HoldQuantile ? left : held, above);
        }
        return new(shares[^1] - shares[0] < 1e-6 ? [held] : shares, held);
    }

    /// <summary>The weight of the tasks whose shares lie in a range, and the weighted sum of those shares.</summary>
    private readonly record struct Bin(double Weight, double Sum);
}
