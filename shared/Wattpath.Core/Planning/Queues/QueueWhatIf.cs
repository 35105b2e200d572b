using NodaTime;
using Wattpath.Core.Model;
using Wattpath.Core.Network;
using Wattpath.Core.Planning.Explaining;
using Wattpath.Core.Planning.Queues.Search;
using Wattpath.Core.Supply.Grids;

namespace Wattpath.Core.Planning.Queues;

/// <summary>Tries one task in other queues.</summary>
internal sealed class QueueWhatIf : WhatIf
{
    private readonly Instance instance;
    private readonly Workbench bench;
    private readonly Mover mover;
    private readonly int job;

    public QueueWhatIf(Day day, Plan plan, ComputeTask task)
        : base(day, plan, task)
    {
        instance = new(Day, new(Day, plan, plan.Summary.Now, plan.Handover), plan.Summary.Flex, plan, Threads);
        bench = new(instance, Supply, new(new(), CancellationToken.None), Threads, 0);
        (mover, job) = (new(bench.Schedule), Array.IndexOf(instance.Tasks, task));
        Load(bench.Schedule, [.. instance.Jobs.Select(other => other.Home)]);
        bench.Scorer.Score(OptimalPowerFlow.Exact, out _);
    }

    public override Transfers Transfers => instance.Transfers;

    public override double? HorizonHoursNeeded => QueueRejections.Earliest(instance, Task)?.FinishHours;

    public override Instant ForwardFor(int node, int period) => Transfers.Place(Task, node, period).Forward;

    public override IEnumerable<int> OtherPeriods(int node) =>
        Transfers.To(Task, node).Select(way => way.Enqueue)
            .Where(period => job < 0 || period >= instance.Periods || instance.CellAt(node, period) != instance.Jobs[job].Home);

    public override int[] Roomy(int node)
    {
        bench.Prepare(mover, bench.Goal);
        return
        [
            .. from period in Enumerable.Range(0, job < 0 ? 0 : instance.Periods)
               let cell = instance.CellAt(node, period)
               where instance.Jobs[job].Candidates.Contains(node, period) && cell != instance.Jobs[job].Home
               let price = mover.Send(job, cell).Price()
               where double.IsFinite(price)
               orderby price
               select period,
        ];
    }

    public override (double Supply, double Latency, string? Obstacle) Try(int node, int period)
    {
        var (before, latencyBefore) = (Total(bench.Schedule, out _), LatencyCost());
        mover.Reset(bench.Goal);
        mover.Send(job, instance.CellAt(node, period)).TryMake();
        var (extra, latency) = (Total(bench.Schedule, out var obstacle) - before, LatencyCost() - latencyBefore);
        mover.Send(job, instance.Jobs[job].Home).TryMake();
        return (extra - latency, latency, obstacle);
    }

    public override string RuleBroken(int node, int period)
    {
        var (horizon, history, site) = (Day.Horizon, instance.History, Day.Nodes[node]);
        if (history.Profiles[node].IsOutAt(period * horizon.PeriodHours))
            return $"{site.Id} is out when it would get there";
        var others = Plan.Placements.Where(other => other.Node == site.Id && other.Task.Id != Task.Id).OrderBy(other => other.Order);
        var (served, _, backlog) = period < horizon.Periods
            ? history.Queues[node].Run([.. others, instance.Transfers.Place(Task, node, period)], history.DueHours)
            : new NodeDay([], [], [double.PositiveInfinity]);
        var (late, hours) = served.Select(other => (other.Task, Hours: horizon.HoursAt(other.Finish) - history.DueHours(other.Task)))
            .DefaultIfEmpty()
            .MaxBy(other => other.Hours);
        if (hours > 2 * Horizon.Tolerance)
        {
            return late.Id == Task.Id
                ? $"it would end {Amounts.Duration(hours)} after its deadline"
                : $"task {late.Id} would end {Amounts.Duration(hours)} after its deadline";
        }

        return backlog[^1] > instance.Cells[instance.CellAt(node, horizon.Periods - 1)].BacklogLimit
                ? "work would be left at the horizon's end"
            : backlog.Max() > site.Buffer ? Invariant($"the backlog would reach {backlog.Max():G6}, and the buffer holds {site.Buffer:G6}")
            : SupplyObstacle(node, period);
    }

    private string SupplyObstacle(int node, int period)
    {
        mover.Reset(bench.Goal);
        var hasRoom = job >= 0 && double.IsFinite(mover.Send(job, instance.CellAt(node, period)).Price());
        return (hasRoom && Day.Nodes[node].ImportLimitMw is not null ? Try(node, period).Obstacle : null) ?? "the grid could not supply it";
    }

    private double LatencyCost() =>
        bench.Schedule.Score().Cost - instance.Cells.Zip(bench.Schedule.Batches, (cell, batch) => cell.Site.OwnCost(batch.Done)).Sum();
}
