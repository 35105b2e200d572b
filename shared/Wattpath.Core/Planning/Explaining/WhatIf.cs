using NodaTime;
using Wattpath.Core.Model;
using Wattpath.Core.Network;
using Wattpath.Core.Planning.Clusters;
using Wattpath.Core.Planning.Queues;
using Wattpath.Core.Supply;
using Wattpath.Core.Supply.Grids;
using Wattpath.Core.Supply.Sites;

namespace Wattpath.Core.Planning.Explaining;

/// <summary>
/// A plan put back into the planner's terms, so that one task can be tried in other places while the rest stay.
/// A period here is the one that decides: that in which the task joins a queue, or starts on a cluster.
/// </summary>
internal abstract class WhatIf : IDisposable
{
    protected WhatIf(Day day, Plan plan, ComputeTask task)
    {
        (Day, Plan, Task) = (day with { Tasks = [.. day.Tasks.Where(other => other.Id != task.Id), task] }, plan, task);
        Supply = new(day, Threads, new(plan, plan.Summary.Now, plan.Handover));
    }

    public abstract Transfers Transfers { get; }

    /// <summary>The shortest horizon that the task would fit in alone, if that is known.</summary>
    public abstract double? HorizonHoursNeeded { get; }

    protected Day Day { get; }

    protected Plan Plan { get; }

    protected ComputeTask Task { get; }

    protected DaySupply Supply { get; }

    protected ParallelOptions Threads { get; } = new() { MaxDegreeOfParallelism = Environment.ProcessorCount };

    /// <param name="day">The plan's day.</param>
    /// <param name="plan">A valid plan.</param>
    /// <param name="task">One of its tasks that has not been forwarded, perhaps edited.</param>
    public static WhatIf For(Day day, Plan plan, ComputeTask task) =>
        day.HasClusters ? new ClusterWhatIf(day, plan, task) : new QueueWhatIf(day, plan, task);

    /// <summary>The periods in which a node has room for the task, other than its own, by estimated cost.</summary>
    public abstract int[] Roomy(int node);

    /// <summary>What the plan would cost more with the task in a roomy period, by its exact supply; or what keeps it out.</summary>
    public abstract (double Supply, double Latency, string? Obstacle) Try(int node, int period);

    /// <summary>The periods that the scenario and the network leave open to it at a node, other than its own.</summary>
    public abstract IEnumerable<int> OtherPeriods(int node);

    /// <summary>When it would be sent for one of those.</summary>
    public abstract Instant ForwardFor(int node, int period);

    /// <summary>The rule that it would break in one of those that is not roomy.</summary>
    public abstract string RuleBroken(int node, int period);

    public void Dispose() => Supply.Dispose();

    /// <summary>Loads the plan into a schedule, with the limits as they were when it was made.</summary>
    protected void Load(ISchedule schedule, int[] cellOf)
    {
        schedule.Clear();
        Supply.Admit(schedule);
        schedule.Load(cellOf);
    }

    /// <summary>A schedule's objective, and what keeps it from being supplied, if anything does.</summary>
    protected double Total(ISchedule schedule, out string? obstacle)
    {
        var powerMw = Supply.PowerOf(schedule);
        var supplied = Supply.Solve(powerMw, OptimalPowerFlow.Exact);
        obstacle = supplied.Overloads is [var (node, period), ..]
            ? Overload(Supply.Sites.ByNode[node]!, period, powerMw(node, period))
            : supplied.Flows.OfType<Shortfall>().FirstOrDefault()?.Cause;
        return schedule.Score().Cost + (supplied.Overloads is [] ? supplied.Cost : 0);
    }

    private string Overload(Site site, int period, double powerMw) => powerMw > site.Connection.PlainMw(period)
        ? $"the import limit at {new Narrator(Day, Plan).Clock(Day.Horizon.StartOf(period))} keeps it out"
        : "the import limit keeps it out, since the battery could not be refilled";
}
