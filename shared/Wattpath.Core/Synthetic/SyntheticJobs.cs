using NodaTime;
using Wattpath.Core.Model;

namespace Wattpath.Core.Synthetic;

/// <summary>Made-up jobs that are as lopsided as a GPU log's, and the slots of the clusters that run them.</summary>
internal sealed class SyntheticJobs
{
    private const double LongShare = 0.18, ShortMedianHours = 0.04, LongMedianHours = 5, Spread = 1.5, LongestHours = 72;
    private const double LeastSlackHours = 4, MostSlackHours = 24;
    private const int FewestAllowed = 3, MostAllowed = 5;

    /// <summary>The average cluster has room for this many of the widest jobs.</summary>
    private const int WidestPerCluster = 4;

    /// <summary>A hundred jobs' widths. Most take one GPU, or a machine of eight.</summary>
    private static readonly int[] Widths =
    [
        .. new (int Slots, int Jobs)[] { (1, 55), (2, 8), (4, 8), (8, 21), (16, 4), (32, 3), (64, 1) }
            .SelectMany(width => Enumerable.Repeat(width.Slots, width.Jobs)),
    ];

    private readonly Recipe recipe;
    private readonly Horizon horizon;
    private readonly Noise noise;
    private readonly Job[] jobs;
    private readonly int[] homes;

    public SyntheticJobs(Recipe recipe, Noise noise)
    {
        (this.recipe, horizon, this.noise) = (recipe, recipe.Horizon, noise);
        jobs = Narrowed([.. Enumerable.Range(0, recipe.Tasks).Select(_ => MakeJob()).OrderBy(job => job.ArrivalSeconds)]);
        var shares = Enumerable.Range(0, recipe.Nodes).Select(_ => noise.Between(0.6, 1.4)).ToList();
        var slotsPerShare = SlotsFor(jobs) / shares.Sum();
        Slots = [.. shares.Select(share => Math.Max(1, (int)Math.Round(share * slotsPerShare)))];
        Busy = [.. Slots.Select(MakeBusy)];
        homes = Homes();
        if (recipe.Load <= Recipe.UsualLoad)
            GrowUntilAllFit();
    }

    /// <summary>By node.</summary>
    public int[] Slots { get; }

    /// <summary>By node, the slots that other work holds.</summary>
    public Series[] Busy { get; }

    public ComputeTask[] Tasks(Node[] nodes) =>
    [
        .. jobs.Select((job, i) => new ComputeTask(
            Invariant($"t{i + 1}"),
            nodes[homes[i]].Id,
            horizon.Start + Duration.FromSeconds(job.ArrivalSeconds),
            horizon.Start + Duration.FromSeconds(job.ArrivalSeconds + Math.Ceiling(3600 * (job.Hours + job.SlackHours))),
            recipe.Routers > 0 ? noise.DataGb() : 0,
            job.Hours * job.Slots)
        {
            Slots = job.Slots,
            AllowedNodes = nodes.Length > MostAllowed ? AllowedFrom(homes[i], nodes) : [],
        }),
    ];

    private Job MakeJob()
    {
        var median = noise.Between(0, 1) < LongShare ? LongMedianHours : ShortMedianHours;
        var hours = Math.Round(Math.Clamp(median * Math.Exp(Spread * noise.Normal()), 0.001, LongestHours), 4);
        var slackHours = Math.Round(noise.Between(LeastSlackHours, MostSlackHours));
        return new((int)(60 * noise.ArrivalMinutes()), hours, Widths[noise.Below(Widths.Length)], slackHours);
    }

    private double SlotsFor(Job[] all, int widest = int.MaxValue) =>
        all.Sum(job => job.Hours * Math.Min(widest, job.Slots)) / (24 * recipe.Load);

    /// <summary>Few jobs make small clusters, and small clusters get narrow jobs.</summary>
    private Job[] Narrowed(Job[] all)
    {
        var widest = Widths.Distinct().LastOrDefault(width => SlotsFor(all, width) >= WidestPerCluster * width * recipe.Nodes, 1);
        return Array.ConvertAll(all, job => job with { Slots = Math.Min(widest, job.Slots) });
    }

    /// <summary>The jobs of earlier days end one by one, and some work is always there.</summary>
    private Series MakeBusy(int slots)
    {
        var (lasting, ending) = (noise.Between(0.05, 0.2), noise.Between(0.15, 0.35));
        return noise.Shape(0, (_, t) => Math.Floor(slots * (lasting + ending * Math.Exp(-t * horizon.PeriodHours / 18))));
    }

    /// <summary>Largest first, each job takes the emptier of two sites, so that every site has about the day's load.</summary>
    private int[] Homes()
    {
        var (chosen, work) = (new int[jobs.Length], new double[Slots.Length]);
        foreach (var i in Enumerable.Range(0, jobs.Length).OrderByDescending(i => jobs[i].Hours * jobs[i].Slots))
        {
            var (one, other) = (noise.Below(Slots.Length), noise.Below(Slots.Length));
            chosen[i] = work[one] / Slots[one] <= work[other] / Slots[other] ? one : other;
            work[chosen[i]] += jobs[i].Hours * jobs[i].Slots;
        }
        return chosen;
    }

    /// <summary>Starts each job at home as soon as it can, and adds the slots that one lacks. Only small days need any.</summary>
    private void GrowUntilAllFit()
    {
        int[][] taken = [.. Busy.Select(busy => Enumerable.Range(0, horizon.Periods).Select(t => (int)busy[t]).ToArray())];
        foreach (var (job, home) in jobs.Zip(homes))
        {
            var arrivalHours = job.ArrivalSeconds / 3600.0;
            var first = horizon.PeriodAtOrAfter(arrivalHours);
            var last = Math.Min(horizon.Periods - 1, (int)((arrivalHours + job.SlackHours) / horizon.PeriodHours));
            Span<int> Held(int start) => taken[home].AsSpan(start, Math.Min(horizon.PeriodAtOrAfter(job.Hours), horizon.Periods - start));
            int Needed(int start)
            {
                var most = 0;
                foreach (var slots in Held(start))
                    most = Math.Max(most, slots);
                return Math.Max(Slots[home], most + job.Slots);
            }

            var best = Needed(first) == Slots[home] ? first : Enumerable.Range(first, last - first + 1).MinBy(Needed);
            Slots[home] = Needed(best);
            foreach (ref var slots in Held(best))
                slots += job.Slots;
        }
    }

    private string[] AllowedFrom(int home, Node[] nodes)
    {
        var (allowed, count) = (new List<int> { home }, FewestAllowed + noise.Below(MostAllowed - FewestAllowed + 1));
        while (allowed.Count < count)
        {
            if (noise.Below(nodes.Length) is var node && !allowed.Contains(node))
                allowed.Add(node);
        }
        return [.. allowed.Order().Select(node => nodes[node].Id)];
    }

    private readonly record struct Job(int ArrivalSeconds, double Hours, int Slots, double SlackHours);
}
