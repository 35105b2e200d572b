namespace Wattpath.Core.Supply.Sites;

/// <summary>What a relaxation lets a site do in one period. With only a power, it is a plain load.</summary>
/// <param name="PowerMw">Its power with no jobs.</param>
/// <param name="ExtraMw">The most that jobs could add.</param>
/// <param name="Earnings">What it is paid if it takes on all of that.</param>
/// <param name="BusPricePerMwh">What it pays the grid for its draw.</param>
internal readonly record struct SiteOffer(double PowerMw, double ExtraMw = 0, double Earnings = 0, double BusPricePerMwh = 0);

/// <summary>One way to run the battery through a period, with the period's cost per hour.</summary>
internal readonly record struct BatteryUse(double GainMw, double Cost, double ChargeMw, double DischargeMw);

/// <summary>
/// One period of a site, with its sources in order of price. A draw above a given peak pays the whole peak price, which leaves the least
/// cost over all peaks as it is.
/// </summary>
internal sealed class MeritOrder
{
    /// <summary>Two for each end of the battery's range, for rest, and for the end of each source.</summary>
    public const int MostUses = 16;

    private readonly (double Price, Kind Kind)[] sources;
    private readonly double loadMw, limitMw, freeMw, sellableMw, extraMw, batteryMw, efficiency, wear;

    /// <param name="site">The site.</param>
    /// <param name="period">One of its periods.</param>
    /// <param name="offer">Its load.</param>
    /// <param name="tie">A tiny price on drawing and discharging, so that of equal supplies the one with least of both is chosen.</param>
    public MeritOrder(Site site, int period, SiteOffer offer, double tie)
    {
        var (hours, sale, isPast) = (site.Horizon.PeriodHours, site.Sale(period), period < site.Storage.Past.Length);
        (extraMw, batteryMw) = isPast ? (0, 0) : (offer.ExtraMw, site.Battery.PowerMw);
        loadMw = site.Storage.LoadMw(period, offer.PowerMw) + extraMw;
        (efficiency, wear) = (site.Battery.Efficiency, site.Battery.WearPerMwh + tie);
        (freeMw, sellableMw) = (site.Node.RenewableMw[period] - sale.Mw, sale.Mw);
        limitMw = Math.Min(site.Connection.LimitMw[period], loadMw + batteryMw);

        // All that could be sold and all the work that is offered count as taken, so that giving them up is a source.
        FixedCost = -hours * sale.Mw * sale.PricePerMwh - (extraMw > 0 ? offer.Earnings : Math.Max(0, offer.Earnings));
        var price = site.CostPerMwh[period] + offer.BusPricePerMwh + tie;
        sources =
        [
            (0, Kind.Free), (sale.PricePerMwh, Kind.Sellable), (extraMw > 0 ? offer.Earnings / hours / extraMw : 0, Kind.Declined),
            (price, Kind.Draw), (price + site.Node.PeakPricePerMw / hours, Kind.AbovePeak),
        ];
        Array.Sort(sources);
    }

    private enum Kind { Free, Sellable, Declined, Draw, AbovePeak }

    public double FixedCost { get; }

    /// <summary>The most that it could want to draw.</summary>
    public double MostDrawMw => limitMw;

    /// <summary>Whether it may be paid to use power.</summary>
    public bool HasNegativePrice => sources[0].Price < 0;

    /// <summary>Lists the corners of its cost, which is convex in the battery's gain, from the least gain to the most.</summary>
    /// <param name="peakMw">The draw above which the peak price is due.</param>
    /// <param name="mayWaste">Whether to try charging and discharging at once, which only a negative price can repay.</param>
    /// <param name="uses">Room for <see cref="MostUses"/>.</param>
    public Span<BatteryUse> Corners(double peakMw, bool mayWaste, Span<BatteryUse> uses)
    {
        var (count, leastMw, sumMw) = (0, Math.Max(-batteryMw, -loadMw), -loadMw);
        var mostMw = Math.Clamp(freeMw + sellableMw + extraMw + limitMw - loadMw, leastMw, batteryMw);
        Add(leastMw, peakMw, mayWaste, uses, ref count);
        if (leastMw < 0 && mostMw > 0)
            Add(0, peakMw, mayWaste, uses, ref count);
        foreach (var (_, kind) in sources)
        {
            if (MwOf(kind, peakMw) is > 0 and var mw && (sumMw += mw) > leastMw && sumMw < mostMw)
                Add(sumMw, peakMw, mayWaste, uses, ref count);
        }
        Add(mostMw, peakMw, mayWaste, uses, ref count);
        return LowerHull(uses[..count]);
    }

    /// <summary>Its cheapest supply beside some use of the battery.</summary>
    public SiteFlow Supply(double peakMw, double chargeMw, double dischargeMw)
    {
        var (needMw, usedMw, soldMw) = (Math.Max(0, loadMw + chargeMw - dischargeMw), 0.0, sellableMw);
        var restMw = needMw;
        foreach (var (_, kind) in sources)
        {
            var mw = Math.Min(restMw, MwOf(kind, peakMw));
            restMw -= mw;
            usedMw += kind is Kind.Free or Kind.Sellable ? mw : 0;
            soldMw -= kind is Kind.Sellable ? mw : 0;
        }
        return new(Math.Max(0, needMw - usedMw), usedMw, soldMw, chargeMw, dischargeMw, 0);
    }

    private static Span<BatteryUse> LowerHull(Span<BatteryUse> uses)
    {
        var count = 0;
        foreach (var use in uses)
        {
            if (count > 0 && use.GainMw == uses[count - 1].GainMw)
                continue;
            for (; count > 1; count--)
            {
                ref readonly BatteryUse first = ref uses[count - 2], middle = ref uses[count - 1];
                if ((middle.Cost - first.Cost) * (use.GainMw - middle.GainMw) < (use.Cost - middle.Cost) * (middle.GainMw - first.GainMw))
                    break;
            }
            uses[count++] = use;
        }
        return uses[..count];
    }

    private static void Insert(BatteryUse use, Span<BatteryUse> uses, ref int count)
    {
        bool Follows(in BatteryUse other) => other.GainMw == use.GainMw ? other.Cost > use.Cost : other.GainMw > use.GainMw;
        var place = count++;
        for (; place > 0 && Follows(uses[place - 1]); place--)
            uses[place] = uses[place - 1];
        uses[place] = use;
    }

    /// <summary>Adds, in order of gain, the ways for the battery to take some power on balance.</summary>
    private void Add(double netMw, double peakMw, bool mayWaste, Span<BatteryUse> uses, ref int count)
    {
        var (cost, restMw) = (0.0, loadMw + netMw);
        foreach (var (price, kind) in sources)
        {
            var mw = double.MinNative(restMw, MwOf(kind, peakMw));
            (cost, restMw) = (cost + price * mw, restMw - mw);
        }
        BatteryUse Use(double charge, double discharge) => new(efficiency * charge - discharge, cost + wear * discharge, charge, discharge);
        Insert(Use(double.MaxNative(netMw, 0), double.MaxNative(-netMw, 0)), uses, ref count);
        if (mayWaste)
            Insert(Use((batteryMw + netMw) / 2, (batteryMw - netMw) / 2), uses, ref count);
    }

    private double MwOf(Kind kind, double peakMw) => kind switch
    {
        Kind.Free => freeMw,
        Kind.Sellable => sellableMw,
        Kind.Declined => extraMw,
        Kind.Draw => double.MinNative(limitMw, peakMw),
        _ => double.MaxNative(limitMw - peakMw, 0),
    };
}
