using Wattpath.Core.Numerics;

namespace Wattpath.Core.Planning.Clusters.Search;

/// <summary>
/// One thread's share of an annealing, by ruin and recreate. A move takes a few jobs that meet in some period out of the schedule,
/// often puts one of them where the prices favour it, and gives each of the others its cheapest start with room.
/// </summary>
internal sealed class Rebuilder
{
    private const int MostRemoved = 32, MostLookedAt = 3000, MostRemovedAround = 3, MostDraws = 16, EffortPerMove = 20;

    /// <summary>The share of the moves that push their first job to its target, and of the targets that are next to its start.</summary>
    private const double PushShare = 0.5, NearShare = 0.3;

    /// <summary>Jobs go back largest first, but each may count as up to e to this power times its size.</summary>
    private const double Disorder = 3;

    private readonly ClusterInstance instance;
    private readonly ClusterSchedule schedule;
    private readonly (int Job, Start Was)[] removed = new (int, Start)[MostRemoved];
    private readonly double[] keys = new double[MostRemoved];
    private readonly List<int> leftOut = [];
    private readonly double meanArea;
    private SplitMix random;
    private int[] seeds = [];
    private bool[]? isOpen;
    private int removedCount, seedCount;
    private double rise;

    public Rebuilder(Placer placer, ulong seed)
    {
        (Placer, schedule, instance, random) = (placer, placer.Schedule, placer.Schedule.Instance, new(seed));
        meanArea = Enumerable.Range(0, instance.Jobs.Length).Select(instance.AreaOf).DefaultIfEmpty().Average();
    }

    public Placer Placer { get; }

    /// <summary>What the moves that were kept have added to the aim, since it took on its jobs.</summary>
    public double Drift { get; private set; }

    /// <summary>Takes on some jobs of its schedule, and the nodes among which it may move them; null for all.</summary>
    public void Own(IEnumerable<int> jobs, bool[]? nodes)
    {
        (isOpen, seedCount, Drift) = (nodes, 0, 0);
        leftOut.Clear();
        foreach (var job in jobs)
        {
            if (!schedule.Starts[job].Exists)
                leftOut.Add(job);

            // The few large jobs decide the cost, so they start more of the moves.
            var copies = (int)Math.Min(50, 1 + 3 * Math.Sqrt(instance.AreaOf(job) / meanArea) + random.Fraction());
            if (seeds.Length < seedCount + copies)
                Array.Resize(ref seeds, 2 * (seedCount + copies));
            seeds.AsSpan(seedCount, copies).Fill(job);
            seedCount += copies;
        }
    }

    /// <summary>Metropolis' rule: a move is kept if it adds no more than temperature × −ln u. One that fits a job in always is.</summary>
    /// <param name="effort">How much of the placer's to spend.</param>
    /// <param name="temperature">In units of cost.</param>
    /// <param name="costPerArea">What each slot and period of a held job counts, so that of two the smaller is held.</param>
    public void Walk(long effort, double temperature, double costPerArea)
    {
        for (var end = Placer.Effort + effort; seedCount > 0 && Placer.Effort < end; end -= EffortPerMove)
        {
            var isForced = leftOut.Count > 0 && random.Below(2) == 0;
            var seed = isForced ? leftOut[random.Below(leftOut.Count)] : seeds[random.Below(seedCount)];
            if (!isForced && !schedule.Starts[seed].Exists)
                continue;
            var allowed = -temperature * Math.Log(random.Fraction());
            var (lost, area) = Rebuild(seed);
            if (lost < 0 || (lost == 0 && rise + costPerArea * area <= allowed))
                Keep();
            else
                Undo();
        }
    }

    /// <summary>Makes one move, and returns how many fewer jobs, and how much more area, the schedule then holds.</summary>
    private (int Lost, double Area) Rebuild(int seed)
    {
        (removedCount, rise) = (0, 0);
        var (was, isSeedPlaced) = (schedule.Starts[seed], false);
        Remove(seed);
        if (Target(seed, was) is { Exists: true } target)
        {
            RemoveAround(target);
            isSeedPlaced = (!was.Exists || random.Fraction() < PushShare) && TryForce(seed, target);
        }
        if (was.Exists && (!isSeedPlaced || random.Below(4) == 0))
            RemoveAround(was);

        for (var i = 0; i < removedCount; i++)
            keys[i] = -instance.AreaOf(removed[i].Job) * Math.Exp(Disorder * random.Fraction());
        keys.AsSpan(0, removedCount).Sort(removed.AsSpan(0, removedCount));
        var (lost, area) = (was.Exists ? 0 : -1, was.Exists ? 0 : instance.AreaOf(seed));
        foreach (var (job, _) in removed.AsSpan(0, removedCount))
        {
            if (schedule.Starts[job].Exists)
                continue;
            if (Placer.Cheapest(job, isOpen) is ({ Exists: true } start, var cost))
            {
                Placer.Put(job, start);
                rise += cost;
                continue;
            }
            (lost, area) = (lost + 1, area - instance.AreaOf(job));
            if (lost > 0)
                break;
        }
        return (lost, area);
    }

    private void Keep()
    {
        Drift += rise;
        foreach (var (job, was) in removed.AsSpan(0, removedCount))
        {
            if (was.Exists && !schedule.Starts[job].Exists)
                leftOut.Add(job);
            else if (!was.Exists && schedule.Starts[job].Exists)
                leftOut.Remove(job);
        }
    }

    private void Undo()
    {
        foreach (var (job, was) in removed.AsSpan(0, removedCount))
        {
            if (schedule.Starts[job].Exists && schedule.Starts[job] != was)
                Placer.Take(job);
        }
        foreach (var (job, was) in removed.AsSpan(0, removedCount))
        {
            if (was.Exists && !schedule.Starts[job].Exists)
                Placer.Put(job, was);
        }
    }

    private void Remove(int job)
    {
        var was = schedule.Starts[job];
        removed[removedCount++] = (job, was);
        if (!was.Exists)
            return;
        Placer.Take(job);
        rise -= Placer.CostOf(job, was);
    }

    /// <summary>A start next to the job's own, or the cheapest of a few at the prices, whether or not there is room.</summary>
    private Start Target(int job, Start was)
    {
        if (was.Exists && random.Fraction() < NearShare)
        {
            var (window, step) = (instance.Windows[was.Window], (1 + random.Below(1 + random.Below(6))) * (2 * random.Below(2) - 1));
            if (window.Contains(window.Node, was.Period + step))
                return was with { Period = was.Period + step };
        }
        var (_, firstWindow, endWindow, _) = instance.Jobs[job];
        var (best, least) = (Start.None, double.MaxValue);
        for (var draws = 1 + random.Below(MostDraws); draws > 0; draws--)
        {
            var index = firstWindow + random.Below(endWindow - firstWindow);
            ref readonly var window = ref instance.Windows[index];
            var start = new Start(index, window.First + random.Below(1 + random.Below(2 * window.Count)) % window.Count);
            if (isOpen?[window.Node] != false && start != was && Placer.Prices.CostOf(job, start) is var cost && cost < least)
                (best, least) = (start, cost);
        }
        return best;
    }

    /// <summary>Removes jobs until there is room for one at a start, and puts it there, unless too many are in the way.</summary>
    private bool TryForce(int job, Start target)
    {
        var node = instance.Windows[target.Window].Node;
        for (var full = schedule.FirstFull(job, target); full >= 0; full = schedule.FirstFull(job, target))
        {
            if (!RemoveOne(node, full, 2 * instance.AreaOf(job)))
                return false;
        }
        if (!Placer.IsSupplied(job, target))
            return false;
        rise += Placer.CostOf(job, target);
        Placer.Put(job, target);
        return true;
    }

    /// <summary>Removes a few of the jobs that run in some period of a start.</summary>
    private void RemoveAround(Start start)
    {
        ref readonly var window = ref instance.Windows[start.Window];
        var offset = random.Below(3) switch { 0 => 0, 1 => window.Periods - 1, _ => random.Below(window.Periods) };
        var period = Math.Min(instance.Sites.Periods - 1, start.Period + offset);
        for (var count = random.Below(MostRemovedAround + 1); count > 0; count--)
        {
            if (!RemoveOne(window.Node, period, double.MaxValue))
                return;
        }
    }

    /// <summary>Removes a random job that runs on a node in a period; if it soon finds one, a job of no more than some area.</summary>
    private bool RemoveOne(int node, int period, double wantedArea)
    {
        var tenants = schedule.TenantsOf(node);
        var (found, misses) = (-1, 0);
        for (var (left, i) = (Math.Min(tenants.Length, MostLookedAt), random.Below(tenants.Length)); left > 0 && misses < 3; left--)
        {
            ref readonly var tenant = ref tenants[i];
            i = i + 1 == tenants.Length ? 0 : i + 1;
            if ((uint)(period - tenant.Start) >= (uint)(tenant.End - tenant.Start) || tenant.Job == removed[0].Job)
                continue;
            (found, misses) = (tenant.Job, instance.AreaOf(tenant.Job) <= wantedArea ? int.MaxValue : misses + 1);
        }
        if (found < 0 || removedCount == MostRemoved)
            return false;
        Remove(found);
        return true;
    }
}
