using Wattpath.Core.Supply;
using Wattpath.Core.Supply.Grids;
using Wattpath.Core.Supply.Sites;

namespace Wattpath.Core.Planning.Clusters.Bounding;

/// <summary>
/// The cells' side of the relaxation. A cell's supply costs slope × max(0, u − kink) for u running slots, which is never below
/// θ × (u − kink) for a θ from 0 to the slope. On a grid, the slope includes the bus price of a blend of cuts.
/// A site may have any θ, and its own program says what that leaves it.
/// </summary>
internal sealed class SupplyPricing
{
    private readonly ClusterSites sites;
    private readonly GridSupply? grid;
    private readonly SiteSupply supply;
    private readonly CutMix[] mixes;

    /// <summary>By cell, the price of 1 MW through the period.</summary>
    private readonly double[] mwPrice;

    /// <param name="sites">The cells.</param>
    /// <param name="day">The day's supply.</param>
    /// <param name="powerMw">Where the first blend of cuts should be accurate.</param>
    public SupplyPricing(ClusterSites sites, DaySupply day, Func<int, int, double> powerMw)
    {
        (this.sites, grid, supply, mwPrice) = (sites, day.Grid, day.Sites, [.. sites.Cells.Select(cell => cell.CostPerMw)]);
        mixes = [.. Enumerable.Range(0, grid is null ? 0 : sites.Periods).Select(_ => new CutMix(grid!.Nodes.Length))];
        Blend(day.OnGrid(powerMw), step: 0);
    }

    /// <summary>The cost of supply with no slot running, but for the sites', and of the past's latency and tail.</summary>
    public double FixedCost =>
        sites.PastCost
        + sites.Day.Horizon.PeriodHours * mixes.Sum(mix => mix.ConstantPerHour)
        + sites.Cells.Zip(mwPrice, (cell, price) => cell.IsOfSite ? 0 : price * cell.DrawMw(0, price)).Sum();

    /// <summary>What one more running slot costs beyond the kink.</summary>
    public double Slope(int cell) => mwPrice[cell] * sites.Cells[cell].MwPerWork;

    /// <summary>How many running slots cost nothing.</summary>
    public double Kink(int cell) => sites.Cells[cell].IsOfSite ? 0 : sites.Cells[cell].FreeWork(mwPrice[cell]);

    /// <summary>The blend's price at a site's bus, if it has one.</summary>
    public double BusPrice(int node, int period) => supply.ByNode[node]!.GridNode is >= 0 and var i ? mixes[period].PricePerMwh[i] : 0;

    /// <summary>The sites' least cost, less what they earn at θ for the slots that jobs could run beside those of the past.</summary>
    public double SiteFloor(Func<int, double> pricePerSlot) => supply.Floor((node, t) =>
    {
        var index = sites.CellAt(node, t);
        var (cell, free) = (sites.Cells[index], Math.Max(0, sites.History.FreeSlots[index]));
        return new(cell.PowerMw(sites.History.RunningSlots[index]), cell.MwPerWork * free, pricePerSlot(index) * free, BusPrice(node, t));
    });

    /// <summary>Moves each period's blend towards the cuts that are highest at some power.</summary>
    /// <param name="powerMw">Gives the power of a node, the first argument, in a period; and of a site, its draw.</param>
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
                    drawMw[i] = cell.IsOfSite ? supply.GuideOf(node).Answer(t, pricePerMwh[i]).DrawMw
                        : pricePerMwh[i] + demand.CostPerMwh[i] < 0 ? mw
                        : Math.Max(0, mw - cell.RenewableMw);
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
