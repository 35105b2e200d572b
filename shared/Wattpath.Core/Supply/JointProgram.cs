using Wattpath.Core.Model;
using Wattpath.Core.Numerics;
using Wattpath.Core.Supply.Grids;
using Wattpath.Core.Supply.Sites;

namespace Wattpath.Core.Supply;

/// <summary>
/// The cheapest supply of the sites that draw from a grid, by Kelley's method: one program for all of them, in which the grid is
/// its cuts. Power flows at its answer give new cuts, until the program's value and the true cost meet.
/// </summary>
internal sealed class JointProgram(Day day, GridSupply grid, Site[] sites) : IDisposable
{
    private const int RoughRounds = 2, MostRounds = 200;

    /// <summary>How many cost cuts a period starts with, and the mean number at which the program is built anew.</summary>
    private const int FirstCuts = 12, MostCuts = 48;

    /// <summary>Passing a limit costs this many times the dearest MWh, so that the program always has an answer.</summary>
    private const double Penalty = 1e4;

    private readonly int periods = day.Horizon.Periods;
    private Posed? posed;
    private FlowResult[] latest = [];
    private (double[] PowerMw, SiteFlow[]?[] Flows)? exact;

    public double Effort { get; private set; }

    /// <summary>The cuts that a period's answer rests on.</summary>
    public IEnumerable<GridCut> CutsAt(int period) => posed?.Cuts[period] ?? [];

    /// <summary>Writes each site's flows to its node's place in a list, and returns the power flows at them.</summary>
    /// <param name="powerMw">Gives the power of a node, the first argument, in a period.</param>
    /// <param name="precision">Of the power flows. A rough answer is a true supply, but may not be the cheapest.</param>
    /// <param name="tolerance">Gives the share of the sites' cost by which an exact answer may be off. It may grow with time.</param>
    /// <param name="siteFlows">By node.</param>
    /// <param name="cancellation">Abandons the solve.</param>
    public FlowResult[] Solve(
        Func<int, int, double> powerMw, double precision, Func<double> tolerance, SiteFlow[]?[] siteFlows, CancellationToken cancellation)
    {
        double[] load = [.. grid.Nodes.SelectMany(_ => Enumerable.Range(0, periods), powerMw)];
        var isKnown = SiteSupply.IsSameLoad(exact?.PowerMw, load);
        var isExact = precision == OptimalPowerFlow.Exact;
        var found = isKnown ? exact!.Value.Flows : Converge(powerMw, isExact ? MostRounds : RoughRounds, tolerance, cancellation);
        exact = isExact && !isKnown ? (load, found) : exact;
        foreach (var site in sites)
            siteFlows[site.Index] = found[site.Index];
        return latest = grid.Solve(GridMw(powerMw, found), precision, cancellation);
    }

    public void Dispose() => posed?.Program.Dispose();

    private static Func<int, int, double> GridMw(Func<int, int, double> powerMw, SiteFlow[]?[] siteFlows) =>
        (node, period) => siteFlows[node]?[period].DrawMw ?? powerMw(node, period);

    /// <summary>By node, the cheapest flows that the grid was found to serve, or else the last that were tried.</summary>
    private SiteFlow[]?[] Converge(Func<int, int, double> powerMw, int rounds, Func<double> tolerance, CancellationToken cancellation)
    {
        var (program, rows, _, _, stake) = Pose(powerMw, cancellation);
        var (best, least, bound) = (Array.Empty<SiteFlow[]?>(), double.PositiveInfinity, double.NegativeInfinity);
        for (var round = 0; round < (double.IsFinite(least) ? rounds : MostRounds); round++)
        {
            Effort += program.Solve();
            var siteFlows = Array.ConvertAll(rows, site => site?.Read());
            var flows = grid.Solve(GridMw(powerMw, siteFlows), OptimalPowerFlow.Rough, learnsCosts: false, cancellation);
            var (cost, estimate, hasLearnt) = (0.0, 0.0, false);
            foreach (var (t, flow) in flows.Index())
            {
                cost += day.Horizon.PeriodHours * ((flow as Dispatch)?.CostPerHour ?? double.PositiveInfinity);
                estimate += day.Horizon.PeriodHours * Highest(t, flow.Demand, isLimit: false);
                hasLearnt |= Learn(t, flow, 1e-10 * stake);
            }
            var own = sites.Sum(site => site.CostOf(siteFlows[site.Index]!));
            (best, least) = own + cost <= least ? (siteFlows, own + cost) : (best, least);
            bound = Math.Max(bound, own + estimate);
            if (!hasLearnt || least - bound <= tolerance() * Math.Min(Math.Abs(bound), stake * day.Horizon.LengthHours))
                break;
        }
        return best;
    }

    private Posed Pose(Func<int, int, double> powerMw, CancellationToken cancellation)
    {
        if (posed is null || posed.Cuts.Sum(cuts => cuts.Count(cut => !cut.IsLimit)) > MostCuts * periods)
            Build(powerMw, cancellation);
        foreach (var site in sites)
            posed!.Sites[site.Index]!.SetPower([.. Enumerable.Range(0, periods).Select(t => powerMw(site.Index, t))]);
        foreach (var (cell, (least, most)) in posed!.Grid.Ranges)
        {
            var (node, t) = Math.DivRem(cell, periods);
            least.SetLb(powerMw(node, t) - day.Nodes[node].RenewableMw[t]);
            most.SetUb(powerMw(node, t));
        }
        return posed;
    }

    /// <summary>Keeps the cuts that were highest at the last answer, and the limits.</summary>
    private void Build(Func<int, int, double> powerMw, CancellationToken cancellation)
    {
        if (posed is null)
            latest = grid.Solve(powerMw, OptimalPowerFlow.Rough, cancellation);
        grid.EnsureCostCut();
        GridCut[][] kept =
        [
            .. latest.Select((flow, t) => CutsAt(t).Union(grid.CostCuts)
                .Where(cut => !cut.IsLimit).OrderByDescending(cut => cut.At(flow.Demand)).Take(FirstCuts)
                .Concat(CutsAt(t).Where(cut => cut.IsLimit)).ToArray()),
        ];

        var busPrice = kept.Average(cuts => cuts[0].PerMw.Average(Math.Abs));
        var stake = sites.Sum(site => (site.PriceScale + busPrice) * site.Connection.ScaleMw);
        var (program, rows, weight) = (new WarmProgram(), new SiteRows?[day.Nodes.Count], sites.Length / stake / day.Horizon.PeriodHours);
        Dispose();
        foreach (var site in sites)
            rows[site.Index] = new(program.Solver, site, weight, isTidy: true);
        var gridRows = new GridRows(program.Solver, day.Horizon, grid, rows, powerMw, weight);
        posed = new(program, rows, gridRows, [.. kept.Select(_ => new List<GridCut>())], stake);
        foreach (var (t, cuts) in kept.Index())
            Array.ForEach(cuts, cut => Add(t, cut));
        Effort += 3e-5 * periods * grid.Nodes.Length;
    }

    private double Highest(int period, Demand demand, bool isLimit) =>
        posed!.Cuts[period].Max(cut => cut.IsLimit == isLimit ? cut.At(demand) : double.NegativeInfinity);

    /// <summary>Adds a power flow's cut if that is higher than the period's others, and says whether it was.</summary>
    private bool Learn(int period, FlowResult flow, double tolerance)
    {
        var value = flow.Cut.At(flow.Demand);
        var margin = (flow.Cut.IsLimit ? GridSupply.LimitToleranceMw : tolerance) + 1e-13 * Math.Abs(value);
        if (Highest(period, flow.Demand, flow.Cut.IsLimit) >= value - margin)
            return false;
        Add(period, flow.Cut);
        return true;
    }

    private void Add(int period, GridCut cut)
    {
        var (solver, row) = (posed!.Program.Solver, posed.Grid.Add(period, cut));
        posed.Cuts[period].Add(cut);
        if (!cut.IsLimit)
            return;
        var excess = solver.MakeNumVar(0, double.PositiveInfinity, "");
        row.SetCoefficient(excess, -1);
        solver.Objective().SetCoefficient(excess, Penalty * periods / sites.Average(site => site.Connection.ScaleMw));
    }

    /// <summary>The stake is about what an hour of all the sites' power costs.</summary>
    private sealed record Posed(WarmProgram Program, SiteRows?[] Sites, GridRows Grid, List<GridCut>[] Cuts, double Stake);
}
