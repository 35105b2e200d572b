namespace Wattpath.Core.Supply.Sites;

/// <summary>
/// The linear program of one site alone, as <see cref="SiteRows"/> states it. For a given peak it is a chain, which dynamic programming
/// solves exactly in one pass; and the cost is convex in the peak. That takes a small part of a simplex method's time.
/// </summary>
internal sealed class SiteProgram
{
    /// <summary>What a pass takes for each period.</summary>
    private const double SecondsPerPeriod = 1.5e-7;

    /// <summary>Enough to find the peak to its last digits.</summary>
    private const int PeakPasses = 70;

    private const int RoughPasses = 11;

    private readonly Site site;
    private readonly MeritOrder[] periods;
    private readonly Reservoir reservoir;
    private readonly double hours, tie;
    private readonly bool mayWaste;

    private SiteProgram(Site site, Func<int, SiteOffer> offer, double tie)
    {
        (this.site, this.tie, hours) = (site, tie, site.Horizon.PeriodHours);
        periods = [.. Enumerable.Range(0, site.Horizon.Periods).Select(t => new MeritOrder(site, t, offer(t), tie))];
        reservoir = new(periods.Length, site.Battery.EnergyMwh / hours);
        mayWaste = site.Battery.Efficiency < 1 && Array.Exists(periods, period => period.HasNegativePrice);
    }

    /// <summary>An estimate of what a solve takes that is the same in every run.</summary>
    public static double SecondsFor(Site site) =>
        SecondsPerPeriod * site.Horizon.Periods * (site.Node.PeakPricePerMw > 0 ? PeakPasses : 5);

    /// <summary>The cheapest supply of a load that the site's connection allows.</summary>
    /// <param name="site">The site.</param>
    /// <param name="powerMw">By period.</param>
    /// <param name="isRough">Whether the peak need only be right to a few parts in a thousand, as for a load that is a guess.</param>
    public static SiteFlow[] Solve(Site site, double[] powerMw, bool isRough = false)
    {
        var program = new SiteProgram(site, t => new(powerMw[t]), 1e-9 * site.PriceScale);
        return site.Settle(program.Flows(program.BestPeakMw(isRough)));
    }

    /// <summary>The least, over all loads that are offered, of the site's cost less its earnings: its part of a bound.</summary>
    public static double Floor(Site site, Func<int, SiteOffer> offer)
    {
        var program = new SiteProgram(site, offer, tie: 0);
        return program.CostAt(program.BestPeakMw()) + program.periods.Sum(period => period.FixedCost) + site.PastWearCost;
    }

    /// <summary>By golden section.</summary>
    private double BestPeakMw(bool isRough = false)
    {
        const double Golden = 0.3819660112501051;
        var (low, high) = (site.PeakSoFarMw, periods.Max(period => period.MostDrawMw));
        if (site.Node.PeakPricePerMw == 0 || low >= high)
            return low;
        if (isRough && CostAt(low) <= CostAt(low + 1e-3 * (high - low)))
            return low;
        var best = low + Golden * (high - low);
        var least = CostAt(best);
        for (var pass = 0; pass < (isRough ? RoughPasses : PeakPasses); pass++)
        {
            var trial = best + Golden * (high - best > best - low ? high - best : low - best);
            var cost = CostAt(trial);
            (low, high) = (cost < least) == (trial > best) ? (Math.Min(best, trial), high) : (low, Math.Max(best, trial));
            (best, least) = cost < least ? (trial, cost) : (best, least);
        }
        return CostAt(site.PeakSoFarMw) <= least ? site.PeakSoFarMw : best;
    }

    private double CostAt(double peakMw)
    {
        Span<BatteryUse> uses = stackalloc BatteryUse[MeritOrder.MostUses];
        reservoir.Restart(site.Storage.OpenMwh / hours);
        for (var t = 0; t < periods.Length; t++)
            reservoir.Add(t, periods[t].Corners(peakMw, mayWaste, uses), t == periods.Length - 1 ? site.Connection.EndMwh / hours : 0);
        reservoir.Finish(tie / 2);
        return hours * reservoir.Cost + site.Node.PeakPricePerMw * (peakMw - site.PeakSoFarMw);
    }

    private SiteFlow[] Flows(double peakMw)
    {
        CostAt(peakMw);
        var (flows, uses) = (new SiteFlow[periods.Length], new BatteryUse[MeritOrder.MostUses]);
        for (var t = 0; t < flows.Length; t++)
        {
            var corners = periods[t].Corners(peakMw, mayWaste, uses);
            var next = Math.Min(1, corners.Length - 1);
            while (next < corners.Length - 1 && corners[next].GainMw < reservoir.Gains[t])
                next++;
            var (from, to) = (corners[Math.Max(0, next - 1)], corners[next]);
            var share = next == 0 ? 0 : Math.Clamp((reservoir.Gains[t] - from.GainMw) / (to.GainMw - from.GainMw), 0, 1);
            var chargeMw = double.Lerp(from.ChargeMw, to.ChargeMw, share);
            flows[t] = periods[t].Supply(peakMw, chargeMw, double.Lerp(from.DischargeMw, to.DischargeMw, share));
        }
        return flows;
    }
}
