using NodaTime;
using Wattpath.Core.Model;
using Wattpath.Core.Network;
using Wattpath.Core.Planning.Clusters.Search;
using Wattpath.Core.Planning.Explaining;

namespace Wattpath.Core.Planning.Clusters;

/// <summary>Tries one task at other starts.</summary>
internal sealed class ClusterWhatIf : WhatIf
{
    private readonly ClusterInstance instance;
    private readonly ClusterSchedule schedule;
    private readonly Placer placer;
    private readonly int job;

    /// <summary>Where the plan has the task, which is not in the schedule; and the objective with it there.</summary>
    private readonly Start home = Start.None;
    private readonly double objective;

    public ClusterWhatIf(Day day, Plan plan, ComputeTask task)
        : base(day, plan, task)
    {
        var sites = new ClusterSites(Day, new(Day, plan, plan.Summary.Now, plan.Handover), Supply, default);
        instance = new(sites, plan.Summary.Flex, ClusterInstance.StartsIn(plan), Threads);
        (schedule, job) = (new(instance), Array.IndexOf(instance.Tasks, task));
        Load(schedule, [.. instance.Jobs.Select(other => other.Home)]);
        objective = Total(schedule, out _);
        Supply.RefreshCuts(schedule);
        if (job >= 0 && (home = schedule.Starts[job]).Exists)
            schedule.Take(job);
        placer = new(schedule, new(instance));
        placer.Reset(new(), Supply);
    }

    public override Transfers Transfers => instance.Transfers;

    public override double? HorizonHoursNeeded =>
        (Transfers.Routes.NodesFor(Task).Min(node => Transfers.EarliestEnqueue(Task, node)) + 1) * Day.Horizon.PeriodHours;

    public override int[] Roomy(int node)
    {
        // Where starts are not chosen, only the first with room is open to it.
        var roomy = (job < 0 ? [] : instance.StartsOf(job))
            .Where(start => instance.Windows[start.Window].Node == node && schedule.FirstFull(job, start) < 0)
            .OrderBy(start => !placer.IsSupplied(job, start))
            .Take(instance.Flex.ChoosesTime ? int.MaxValue : 1)
            .Where(start => start != home && (instance.Flex.ChoosesTime || node != HomeNode));
        return [.. roomy.OrderBy(start => (!placer.IsSupplied(job, start), placer.CostOf(job, start))).Select(start => start.Period)];
    }

    public override (double Supply, double Latency, string? Obstacle) Try(int node, int period)
    {
        double LatencyCost(int at, int start) =>
            Day.LatencyCostPerHour * (start * Day.Horizon.PeriodHours + Day.Nodes[at].RunHours(Task) - Day.Horizon.HoursAt(Task.Arrival));
        schedule.Put(job, instance.StartAt(job, instance.Sites.CellAt(node, period)));
        var extra = Total(schedule, out var obstacle) - objective;
        schedule.Take(job);
        var latency = LatencyCost(node, period) - (HomeNode is { } was ? LatencyCost(was, home.Period) : 0);
        return (extra - latency, latency, obstacle);
    }

    public override IEnumerable<int> OtherPeriods(int node)
    {
        if (Transfers.EarliestEnqueue(Task, node) is not { } first || (node == HomeNode && !instance.Flex.ChoosesTime))
            return [];
        var count = Math.Max(1, instance.Sites.Periods - first);
        return Enumerable.Range(first, count).Where(period => node != HomeNode || period != home.Period);
    }

    public override Instant ForwardFor(int node, int period) => Transfers.PlaceLast(Task, node, period).Forward;

    public override string RuleBroken(int node, int period)
    {
        var (horizon, hours) = (Day.Horizon, Day.Nodes[node].RunHours(Task));
        if (period >= horizon.Periods)
            return "it could not start inside the horizon";
        if (period * horizon.PeriodHours + hours - horizon.HoursAt(Task.Deadline) is > Horizon.Tolerance and var late)
            return $"it would end {Amounts.Duration(late)} after its deadline";
        for (var (t, end) = new Stint(Task.Slots, period, hours / horizon.PeriodHours).Within(horizon.Periods); t < end; t++)
        {
            if ((int)schedule.Free[node * instance.Stride + t] is var free && free < Task.Slots)
                return $"at {horizon.Stamp(horizon.StartOf(t))} it needs {Count(Task.Slots, "slot")}, and finds {Count(free, "slot")} free";
        }
        return "the grid could not supply it";
    }

    private int? HomeNode => home.Exists ? instance.Windows[home.Window].Node : null;
}
