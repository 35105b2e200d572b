using Wattpath.Core.Supply.Grids;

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

    /// <summary>By cell, whether its work sits at a kink of its supply cost, and so does not answer to a small change of price.</summary>
    private readonly bool[] isAtKink;

    /// <summary>By node: λ/f, raised while choices are soft so that a day with λ = 0 is smooth too.</summary>
    private readonly double[] curvature;

    private readonly GridSupply? supply;

    public CellPricing(PriceGrid grid, GridSupply? supply)
    {
        (this.grid, instance, this.supply) = (grid, grid.Instance, supply);
        mwPrice = [.. instance.Cells.Select(cell => cell.Site.CostPerMw)];
        (work, workPrice, isAtKink) = (new double[mwPrice.Length], new double[mwPrice.Length], new bool[mwPrice.Length]);
        curvature = new double[instance.Nodes];
        mixes = new CutMix[supply is null ? 0 : instance.Periods];
    }

    /// <summary>The cost of supply with no jobs, with the grid at the present blend of cuts.</summary>
    public double FixedCost => GridConstant + Enumerable.Range(0, work.Length).Sum(cell => SupplyCost(cell, 0));

    private double GridConstant => instance.Day.Horizon.PeriodHours * mixes.Sum(mix => mix.ConstantPerHour);

    /// <summary>What a unit of work costs in power beyond the renewables.</summary>
    public double SupplyPerWork(int cell) => mwPrice[cell] * instance.Cells[cell].Site.MwPerWork;

    public double PowerMw(int node, int period) =>
        instance.Cells[instance.CellAt(node, period)]
            .Site.PowerMw(grid.PastDone[instance.CellAt(node, period)] + work[instance.CellAt(node, period)]);

    public void Soften(double softness)
    {
        foreach (var (m, node) in instance.Day.Nodes.Index())
            curvature[m] = Math.Max(instance.Day.LatencyCostPerHour, softness / instance.Day.Horizon.PeriodHours) / node.WorkPerHour;
    }

    /// <summary>Forgets how the cuts were blended.</summary>
    public void Restart(Func<int, int, double> powerMw)
    {
        for (var t = 0; t < mixes.Length; t++)
            mixes[t] = new(supply!.Nodes.Length);
        RefreshCuts(powerMw);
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
                .Improve((pricePerMwh, drawMw) => Draw(period, prices, pricePerMwh, drawMw), tolerance / instance.Day.Horizon.PeriodHours);
            SetMwPrices(period, mixes[period].PricePerMwh);
            value = instance.Day.Horizon.PeriodHours * mixes[period].ConstantPerHour;
        }
        for (var node = 0; node < instance.Nodes; node++)
        {
            var index = instance.CellAt(node, period);
            var (slot, q) = (grid.SlotOf(instance.Cells[index]), curvature[node]);
            var topPrice = prices[(grid.Bands - 1) * grid.Slots + slot];
            work[index] = Work(index, topPrice, mwPrice[index], out isAtKink[index]);
            value += SupplyCost(index, work[index]);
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
        var floor = GridConstant;
        for (var index = 0; index < work.Length; index++)
        {
            ref readonly var cell = ref instance.Cells[index];
            var (slot, q, mu, price) = (grid.SlotOf(cell), instance.Day.LatencyCostPerHour * cell.HoursPerWork, workPrice[index], 0.0);
            double Net(double done) => SupplyCost(index, done) - mu * done;
            floor += Math.Min(Net(0), Math.Min(Net(RenewableWork(index)), Net(grid.FreeWork[index])));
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
                    - (isTop && isAtKink[index] ? 1 / (q * grid.Knots[^1]) : 0)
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
        return cell.Site.MwPerWork == 0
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

    private void Draw(int period, double[] prices, double[] pricePerMwh, double[] drawMw)
    {
        for (var i = 0; i < drawMw.Length; i++)
        {
            var index = instance.CellAt(supply!.Nodes[i], period);
            ref readonly var cell = ref instance.Cells[index];
            var price = cell.Site.CostPerMw + pricePerMwh[i] * instance.Day.Horizon.PeriodHours;
            drawMw[i] = cell.Site.DrawMw(
                grid.PastDone[index] + Work(index, prices[(grid.Bands - 1) * grid.Slots + grid.SlotOf(cell)], price, out _),
                price);
        }
    }

    private void SetMwPrices(int period, double[] pricePerMwh)
    {
        for (var i = 0; i < pricePerMwh.Length; i++)
        {
            var index = instance.CellAt(supply!.Nodes[i], period);
            mwPrice[index] = instance.Cells[index].Site.CostPerMw + pricePerMwh[i] * instance.Day.Horizon.PeriodHours;
        }
    }
}
