using Wattpath.Core.Model;

namespace Wattpath.Core.Supply.Grids;

/// <summary>A day's grid: its power flows by period, and the cuts that they have given so far.</summary>
internal sealed class GridSupply : IDisposable
{
    /// <summary>How far above 0 a limit cut may be.</summary>
    public const double LimitToleranceMw = 1e-9;

    /// <summary>Fixed, so that which program solves which period does not depend on the cores.</summary>
    private const int Programs = 4;

    private readonly Day day;
    private readonly ParallelOptions threads;
    private readonly OptimalPowerFlow[] flows;
    private readonly (FlowResult Result, double Precision)?[] latest;
    private readonly List<GridCut> costCuts = [], limitCuts = [];

    public GridSupply(Day day, Grid grid, ParallelOptions threads)
    {
        (this.day, this.threads, Network) = (day, threads, new DcNetwork(grid));
        Nodes = [.. Enumerable.Range(0, day.Nodes.Count).Where(node => day.Nodes[node].Bus is not null)];
        IsSite = Array.ConvertAll(Nodes, node => day.Nodes[node].IsSite);
        int[] buses = [.. Nodes.Select(node => Network.IndexOf(day.Nodes[node].Bus!.Value))];
        var mostLoad = Enumerable.Range(0, day.Horizon.Periods).Max(t => Math.Abs(grid.LoadFactor[t]));
        var reachMw =
            1
            + day.Nodes.Sum(node => node.PowerMw(1) + (node.Battery?.PowerMw ?? 0))
            + grid.Buses.Sum(bus => Math.Abs(bus.LoadMw) * mostLoad + Math.Abs(bus.ShuntMw))
            + grid.Generators.SelectMany(generator => new[] { generator.MinMw, generator.MaxMw }).Where(double.IsFinite).Sum(Math.Abs);
        flows = [.. Enumerable.Range(0, Programs).Select(_ => new OptimalPowerFlow(Network, buses, reachMw))];
        latest = new (FlowResult, double)?[day.Horizon.Periods];
    }

    public DcNetwork Network { get; }

    /// <summary>The indices of the nodes that draw from the grid. Cuts and demands follow this order.</summary>
    public int[] Nodes { get; }

    /// <summary>For each of those, whether it is a site.</summary>
    public bool[] IsSite { get; }

    public IReadOnlyList<GridCut> CostCuts => costCuts;

    public IReadOnlyList<GridCut> LimitCuts => limitCuts;

    /// <summary>A new cost cut is kept if it raises the estimate of a period's hourly cost by more than this.</summary>
    public double CutTolerance { get; set; }

    /// <summary>An estimate of the seconds spent on power flows that is the same in every run.</summary>
    public double Effort => flows.Sum(flow => flow.Effort) / 2;

    /// <param name="period">The period.</param>
    /// <param name="powerMw">Gives a node's power in it; and of a site, whose own program holds its costs, its draw.</param>
    public Demand DemandOf(int period, Func<int, double> powerMw)
    {
        var demand = new Demand(
            Network.Grid.LoadFactor[period],
            new double[Nodes.Length],
            new double[Nodes.Length],
            new double[Nodes.Length]);
        for (var i = 0; i < Nodes.Length; i++)
        {
            var node = day.Nodes[Nodes[i]];
            demand.MostMw[i] = powerMw(Nodes[i]);
            demand.LeastMw[i] = IsSite[i] ? demand.MostMw[i] : Math.Max(0, demand.MostMw[i] - node.RenewableMw[period]);
            demand.CostPerMwh[i] = IsSite[i] ? 0 : day.DrawCostPerMwh(node, period);
        }
        return demand;
    }

    /// <summary>Solves every period, and learns its cut.</summary>
    /// <param name="powerMw">Gives the power of a node, the first argument, in a period.</param>
    /// <param name="precision">That of <see cref="OptimalPowerFlow.Solve"/>.</param>
    /// <param name="cancellation">Abandons the flows.</param>
    public FlowResult[] Solve(Func<int, int, double> powerMw, double precision, CancellationToken cancellation = default) =>
        Solve(powerMw, precision, learnsCosts: true, cancellation);

    /// <summary>The same, but it may learn only the limits: many cost cuts near one point would only slow the search.</summary>
    public FlowResult[] Solve(Func<int, int, double> powerMw, double precision, bool learnsCosts, CancellationToken cancellation)
    {
        var results = new FlowResult[latest.Length];
        var stoppable = new ParallelOptions { MaxDegreeOfParallelism = threads.MaxDegreeOfParallelism, CancellationToken = cancellation };
        Parallel.For(0, Programs, stoppable, program =>
        {
            (FlowResult Result, double Precision)? before = null;
            for (var t = program * results.Length / Programs; t < (program + 1) * results.Length / Programs; t++)
            {
                var demand = DemandOf(t, node => powerMw(node, t));
                bool Serves((FlowResult Result, double Precision)? known) =>
                    known?.Precision <= precision && known.Value.Result.Demand.SameAs(demand);
                latest[t] = before =
                    Serves(latest[t]) ? latest[t]
                    : Serves(before) ? before
                    : (flows[program].Solve(demand, precision, cancellation), precision);
                results[t] = before!.Value.Result;
            }
        });
        foreach (var result in results.Where(result => learnsCosts || result.Cut.IsLimit))
            Learn(result, precision);
        return results;
    }

    /// <summary>Makes sure that there is a cost cut, even if no demand has been served yet.</summary>
    public void EnsureCostCut()
    {
        if (costCuts.Count == 0)
            costCuts.Add(flows[0].LeastCost());
    }

    /// <summary>The cost cuts that are highest at a demand, highest first.</summary>
    public GridCut[] Highest(Demand demand, int count) => [.. costCuts.OrderByDescending(cut => cut.At(demand)).Take(count)];

    public GridFlow Describe(int period, Dispatch dispatch)
    {
        var grid = Network.Grid;
        var computeMw = new double[grid.Buses.Count];
        foreach (var (node, mw) in Nodes.Zip(dispatch.DrawMw))
            computeMw[Network.IndexOf(day.Nodes[node].Bus!.Value)] += mw;
        return new(
            period,
            [
                .. grid.Buses.Select(
                    (bus, i) =>
                        new BusFlow(
                            bus.Id,
                            grid.BackgroundMw(bus, period),
                            computeMw[i],
                            dispatch.Prices[i],
                            double.RadiansToDegrees(dispatch.Angles[i]))),
            ],
            [
                .. grid.Generators.Zip(dispatch.OutputMw, (unit, mw) =>
                    new GeneratorFlow(unit.Row, unit.Bus, mw, unit.Cost.PerHour(mw) * day.Horizon.PeriodHours)),
            ],
            [
                .. grid.Lines.Select(
                    (line, i) =>
                        new LineFlow(
                            line.Row,
                            line.From,
                            line.To,
                            Network.FlowMw(i, dispatch.Angles),
                            double.IsFinite(line.RatingMw) ? line.RatingMw : null)),
            ]);
    }

    public void Dispose()
    {
        foreach (var flow in flows)
            flow.Dispose();
    }

    private void Learn(FlowResult result, double precision)
    {
        var value = result.Cut.At(result.Demand);
        var (cuts, margin) = result.Cut.IsLimit
            ? (limitCuts, LimitToleranceMw)
            : (costCuts, 1e-12 * Math.Abs(value) + (precision == OptimalPowerFlow.Exact ? 1e-3 : 1) * CutTolerance);
        if (cuts.All(cut => cut.At(result.Demand) < value - margin))
            cuts.Add(result.Cut);
    }
}
