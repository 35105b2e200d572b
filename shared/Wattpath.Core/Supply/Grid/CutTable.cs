using Wattpath.Core.Model;

namespace Wattpath.Core.Supply.Grids;

/// <summary>
/// The grid as the search sees it, laid out for vector loops. Each period has a row of linear functions of the nodes' power:
/// the cuts that are highest at a schedule, and then the bends of the first of them, which make it curve as the true cost does.
/// </summary>
internal sealed class CutTable
{
    /// <summary>Multiples of every vector width.</summary>
    public const int Cuts = 16, Width = Cuts + 8;

    private static readonly int[] Probes = [-3, -1, 1, 3];

    /// <param name="horizon">The periods.</param>
    /// <param name="grid">The grid.</param>
    /// <param name="powerMw">Where the table should be accurate.</param>
    /// <param name="stepsMw">By node on the grid, what a typical job adds.</param>
    /// <param name="cuts">Cost cuts, or limit cuts.</param>
    /// <param name="flows">By period, power flows near the schedule; none for limit cuts.</param>
    /// <param name="shiftMw">Gives what a site, the first argument, draws in a period on top of its deficit.</param>
    public CutTable(
        Horizon horizon,
        GridSupply grid,
        Func<int, int, double> powerMw,
        double[] stepsMw,
        IReadOnlyList<GridCut> cuts,
        FlowResult[] flows,
        Func<int, int, double> shiftMw)
    {
        var (periods, hours) = (horizon.Periods, horizon.PeriodHours);
        (Nodes, DayNodes) = (grid.Nodes.Length, grid.Nodes);
        Intercepts = new double[periods * Width];
        PerDeficitMw = new double[Intercepts.Length * Nodes];
        PerPowerMw = new double[PerDeficitMw.Length];
        for (var t = 0; t < periods; t++)
        {
            var (demand, near) = (grid.DemandOf(t, node => powerMw(node, t)), flows.ElementAtOrDefault(t) as Dispatch);

            // A node that curtails draws all of its power, and any other only its deficit.
            void Set(int node, int column, double slope, bool curtails)
            {
                (curtails && !grid.IsSite[node] ? PerPowerMw : PerDeficitMw)[(t * Nodes + node) * Width + column] = slope;
                Intercepts[t * Width + column] += grid.IsSite[node] ? slope * shiftMw(DayNodes[node], t) : 0;
            }
            Array.Fill(Intercepts, double.NegativeInfinity, t * Width, Cuts);
            foreach (var (j, cut) in Choose(near is null ? cuts : [.. cuts.Prepend(near.Cut)], demand, stepsMw, near is not null).Index())
            {
                var scale = cut.IsLimit ? 1 : hours;
                Intercepts[t * Width + j] = scale * cut.Intercept(demand.LoadFactor);
                for (var node = 0; node < Nodes; node++)
                {
                    var slope = cut.Slope(node, demand.CostPerMwh[node]);
                    Set(node, j, scale * slope, curtails: slope < 0);
                }
            }
            foreach (var (j, bend) in (near?.Bends ?? []).Take(Width - Cuts).Index())
            {
                for (var node = 0; node < Nodes; node++)
                {
                    var (slope, curtails) = (Math.Sqrt(hours / 2) * bend[node], near!.Cut.Slope(node, demand.CostPerMwh[node]) < 0);
                    Intercepts[t * Width + Cuts + j] -= slope * (curtails ? near.Demand.MostMw[node] : near.Demand.LeastMw[node]);
                    Set(node, Cuts + j, slope, curtails);
                }
            }
        }
    }

    public int Nodes { get; }

    /// <summary>The place of each among the day's nodes.</summary>
    public int[] DayNodes { get; }

    /// <summary>By period, then column.</summary>
    public double[] Intercepts { get; }

    /// <summary>By period, then node, then column.</summary>
    public double[] PerDeficitMw { get; }

    public double[] PerPowerMw { get; }

    /// <summary>
    /// The cuts that are highest at one point are often nearly the same. So this takes those that are highest a job or a few away,
    /// in each direction, before it fills up with the highest at the point itself.
    /// </summary>
    private static IEnumerable<GridCut> Choose(IReadOnlyList<GridCut> cuts, Demand demand, double[] stepsMw, bool keepsFirst)
    {
        if (cuts.Count <= Cuts)
            return cuts;
        double[] values = [.. cuts.Select(cut => cut.At(demand))];
        var around = new List<(int Cut, double GainPerJob)>();
        for (var node = 0; node < stepsMw.Length; node++)
        {
            foreach (var jobs in Probes)
            {
                var stepMw = Math.Max(jobs * stepsMw[node], -demand.LeastMw[node]);
                var (best, gain) = (0, 0.0);
                for (var j = 1; j < values.Length; j++)
                {
                    var above = values[j] - values[0] + stepMw * (cuts[j].PerMw[node] - cuts[0].PerMw[node]);
                    (best, gain) = above > gain ? (j, above) : (best, gain);
                }
                around.Add((best, gain / (jobs * jobs)));
            }
        }
        var highest = Enumerable.Range(0, values.Length).OrderByDescending(j => values[j]).Take(Cuts).ToArray();
        int[] chosen =
        [
            keepsFirst ? 0 : highest[0],
            .. highest[..4],
            .. around.OrderByDescending(probe => probe.GainPerJob).Select(probe => probe.Cut),
            .. highest,
        ];
        return chosen.Distinct().Take(Cuts).Select(j => cuts[j]);
    }
}
