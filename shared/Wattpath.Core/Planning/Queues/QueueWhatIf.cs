using Wattpath.Core.Model;
using Wattpath.Core.Planning.Queues.Search;
using Wattpath.Core.Supply.Grids;

namespace Wattpath.Core.Planning.Queues;

/// <summary>A plan put back into the planner's terms, so that one task can be tried in other places while the rest stay.</summary>
internal sealed class QueueWhatIf : IDisposable
{
    private readonly Day day;
    private readonly Plan plan;
    private readonly ComputeTask task;
    private readonly Workbench bench;
    private readonly Mover mover;
    private readonly int job;

    /// <param name="day">The plan's day.</param>
    /// <param name="plan">A valid plan.</param>
    /// <param name="task">One of its tasks that has not been forwarded, perhaps edited.</param>
    public QueueWhatIf(Day day, Plan plan, ComputeTask task)
    {
        (this.day, this.plan, this.task) = (day with { Tasks = [.. day.Tasks.Where(other => other.Id != task.Id), task] }, plan, task);
        var threads = new ParallelOptions { MaxDegreeOfParallelism = Environment.ProcessorCount };
        Instance = new(this.day, new QueueHistory(this.day, plan, plan.Summary.Now, plan.Handover), plan.Summary.Flex, plan, threads);
        bench = new(Instance, new(day, threads), new(new(), CancellationToken.None), threads, 0);
        (mover, job) = (new(bench.Schedule), Array.IndexOf(Instance.Tasks, task));
        bench.Schedule.Load([.. Instance.Jobs.Select(other => other.Home)]);
        bench.Scorer.Score(OptimalPowerFlow.Exact, out _);
    }

    public Instance Instance { get; }

    /// <summary>The cells at a node whose queues have room for the task, other than its own, by estimated cost.</summary>
    public int[] Roomy(int node)
    {
        bench.Prepare(mover, bench.Goal);
        return
        [
            .. from period in Enumerable.Range(0, job < 0 ? 0 : Instance.Periods)
               let cell = Instance.CellAt(node, period)
               where Instance.Jobs[job].Candidates.Contains(node, period) && cell != Instance.Jobs[job].Home
               let price = mover.Send(job, cell).Price()
               where double.IsFinite(price)
               orderby price
               select cell,
        ];
    }

    /// <summary>What the plan would cost more with the task in a roomy cell, by exact power flows; or what the grid cannot do.</summary>
    public (double Supply, double Latency, string? Obstacle) Try(int cell)
    {
        var (home, before) = (Instance.Jobs[job].Home, Costs(out _));
        mover.Reset(bench.Goal);
        mover.Send(job, cell).TryMake();
        var after = Costs(out var obstacle);
        mover.Send(job, home).TryMake();
        return (after.Total - before.Total - (after.Latency - before.Latency), after.Latency - before.Latency, obstacle);
    }

    /// <summary>The rule that a task would break by joining a node's queue in a period, with the other tasks where they are.</summary>
    public string RuleBroken(int node, int period)
    {
        var (horizon, history, site) = (day.Horizon, Instance.History, day.Nodes[node]);
        if (history.Profiles[node].IsOutAt(period * horizon.PeriodHours))
            return $"{site.Id} is out when it would get there";
        var others = plan.Placements.Where(other => other.Node == site.Id && other.Task.Id != task.Id).OrderBy(other => other.Order);
        var (served, _, backlog) = period < horizon.Periods
            ? history.Queues[node].Run([.. others, Instance.Transfers.Place(task, node, period)], history.DueHours)
            : new NodeDay([], [], [double.PositiveInfinity]);
        var (late, hours) = served.Select(other => (other.Task, Hours: horizon.HoursAt(other.Finish) - history.DueHours(other.Task)))
            .DefaultIfEmpty()
            .MaxBy(other => other.Hours);
        if (hours > 2 * Horizon.Tolerance)
        {
            return late.Id == task.Id
                ? $"it would end {Amounts.Duration(hours)} after its deadline"
                : $"task {late.Id} would end {Amounts.Duration(hours)} after its deadline";
        }

        return backlog[^1] > Instance.Cells[Instance.CellAt(node, horizon.Periods - 1)].BacklogLimit
                ? "work would be left at the horizon's end"
            : backlog.Max() > site.Buffer ? Invariant($"the backlog would reach {backlog.Max():G6}, and the buffer holds {site.Buffer:G6}")
            : "the grid could not supply it";
    }

    public void Dispose() => bench.Scorer.Supply.Dispose();

    private (double Total, double Latency) Costs(out string? obstacle)
    {
        var flows = bench.Scorer.SolveFlows(bench.Schedule.PowerMw, OptimalPowerFlow.Exact);
        obstacle = flows.OfType<Shortfall>().FirstOrDefault()?.Cause;
        var cost = bench.Schedule.Score().Cost;
        var offGrid = Instance.Cells.Zip(bench.Schedule.Batches, (cell, batch) => cell.Site.OffGridCost(batch.Done)).Sum();
        return (cost + bench.Scorer.Supply.GridCost(flows), cost - offGrid);
    }
}
