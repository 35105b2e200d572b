using Wattpath.Core.Model;
using Wattpath.Core.Supply.Grids;
using Wattpath.Core.Supply.Sites;

namespace Wattpath.Core.Supply;

/// <summary>What a day's load costs, at the sites and on the grid. Every kind of node buys its power here.</summary>
internal sealed class DaySupply : IDisposable
{
    private readonly Day day;
    private readonly int periods;
    private readonly JointProgram? joint;

    /// <summary>By node on the grid that is a site, and period: its draw less its deficit, when it was last solved.</summary>
    private readonly double[]?[] shiftMw;
    private FlowResult[] latestFlows = [];

    public DaySupply(Day day, ParallelOptions threads, SitePast? past = null)
    {
        (this.day, periods, shiftMw, Past) = (day, day.Horizon.Periods, new double[]?[day.Nodes.Count], past ?? new(null, null, null));
        (Grid, Sites) = (day.Grid is null ? null : new(day, day.Grid, threads), new(day, GridNodes(day), Past, threads));
        if (Array.FindAll(Sites.All, site => site.GridNode >= 0) is [_, ..] onGrid)
            joint = new(day, Grid!, onGrid);
    }

    public GridSupply? Grid { get; }

    public SiteSupply Sites { get; }

    public SitePast Past { get; }

    /// <summary>How long an exact solve of sites on a grid should take, by a clock in seconds, or else by <see cref="Effort"/>.</summary>
    public (double Seconds, Func<double>? Clock) Patience { get; init; } = (1, null);

    /// <summary>The grid's cost near the load of the last <see cref="RefreshCuts"/>.</summary>
    public CutTable? CostCuts { get; private set; }

    /// <summary>The same for its limits, once any has been met.</summary>
    public CutTable? LimitCuts { get; private set; }

    /// <summary>Whether anything has been seen to limit some node's power.</summary>
    public bool HasLimits => Grid?.LimitCuts.Count > 0 || Array.Exists(Sites.All, site => site.Connection.IsLimited);

    /// <summary>An estimate of the seconds spent that is the same in every run.</summary>
    public double Effort => (Grid?.Effort ?? 0) + Sites.Effort + (joint?.Effort ?? 0);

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

    /// <summary>A load as the grid sees it: a site draws its deficit, and what its battery last added to that.</summary>
    public Func<int, int, double> OnGrid(Func<int, int, double> powerMw) => joint is null ? powerMw : (node, period) =>
        Sites.ByNode[node] is null
            ? powerMw(node, period)
            : Math.Max(0, DeficitMw(powerMw, node, period) + ShiftMw(node, period));

    /// <summary>What has been seen to limit a node's power, as the subject of a sentence. Null if nothing has.</summary>
    public string? LimitOf(int node) =>
        day.Nodes[node].ImportLimitMw is not null ? $"the import limit of {day.Nodes[node].Id}"
        : Grid?.LimitCuts.Count > 0 && day.Nodes[node].Bus is not null ? "the grid"
        : null;

    /// <summary>Runs a power flow for every period. Empty where there is no grid.</summary>
    /// <param name="gridMw">Gives the power of a node, the first argument, in a period; and of a site, its draw.</param>
    /// <param name="precision">That of <see cref="OptimalPowerFlow.Solve"/>.</param>
    /// <param name="cancellation">Abandons the flows.</param>
    public FlowResult[] SolveFlows(Func<int, int, double> gridMw, double precision, CancellationToken cancellation = default) =>
        latestFlows = Grid?.Solve(gridMw, precision, cancellation) ?? [];

    /// <summary>Finds the cheapest supply of a load. The arguments are those of <see cref="SolveFlows"/>, with a site's power.</summary>
    public Supplied Solve(Func<int, int, double> powerMw, double precision, CancellationToken cancellation = default) =>
        Sites.All.Select(site => (site.Index, Period: Sites.FirstOverload(site.Index, powerMw))).Where(site => site.Period >= 0).ToArray()
            is [_, ..] overloads
            ? new(overloads, [], [], double.PositiveInfinity)
            : SolveWithinLimits(powerMw, precision, cancellation);

    /// <summary>Has the sites' rules give way as far as the load that no plan can change forces. Returns the warnings.</summary>
    public string[] Admit(ILoad forced)
    {
        var powerMw = PowerOf(forced);
        var warnings = Sites.Admit(powerMw);
        Site[] low = Array.FindAll(Sites.All, site => site.GridNode >= 0 && site.Connection.MustCharge);
        double[] wantedMwh = Array.ConvertAll(low, site => site.Connection.EndMwh);
        bool Serves(double share)
        {
            foreach (var (site, mwh) in low.Zip(wantedMwh))
                site.Connection.EndMwh = share * mwh;
            return Solve(powerMw, OptimalPowerFlow.Rough).IsServed;
        }
        if (low.Length == 0 || Serves(1))
            return warnings;

        // The grid cannot refill the batteries that are low, so they all end at the highest share of their level that it can serve.
        var served = 0.0;
        for (var step = 0.5; step > 1e-3; step /= 2)
            served += Serves(served + step) ? step : 0;
        Serves(served);
        return [.. warnings, .. low.Select(site => $"the grid cannot refill {site.Node.Id}'s battery, so it may end below its startMwh")];
    }

    /// <summary>The cuts on which the sites' last supply rests in a period.</summary>
    public IEnumerable<GridCut> SiteCutsAt(int period) => joint?.CutsAt(period) ?? [];

    /// <summary>By node, the mean over the horizon of its tariff, its carbon cost and its bus's price with no tasks.</summary>
    public double[] TailPrices(Func<int, int, double> idleMw, CancellationToken cancellation)
    {
        var flows = SolveFlows(
            (node, t) => Sites.ByNode[node] is null ? idleMw(node, t) : DeficitMw(idleMw, node, t),
            OptimalPowerFlow.Exact,
            cancellation);
        double BusPrice(Node node, int t) =>
            node.Bus is { } bus && flows.ElementAtOrDefault(t) is Dispatch flow ? flow.Prices[Grid!.Network.IndexOf(bus)] ?? 0 : 0;
        return [.. day.Nodes.Select(node => Enumerable.Range(0, periods).Average(t => day.DrawCostPerMwh(node, t) + BusPrice(node, t)))];
    }

    /// <summary>Refuses a day on which the grid cannot serve a load that no plan can change.</summary>
    public Supplied Require(Supplied supplied, string what)
    {
        Problem[] problems =
        [
            .. from flow in supplied.Flows.Index()
            where flow.Item is Shortfall
            select new Problem(
                $"at {day.Horizon.Stamp(day.Horizon.StartOf(flow.Index))} the grid cannot serve {what}: {((Shortfall)flow.Item).Cause}"),
        ];
        return problems.Length == 0 ? supplied : throw new InvalidInputException(problems);
    }

    /// <summary>Brings what the search sees of the grid up to date. The first call also starts the sites' guides.</summary>
    public void RefreshCuts(ILoad load)
    {
        var powerMw = PowerOf(load);
        if (!Sites.HasGuides)
            Sites.StartGuides(powerMw, BusPrice);
        if (Grid is null)
            return;
        double[] stepsMw = [.. Grid.Nodes.Select(load.TaskMw)];
        CostCuts = new(day.Horizon, Grid, OnGrid(powerMw), stepsMw, Grid.CostCuts, latestFlows, ShiftMw);

        // What a battery does will change with the load, so the search counts on none of it for the grid's limits.
        LimitCuts = Grid.LimitCuts.Count == 0 ? null : new(day.Horizon, Grid, OnGrid(powerMw), stepsMw, Grid.LimitCuts, [], (_, _) => 0);
    }

    /// <summary>Has the sites' guides take a step towards a load, at the latest prices on the grid.</summary>
    public void Follow(ILoad load, GuideStep step) => Sites.Follow(PowerOf(load), BusPrice, step);

    /// <summary>The cheapest supply of a load that can be served, as a plan's rows. They say nothing yet of the work.</summary>
    public (NodePower[] Power, GridFlow[] Flows) Describe(Func<int, (Cell Cell, double Work)> load)
    {
        double PowerMw(int node, int period) => load(node * periods + period) is var (cell, work) ? cell.PowerMw(work) : 0;
        var supplied = SolveWithinLimits(PowerMw, OptimalPowerFlow.Exact, default);
        Dispatch[] dispatches = [.. supplied.Flows.Cast<Dispatch>()];
        var power = new NodePower[periods * day.Nodes.Count];
        for (var row = 0; row < power.Length; row++)
        {
            var (t, m) = Math.DivRem(row, day.Nodes.Count);
            var (cell, work) = load(m * periods + t);
            var mw = cell.PowerMw(work);
            var drawMw = cell.GridNode < 0
                ? cell.DrawMw(work, cell.CostPerMw)
                : Math.Clamp(dispatches[t].DrawMw[cell.GridNode], cell.DeficitMw(work), mw);
            var flow = supplied.Sites[m]?[t] ?? new(drawMw, mw - drawMw, 0, 0, 0, 0);
            var curtailedMw = Math.Max(0, cell.RenewableMw - flow.RenewableMw - flow.ExportMw);
            power[row] = new(t, day.Nodes[m].Id, mw, flow.RenewableMw, flow.DrawMw, curtailedMw, 0, 0)
            {
                ExportMw = flow.ExportMw,
                ChargeMw = flow.ChargeMw,
                DischargeMw = flow.DischargeMw,
                StoredMwh = flow.StoredMwh,
            };
        }
        return (power, [.. dispatches.Select((dispatch, t) => Grid!.Describe(t, dispatch))]);
    }

    public void Dispose()
    {
        joint?.Dispose();
        Grid?.Dispose();
    }

    private Supplied SolveWithinLimits(Func<int, int, double> powerMw, double precision, CancellationToken cancellation)
    {
        var flows = Sites.SolveOffGrid(powerMw, cancellation);
        latestFlows = joint?.Solve(powerMw, precision, Tolerance(), flows, cancellation) ?? SolveFlows(powerMw, precision, cancellation);
        foreach (var m in Sites.All.Where(site => site.GridNode >= 0).Select(site => site.Index))
            shiftMw[m] = [.. flows[m]!.Select((flow, t) => flow.DrawMw - DeficitMw(powerMw, m, t))];
        var gridCost = day.Horizon.PeriodHours * latestFlows.OfType<Dispatch>().Sum(flow => flow.CostPerHour);
        return new([], latestFlows, flows, gridCost + Sites.All.Sum(site => site.CostOf(flows[site.Index]!)));
    }

    /// <summary>The last digits of the cost of sites on a grid can take long, so a solve that goes on settles for fewer.</summary>
    private Func<double> Tolerance()
    {
        double Now() => Patience.Clock?.Invoke() ?? Effort;
        var start = Now();
        return () => ((Now() - start) / Patience.Seconds) switch { < 0.3 => 1e-9, < 1 => 1e-6, _ => 1e-4 };
    }

    private double ShiftMw(int node, int period) => shiftMw[node]?[period] ?? 0;

    private double DeficitMw(Func<int, int, double> powerMw, int node, int period) =>
        Math.Max(0, powerMw(node, period) - day.Nodes[node].RenewableMw[period]);

    private double BusPrice(int node, int period) =>
        Sites.ByNode[node]!.GridNode is >= 0 and var i && latestFlows.ElementAtOrDefault(period) is Dispatch flow ? flow.Cut.PerMw[i] : 0;
}
