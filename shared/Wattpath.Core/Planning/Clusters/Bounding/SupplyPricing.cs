using Wattpath.Core.Supply.Grids;

namespace Wattpath.Core.Planning.Clusters.Bounding;

/// <summary>
/// The cells' side of the relaxation. A cell's supply costs slope × max(0, u − kink) for u running slots, which is never below
/// θ × (u − kink) for a θ from 0 to the slope. On a grid, the slope includes the bus price of a blend of cuts.
/// </summary>
internal sealed class SupplyPricing
{
    private readonly ClusterSites sites;
    private readonly GridSupply? grid;
    private readonly CutMix[] mixes;

    /// <summary>By cell, the price of 1 MW through the period.</summary>
    private readonly double[] mwPrice;

    /// <param name="sites">The cells.</param>
    /// <param name="grid">The grid, if there is one.</param>
    /// <param name="powerMw">Where the first blend of cuts should be accurate.</param>
    public SupplyPricing(ClusterSites sites, GridSupply? grid, Func<int, int, double> powerMw)
    {
        (this.sites, this.grid, mwPrice) = (sites, grid, [.. sites.Cells.Select(cell => cell.CostPerMw)]);
        mixes = [.. Enumerable.Range(0, grid is null ? 0 : sites.Periods).Select(_ => new CutMix(grid!.Nodes.Length))];
        Blend(powerMw, step: 0);
    }

    /// <summary>The cost of supply with no slot running, and of the past's latency and tail.</summary>
    public double FixedCost =>
        sites.PastCost
        + sites.Day.Horizon.PeriodHours * mixes.Sum(mix => mix.ConstantPerHour)
        + sites.Cells.Zip(mwPrice, (cell, price) => price * cell.DrawMw(0, price)).Sum();

    /// <summary>What one more running slot costs beyond the kink.</summary>
    public double Slope(int cell) => mwPrice[cell] * sites.Cells[cell].MwPerWork;

    /// <summary>How many running slots cost nothing.</summary>
    public double Kink(int cell) => sites.Cells[cell].FreeWork(mwPrice[cell]);

    /// <summary>Moves each period's blend towards the cuts that are highest at some power.</summary>
    /// <param name="powerMw">Gives the power of a node, the first argument, in a period.</param>
    /// <param name="step">The change of price, as a share of the price, to which a node is taken to answer with all its power.</param>
    public void Blend(Func<int, int, double> powerMw, double step)
    {
        foreach (var (t, mix) in mixes.Index())
        {
            var demand = grid!.DemandOf(t, node => powerMw(node, t));
            mix.Refresh(grid, demand);
            double[] before = [.. mix.PricePerMwh];
            var scale = 1 + before.Zip(demand.CostPerMwh, (bus, own) => Math.Abs(bus + own)).DefaultIfEmpty().Max();
            void Draw(double[] pricePerMwh, double[] drawMw)
            {
                foreach (var (i, node) in grid.Nodes.Index())
                {
                    var (cell, slots) = (sites.Cells[sites.CellAt(node, t)], sites.Day.Nodes[node].Slots!.Value);
                    var mw = demand.MostMw[i] - cell.MwPerWork * slots * (pricePerMwh[i] - before[i]) / (step * scale);
                    mw = Math.Clamp(mw, cell.IdleMw, Math.Max(demand.MostMw[i], cell.PowerMw(slots)));
                    drawMw[i] = pricePerMwh[i] + demand.CostPerMwh[i] < 0 ? mw : Math.Max(0, mw - cell.RenewableMw);
                }
            }
            if (step > 0)
                mix.Improve(Draw, tolerance: 1e-9 * scale * demand.MostMw.Sum());
            foreach (var (i, node) in grid.Nodes.Index())
            {
                var cell = sites.CellAt(node, t);
                mwPrice[cell] = sites.Cells[cell].CostPerMw + sites.Day.Horizon.PeriodHours * mix.PricePerMwh[i];
            }
        }
    }
}
