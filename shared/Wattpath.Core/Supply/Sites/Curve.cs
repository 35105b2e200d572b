namespace Wattpath.Core.Supply.Sites;

/// <summary>Power that a source gives as the price rises from one figure to another, evenly; or all at once if they are equal.</summary>
internal readonly record struct Ramp(double Mw, double From, double To)
{
    public double Below(double price) => price <= From ? 0 : UpTo(price);

    public double UpTo(double price) => price >= To ? Mw : price <= From ? 0 : Mw * (price - From) / (To - From);
}

/// <summary>A convex cost of power in one period, held as its marginal price: a line through points that never falls.</summary>
internal sealed class Curve
{
    private Point[] points = [];
    private int count;

    /// <summary>Makes it the cheapest use of some sources, on top of what is there at any price.</summary>
    public void Set(double leastMw, ReadOnlySpan<Ramp> ramps)
    {
        Span<double> prices = stackalloc double[2 * ramps.Length];
        var priceCount = 0;
        foreach (var ramp in ramps)
        {
            if (ramp.Mw > 0)
                (prices[priceCount++], prices[priceCount++]) = (ramp.From, ramp.To);
        }
        prices[..priceCount].Sort();
        count = 0;
        Add(leastMw, prices[0]);
        for (var i = 0; i < priceCount; i++)
        {
            if (i > 0 && prices[i] == prices[i - 1])
                continue;
            var (below, upTo) = (leastMw, leastMw);
            foreach (var ramp in ramps)
                (below, upTo) = (below + ramp.Below(prices[i]), upTo + ramp.UpTo(prices[i]));
            Add(below, prices[i]);
            Add(upTo, prices[i]);
        }
    }

    /// <summary>The cost of an hour, but for a constant. Past its end, the last price goes on.</summary>
    public double CostAt(double mw)
    {
        var i = Reaching(mw);
        ref readonly var from = ref points[Math.Max(0, i - 1)];
        return from.Cost + (mw - from.Mw) * (from.Price + PriceAt(i, mw)) / 2;
    }

    /// <summary>The lowest price at which it gives some power.</summary>
    public double PriceAt(double mw) => PriceAt(Reaching(mw), mw);

    /// <summary>Where it meets a demand that pays price − fall × MW, and how steep it is there. The fall is above 0.</summary>
    public (double Mw, double Price, double Rise) Meet(double price, double fall)
    {
        var i = 0;
        while (i < count && points[i].Price + fall * points[i].Mw < price)
            i++;
        var (from, to) = (points[Math.Max(0, i - 1)], points[Math.Min(i, count - 1)]);
        if (to.Mw == from.Mw)
            return (to.Mw, price - fall * to.Mw, double.PositiveInfinity);
        var rise = (to.Price - from.Price) / (to.Mw - from.Mw);
        var mw = from.Mw + (price - fall * from.Mw - from.Price) / (rise + fall);
        return (mw, price - fall * mw, rise);
    }

    /// <summary>The first point with at least some power, or the count.</summary>
    private int Reaching(double mw)
    {
        var i = 0;
        while (i < count && points[i].Mw < mw)
            i++;
        return i;
    }

    private double PriceAt(int reaching, double mw)
    {
        if (reaching == 0 || reaching == count)
            return points[Math.Max(0, reaching - 1)].Price;
        ref readonly Point from = ref points[reaching - 1], to = ref points[reaching];
        return from.Price + (to.Price - from.Price) * (mw - from.Mw) / (to.Mw - from.Mw);
    }

    private void Add(double mw, double price)
    {
        var last = count == 0 ? new(mw, price, 0) : points[count - 1];
        if (count > 0 && mw <= last.Mw && price == last.Price)
            return;
        if (count == points.Length)
            Array.Resize(ref points, count + 4);
        mw = Math.Max(mw, last.Mw);
        points[count++] = new(mw, price, last.Cost + (mw - last.Mw) * (price + last.Price) / 2);
    }

    private readonly record struct Point(double Mw, double Price, double Cost);
}
