using Wattpath.Core.Model;
using Wattpath.Core.Supply;
using Wattpath.Core.Supply.Grids;
using Wattpath.Core.Supply.Sites;

namespace Wattpath.Core.Planning;

/// <summary>Scores a schedule by real power flows, and keeps the best solution so far.</summary>
internal sealed class Scorer(Day day, ISchedule schedule, DaySupply supply, Budget budget)
{
    private Solution? best;

    /// <summary>Called whenever a schedule has been scored.</summary>
    public event Action? Scored;

    public ISchedule Schedule => schedule;

    public DaySupply Supply => supply;

    public double ChangeCost { get; private set; }

    public bool HasBest => best is not null;

    public Solution Best => best ?? throw new InvalidOperationException("No schedule has been scored yet.");

    /// <summary>Charges for each job that is away from its previous cell from now on, in the best solution too.</summary>
    public void ChargeForChanges(double changeCost)
    {
        RestoreBest();
        ChangeCost = changeCost;
        best = Best with { Score = Best.Objective + changeCost * schedule.Score().Moved };
    }

    public void RestoreBest() => Restore(Best);

    public void Restore(Solution solution)
    {
        schedule.Load(solution.CellOf);
        SolveFlows(supply.PowerOf(schedule), OptimalPowerFlow.Rough);
        supply.RefreshCuts(schedule);
    }

    /// <summary>Runs a power flow for every period, and charges for it. Empty where there is no grid.</summary>
    public FlowResult[] SolveFlows(Func<int, int, double> powerMw, double precision)
    {
        if (supply.Grid is not { } grid)
            return [];
        var effort = grid.Effort;

        // Once there is a plan, a stop needs its flows; before that there is nothing to save.
        var flows = supply.SolveFlows(powerMw, precision, best is null ? budget.Cancellation : default);
        budget.Charge(grid.Effort - effort + 1e-3);
        return flows;
    }

    /// <summary>Scores the schedule, and keeps it if it is the best. Null if the grid cannot serve it.</summary>
    public Solution? Score(double precision, out FlowResult[] flows)
    {
        flows = SolveFlows(supply.PowerOf(schedule), precision);
        supply.RefreshCuts(schedule);
        if (flows.Any(flow => flow is Shortfall))
            return null;
        var (cellOf, (cost, moved)) = (schedule.CellOf, schedule.Score());
        budget.Charge(1e-8 * (day.Nodes.Count * day.Horizon.Periods + cellOf.Length));
        cost += supply.GridCost(flows);
        var solution = new Solution([.. cellOf], cellOf.Length - cellOf.AsSpan().Count(Cell.None), cost, cost + ChangeCost * moved);
        if (best is null || solution.Beats(best))
            best = solution;
        Scored?.Invoke();
        return solution;
    }

    /// <summary>Makes the schedule one that the grid can serve, and scores it.</summary>
    /// <param name="precision">Of the power flows.</param>
    /// <param name="dropOne">Takes out a job that runs on a node, the first argument, in a period. Null if there is none.</param>
    /// <param name="refill">Puts jobs back where the limits that are now known allow.</param>
    public Solution Settle(double precision, Func<int, int, int?> dropOne, Action<List<int>> refill)
    {
        // After this many rounds of new limits, jobs that were taken out stay out, so that settling always ends.
        const int MostRefills = 25;
        for (var round = 0; ; round++)
        {
            if (Score(precision, out var flows) is { } solution)
                return solution;

            // Each round that does not refill takes a job out, and the grid is known to serve the schedule that has none.
            var shed = Shed(flows, dropOne);
            if (shed.Count == 0)
                throw new InvalidOperationException("The grid cannot serve a schedule, although none of its jobs is to blame.");
            supply.RefreshCuts(schedule);
            if (round < (budget.Left > 0 ? MostRefills : 2) && !budget.Cancellation.IsCancellationRequested)
                refill(shed);
        }
    }

    /// <summary>Takes jobs out until every period obeys the cut that it broke, and returns them.</summary>
    private List<int> Shed(FlowResult[] flows, Func<int, int, int?> dropOne)
    {
        var (grid, powerMw, shed) = (supply.Grid!, supply.PowerOf(schedule), new List<int>());
        foreach (var (t, cut) in flows.Index().Where(flow => flow.Item is Shortfall).Select(flow => (flow.Index, flow.Item.Cut)))
        {
            Demand Now() => grid.DemandOf(t, node => powerMw(node, t));
            for (var demand = Now(); shed.Count == 0 || cut.At(demand) > GridSupply.LimitToleranceMw; demand = Now())
            {
                var culprit = Enumerable.Range(0, grid.Nodes.Length).OrderByDescending(node => cut.PerMw[node] * demand.LeastMw[node])
                    .Select(node => dropOne(grid.Nodes[node], t)).FirstOrDefault(job => job is not null);
                if (culprit is not { } job)
                    break;
                shed.Add(job);
            }
        }
        schedule.Load([.. schedule.CellOf]);
        return shed;
    }
}
