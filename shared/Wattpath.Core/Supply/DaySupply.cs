using Wattpath.Core.Model;
using Wattpath.Core.Supply.Grids;
using Wattpath.Core.Supply.Sites;

namespace Wattpath.Core.Supply;

/// <summary>What a day's load costs, at the sites and on the grid. Every kind of node buys its power here.</summary>
internal sealed class DaySupply(Day day, ParallelOptions threads) : IDisposable
{
    private readonly int periods = day.Horizon.Periods;
    private FlowResult[] latestFlows = [];

    public GridSupply? Grid { get; } = day.Grid is null ? null : new(day, day.Grid, threads);

    /// <summary>The grid's cost near the load of the last <see cref="RefreshCuts"/>.</summary>
    public CutTable? CostCuts { get; private set; }

    /// <summary>The same for its limits, once any has been met.</summary>
    public CutTable? LimitCuts { get; private set; }

    /// <summary>By node, its place among those on the grid, or -1.</summary>
    public static int[] GridNodes(Day day)
    {
        var count = 0;
        return [.. day.Nodes.Select(node => day.Grid is null || node.Bus is null ? -1 : count++)];
    }

    public Func<int, int, double> PowerOf(ILoad load) => (node, period) =>
    {
        var (cell, work) = load.At(node * periods + period);
        return cell.PowerMw(work);
    };

    /// <summary>Runs a power flow for every period. Empty where there is no grid.</summary>
    /// <param name="powerMw">Gives the power of a node, the first argument, in a period.</param>
    /// <param name="precision">That of <see cref="OptimalPowerFlow.Solve"/>.</param>
    /// <param name="cancellation">Abandons the flows.</param>
    public FlowResult[] SolveFlows(Func<int, int, double> powerMw, double precision, CancellationToken cancellation = default) =>
        latestFlows = Grid?.Solve(powerMw, precision, cancellation) ?? [];

    /// <summary>By node, the mean over the horizon of its tariff, its carbon cost and its bus's price with no tasks.</summary>
    public double[] TailPrices(Func<int, int, double> idleMw, CancellationToken cancellation)
    {
        var flows = SolveFlows(idleMw, OptimalPowerFlow.Exact, cancellation);
        double BusPrice(Node node, int t) =>
            node.Bus is { } bus && flows.ElementAtOrDefault(t) is Dispatch flow ? flow.Prices[Grid!.Network.IndexOf(bus)] ?? 0 : 0;
        return [.. day.Nodes.Select(node => Enumerable.Range(0, periods).Average(t => day.DrawCostPerMwh(node, t) + BusPrice(node, t)))];
    }

    /// <summary>Refuses a day on which the grid cannot serve a load that no plan can change.</summary>
    public Dispatch[] Require(FlowResult[] flows, string what)
    {
        Problem[] problems =
        [
            .. from flow in flows.Index()
            where flow.Item is Shortfall
            select new Problem(
                $"at {day.Horizon.Stamp(day.Horizon.StartOf(flow.Index))} the grid cannot serve {what}: {((Shortfall)flow.Item).Cause}"),
        ];
        return problems.Length == 0 ? [.. flows.Cast<Dispatch>()] : throw new InvalidInputException(problems);
    }

    /// <summary>What the generators, and the draws of the nodes on the grid, cost in the periods that are served.</summary>
    public double GridCost(FlowResult[] flows) => day.Horizon.PeriodHours * flows.OfType<Dispatch>().Sum(flow => flow.CostPerHour);

    public void RefreshCuts(ILoad load)
    {
        if (Grid is null)
            return;
        double[] stepsMw = [.. Grid.Nodes.Select(load.TaskMw)];
        CostCuts = new(day.Horizon, Grid, PowerOf(load), stepsMw, Grid.CostCuts, latestFlows);
        LimitCuts = Grid.LimitCuts.Count == 0 ? null : new(day.Horizon, Grid, PowerOf(load), stepsMw, Grid.LimitCuts, []);
    }

    /// <summary>The cheapest supply of a load that the grid can serve, as a plan's rows. They say nothing yet of the work.</summary>
    public (NodePower[] Power, GridFlow[] Flows) Describe(Func<int, (Cell Cell, double Work)> load)
    {
        double PowerMw(int node, int period) => load(node * periods + period) is var (cell, work) ? cell.PowerMw(work) : 0;
        Dispatch[] dispatches = [.. Grid?.Solve(PowerMw, OptimalPowerFlow.Exact).Cast<Dispatch>() ?? []];
        var power = new NodePower[periods * day.Nodes.Count];
        for (var row = 0; row < power.Length; row++)
        {
            var (t, m) = Math.DivRem(row, day.Nodes.Count);
            var (cell, work) = load(m * periods + t);
            var mw = cell.PowerMw(work);
            var drawMw = cell.GridNode < 0
                ? cell.DrawMw(work, cell.CostPerMw)
                : Math.Clamp(dispatches[t].DrawMw[cell.GridNode], cell.DeficitMw(work), mw);
            power[row] = new(t, day.Nodes[m].Id, mw, mw - drawMw, drawMw, Math.Max(0, cell.RenewableMw - mw + drawMw), 0, 0);
        }
        return (power, [.. dispatches.Select((dispatch, t) => Grid!.Describe(t, dispatch))]);
    }

    public void Dispose() => Grid?.Dispose();
}
