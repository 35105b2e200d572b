using Wattpath.Core.Supply;
using Wattpath.Core.Supply.Grids;
using Wattpath.Core.Supply.Sites;

namespace Wattpath.Core.Planning.Queues.Bounding;

/// <summary>
/// The cells' side of the relaxation: at given prices, each cell picks how many jobs of each size to process.
/// With N(s) of at least size s, they wait at least ∫ N(s)² ds / 2f inside the period, as when the shortest goes first,
/// and their work is W = ∫ N(s) ds.
/// </summary>
internal sealed class CellPricing
{
    private readonly PriceGrid grid;
    private readonly Instance instance;
    private readonly CutMix[] mixes;

    /// <summary>By cell: the price of 1 MW through the period, the work that it takes on, and the price μ of that work.</summary>
    private readonly double[] mwPrice, work, workPrice;

    /// <summary>By cell, how far its supply cost keeps its work from answering to a small change of price: 1 at a kink.</summary>
    private readonly double[] rigidity;

    /// <summary>By cell of a site, the price of a MWh on its curve at the work that it takes on.</summary>
    private readonly double[] sitePrice;

    /// <summary>By node: λ/f, raised while choices are soft so that a day with λ = 0 is smooth too.</summary>
    private readonly double[] curvature;

    private readonly GridSupply? supply;
    private readonly SiteSupply sites;
    private readonly double hours;

    public CellPricing(PriceGrid grid, DaySupply day)
    {
        (this.grid, instance, supply, sites, hours) = (grid, grid.Instance, day.Grid, day.Sites, grid.Instance.Day.Horizon.PeriodHours);
        mwPrice = [.. instance.Cells.Select(cell => cell.Site.CostPerMw)];
        (work, workPrice, rigidity) = (new double[mwPrice.Length], new double[mwPrice.Length], new double[mwPrice.Length]);
        sitePrice = new double[sites.All.Length == 0 ? 0 : mwPrice.Length];
        curvature = new double[instance.Nodes];
        mixes = new CutMix[supply is null ? 0 : instance.Periods];
    }

    /// <summary>
    /// With the grid at the present blend of cuts, supply costs at least this, and <see cref="SupplyPerWork"/> for the jobs' work.
    /// </summary>
    public double FixedCost =>
        GridConstant + PlainCells.Sum(cell => SupplyCost(cell, 0)) + SiteFloor(SupplyPerWork);

    private IEnumerable<int> PlainCells => Enumerable.Range(0, work.Length).Where(cell => !instance.Cells[cell].Site.IsOfSite);

    private double GridConstant => hours * mixes.Sum(mix => mix.ConstantPerHour);

    /// <summary>What a unit of work costs in power beyond the renewables.</summary>
    public double SupplyPerWork(int cell) =>
        (instance.Cells[cell].Site.IsOfSite ? hours * sitePrice[cell] : mwPrice[cell]) * instance.Cells[cell].Site.MwPerWork;

    public double PowerMw(int node, int period) =>
        instance.Cells[instance.CellAt(node, period)]
            .Site.PowerMw(grid.PastDone[instance.CellAt(node, period)] + work[instance.CellAt(node, period)]);

    /// <summary>The same as the grid sees it.</summary>
    public double GridMw(int node, int period) => sites.ByNode[node] is null ? PowerMw(node, period) : sites.GuideOf(node).DrawMw[period];

    /// <summary>Has the sites' guides take a step towards the work that the cells last chose.</summary>
    public void FollowSites() => sites.Follow(PowerMw, BusPrice, new(Firmness: 1, PeakFirmness: 2));

    public void Soften(double softness)
    {
        foreach (var (m, node) in instance.Day.Nodes.Index())
            curvature[m] = Math.Max(instance.Day.LatencyCostPerHour, softness / hours) / node.WorkPerHour;
    }

    /// <summary>Forgets how the cuts were blended.</summary>
    public void Restart(Func<int, int, double> powerMw, Func<int, int, double> gridMw)
    {
        foreach (var (node, t) in sites.All.SelectMany(_ => Enumerable.Range(0, instance.Periods), (site, t) => (site.Index, t)))
            sitePrice[instance.CellAt(node, t)] = sites.GuideOf(node).Curves[t].PriceAt(powerMw(node, t));
        for (var t = 0; t < mixes.Length; t++)
            mixes[t] = new(supply!.Nodes.Length);
        RefreshCuts(gridMw);
    }

    /// <summary>Takes up the cuts that are highest at some power.</summary>
    public void RefreshCuts(Func<int, int, double> powerMw)
    {
        foreach (var (t, mix) in mixes.Index())
        {
            mix.Refresh(supply!, supply!.DemandOf(t, node => powerMw(node, t)));
            SetMwPrices(t, mix.PricePerMwh);
        }
    }

    /// <summary>The cells' least cost in a period, less what they earn. Subtracts their demand for jobs from the gradient.</summary>
    public double Choose(int period, double[] prices, double[] gradient, double tolerance)
    {
        var value = 0.0;
        if (supply is not null)
        {
            mixes[period]
                .Improve((pricePerMwh, drawMw) => Draw(period, prices, pricePerMwh, drawMw), tolerance / hours);
            SetMwPrices(period, mixes[period].PricePerMwh);
            value = hours * mixes[period].ConstantPerHour;
        }
        for (var node = 0; node < instance.Nodes; node++)
        {
            var index = instance.CellAt(node, period);
            var (slot, q) = (grid.SlotOf(instance.Cells[index]), curvature[node]);
            var topPrice = prices[(grid.Bands - 1) * grid.Slots + slot];
            if (instance.Cells[index].Site.IsOfSite)
            {
                value += ChooseAtSite(index, topPrice);
            }
            else
            {
                work[index] = Work(index, topPrice, mwPrice[index], out var isKink);
                (rigidity[index], value) = (isKink ? 1 : 0, value + SupplyCost(index, work[index]));
            }
            if (grid.FreeWork[index] == 0)
                continue;
            workPrice[index] = (topPrice - q * work[index]) / grid.Knots[^1];
            for (var band = 0; band < grid.Bands; band++)
            {
                var slope = Slope(prices, band, slot);
                var count = (slope - workPrice[index]) / q;
                value += grid.Width(band) * count * (q * count / 2 - slope);
                gradient[band * grid.Slots + slot] -= count;
                if (band > 0)
                    gradient[(band - 1) * grid.Slots + slot] += count;
            }
        }
        return value;
    }

    /// <summary>
    /// The cells' part of the bound, after a <see cref="Choose"/> at these prices. It holds for any μ and N, since N² / 2 lies above its
    /// tangent. The jobs must pay the slopes μ + λN/f, which it writes to <paramref name="truePrices"/>.
    /// </summary>
    public double Floor(double[] prices, double[] truePrices)
    {
        var floor = GridConstant + SiteFloor(cell => workPrice[cell]);
        for (var index = 0; index < work.Length; index++)
        {
            ref readonly var cell = ref instance.Cells[index];
            var (slot, q, mu, price) = (grid.SlotOf(cell), instance.Day.LatencyCostPerHour * cell.HoursPerWork, workPrice[index], 0.0);
            double Net(double done) => SupplyCost(index, done) - mu * done;
            floor += cell.Site.IsOfSite ? 0 : Math.Min(Net(0), Math.Min(Net(RenewableWork(index)), Net(grid.FreeWork[index])));
            for (var band = 0; band < grid.Bands && grid.FreeWork[index] > 0; band++)
            {
                var count = (Slope(prices, band, slot) - mu) / curvature[cell.Node];
                floor -= grid.Width(band) * q * count * count / 2;
                truePrices[band * grid.Slots + slot] = price += grid.Width(band) * (mu + q * count);
            }
        }
        return floor;
    }

    /// <summary>
    /// Solves a period's part of (C + D) x = vector in place. C is the cells' own Hessian, which ties each knot to its neighbours,
    /// and D is a diagonal for the jobs'.
    /// </summary>
    public void Precondition(int period, double[] vector, double[] diagonal)
    {
        Span<double> carry = stackalloc double[grid.Bands];
        for (var node = 0; node < instance.Nodes; node++)
        {
            var index = instance.CellAt(node, period);
            var (slot, q, before) = (grid.SlotOf(instance.Cells[index]), curvature[node], 0.0);
            for (var knot = 0; knot < grid.Bands; knot++)
            {
                var (at, isTop) = (knot * grid.Slots + slot, knot == grid.Bands - 1);
                var (below, above) = (1 / (q * grid.Width(knot)), isTop ? 0 : 1 / (q * grid.Width(knot + 1)));
                var pivot =
                    diagonal[at]
                    + below
                    + above
                    - (isTop ? rigidity[index] / (q * grid.Knots[^1]) : 0)
                    - (knot == 0 ? 0 : below * carry[knot - 1]);
                (carry[knot], vector[at]) = (above / pivot, before = (vector[at] + below * before) / pivot);
            }
            for (var knot = grid.Bands - 2; knot >= 0; knot--)
                vector[knot * grid.Slots + slot] += carry[knot] * vector[(knot + 1) * grid.Slots + slot];
        }
    }

    private double Slope(double[] prices, int band, int slot) =>
        (prices[band * grid.Slots + slot] - (band == 0 ? 0 : prices[(band - 1) * grid.Slots + slot])) / grid.Width(band);

    private double SupplyCost(int index, double done) =>
        mwPrice[index] * instance.Cells[index].Site.DrawMw(grid.PastDone[index] + done, mwPrice[index]);

    /// <summary>The work that spare renewable power covers.</summary>
    public double RenewableWork(int index)
    {
        ref readonly var cell = ref instance.Cells[index];
        return cell.Site.MwPerWork == 0 || cell.Site.IsOfSite
            ? 0
            : Math.Clamp((cell.Site.RenewableMw - cell.Site.PowerMw(grid.PastDone[index])) / cell.Site.MwPerWork, 0, grid.FreeWork[index]);
    }

    /// <summary>The W that minimises supply(W) + (qW²/2 − topPrice × W) / topKnot, which is what is left once N is chosen.</summary>
    private double Work(int index, double topPrice, double pricePerMw, out bool isKink)
    {
        ref readonly var cell = ref instance.Cells[index];
        var (q, kink) = (curvature[cell.Node], pricePerMw < 0 ? 0 : RenewableWork(index));
        var (ifFree, ifPaid) = (topPrice / q, (topPrice - pricePerMw * cell.Site.MwPerWork * grid.Knots[^1]) / q);
        var done = ifPaid > kink ? Math.Min(ifPaid, grid.FreeWork[index]) : Math.Clamp(ifFree, 0, kink);
        isKink = done != ifPaid && done != ifFree;
        return done;
    }

    /// <summary>The same on a site's curve. Returns the cost, with what the site's answer to its bus's price gains.</summary>
    private double ChooseAtSite(int index, double topPrice)
    {
        ref readonly var cell = ref instance.Cells[index];
        var (guide, q, perWork) = (sites.GuideOf(cell.Node), curvature[cell.Node], cell.Site.MwPerWork);
        var (curve, pastMw, free) = (guide.Curves[cell.Period], cell.Site.PowerMw(grid.PastDone[index]), grid.FreeWork[index]);
        var (wanted, rise, fall) = (topPrice / q, 0.0, q / (grid.Knots[^1] * hours * perWork * perWork));
        if (perWork > 0)
        {
            (var mw, sitePrice[index], rise) = curve.Meet(topPrice / (grid.Knots[^1] * hours * perWork) + fall * pastMw, fall);
            wanted = (mw - pastMw) / perWork;
        }
        work[index] = Math.Clamp(wanted, 0, free);
        rigidity[index] = work[index] != wanted ? 1 : rise == 0 ? 0 : 1 / (1 + fall / rise);
        if (work[index] != wanted)
            sitePrice[index] = curve.PriceAt(pastMw + perWork * work[index]);
        return hours * (curve.CostAt(pastMw + perWork * work[index]) + guide.Answer(cell.Period, BusPrice(cell.Node, cell.Period)).Cost);
    }

    private double BusPrice(int node, int period) => sites.ByNode[node]!.GridNode is >= 0 and var i ? mixes[period].PricePerMwh[i] : 0;

    /// <summary>The sites' least cost, less what they earn at some price for each cell's work.</summary>
    private double SiteFloor(Func<int, double> pricePerWork) => sites.Floor((node, t) =>
    {
        var index = instance.CellAt(node, t);
        var (cell, free) = (instance.Cells[index].Site, grid.FreeWork[index]);
        return new(cell.PowerMw(grid.PastDone[index]), cell.MwPerWork * free, pricePerWork(index) * free, BusPrice(node, t));
    });

    private void Draw(int period, double[] prices, double[] pricePerMwh, double[] drawMw)
    {
        for (var i = 0; i < drawMw.Length; i++)
        {
            var index = instance.CellAt(supply!.Nodes[i], period);
            ref readonly var cell = ref instance.Cells[index];
            var price = cell.Site.CostPerMw + pricePerMwh[i] * hours;
            var topPrice = prices[(grid.Bands - 1) * grid.Slots + grid.SlotOf(cell)];
            drawMw[i] = cell.Site.IsOfSite
                ? sites.GuideOf(cell.Node).Answer(period, pricePerMwh[i]).DrawMw
                : cell.Site.DrawMw(grid.PastDone[index] + Work(index, topPrice, price, out _), price);
        }
    }

    private void SetMwPrices(int period, double[] pricePerMwh)
    {
        for (var i = 0; i < pricePerMwh.Length; i++)
        {
            var index = instance.CellAt(supply!.Nodes[i], period);
            mwPrice[index] = instance.Cells[index].Site.CostPerMw + pricePerMwh[i] * hours;
        }
    }
}
