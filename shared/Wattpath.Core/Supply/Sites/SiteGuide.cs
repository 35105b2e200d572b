using Wattpath.Core.Model;
using Wattpath.Core.Numerics;

namespace Wattpath.Core.Supply.Sites;

/// <summary>
/// A site's cost as the search and the relaxations see it: a curve for each period. The battery and the peak tie the periods together,
/// so they are split off as in the alternating direction method of multipliers. A period pays a price v for stored energy and ρ for
/// its draw, and a square for straying from an agreed use of the battery and an agreed peak. Following a load moves all four towards
/// the optimum's. What comes from here only steers, so a poor curve costs time and never accuracy.
/// </summary>
internal sealed class SiteGuide
{
    private const int Ramps = 7;

    private readonly Site site;
    private readonly Battery battery;
    private readonly int periods, firstOpen;

    /// <summary>By period: v, the agreed gain of the battery in MW, and ρ.</summary>
    private readonly double[] storedPrice, agreedGainMw, peakPrice;

    /// <summary>About what a MWh costs the site, with the grid.</summary>
    private readonly double priceScale;
    private double agreedPeakMw, peakStiffness;

    public SiteGuide(Site site, double[] powerMw, Func<int, double> busPrice)
    {
        (this.site, battery, periods, firstOpen) = (site, site.Battery, site.Horizon.Periods, site.Storage.Past.Length);
        (storedPrice, agreedGainMw, peakPrice) = (new double[periods], new double[periods], new double[periods]);
        (DrawMw, BusPricePerMwh) = (new double[periods], [.. Enumerable.Range(0, periods).Select(busPrice)]);
        Curves = Array.ConvertAll(powerMw, _ => new Curve());
        priceScale = site.PriceScale + BusPricePerMwh.Average(Math.Abs);
        Array.Fill(storedPrice, Math.Max(0, site.CostPerMwh.Average() + BusPricePerMwh.Average()));
        agreedPeakMw = Math.Max(site.PeakSoFarMw, powerMw.Average());
        Redraw(GuideStep.First);
    }

    /// <summary>By period.</summary>
    public Curve[] Curves { get; }

    /// <summary>By period, the draw at the load that it last followed.</summary>
    public double[] DrawMw { get; }

    /// <summary>By period, what the curves take the grid to charge.</summary>
    public double[] BusPricePerMwh { get; }

    /// <summary>What a MWh gets dearer by, for each MW that a period strays.</summary>
    public double Stiffness { get; private set; }

    /// <summary>Takes one step towards the prices that suit a load.</summary>
    /// <param name="powerMw">By period.</param>
    /// <param name="busPrice">Gives a period's new price on the grid.</param>
    /// <param name="step">How far to go.</param>
    public void Follow(double[] powerMw, Func<int, double> busPrice, GuideStep step)
    {
        var gainMw = new double[periods];
        for (var t = 0; t < periods; t++)
        {
            (DrawMw[t], gainMw[t]) = Split(t, powerMw[t]);
            BusPricePerMwh[t] = busPrice(t);
        }
        if (battery.PowerMw > 0)
            AgreeOnBattery(gainMw, Math.Min(1, step.Give / step.Firmness));
        if (site.Node.PeakPricePerMw > 0)
            AgreeOnPeak(Math.Min(1, step.Give / step.PeakFirmness));
        Redraw(step);
    }

    /// <summary>
    /// Stands for the site while the grid's prices are being found: its draw gives way a little to a price other than that of its curve.
    /// The cost is for an hour, on top of the curve's.
    /// </summary>
    public (double DrawMw, double Cost) Answer(int period, double busPricePerMwh)
    {
        var rise = busPricePerMwh - BusPricePerMwh[period];
        return (DrawMw[period] - rise / Stiffness, rise * (DrawMw[period] - rise / Stiffness / 2));
    }

    private void Redraw(GuideStep step)
    {
        var peakShare = site.Node.PeakPricePerMw > 0 ? site.Node.PeakPricePerMw / site.Horizon.LengthHours : priceScale;
        Stiffness = step.Firmness * priceScale / site.Connection.ScaleMw;
        peakStiffness = step.PeakFirmness * peakShare / site.Connection.ScaleMw;
        Span<Ramp> ramps = stackalloc Ramp[Ramps];
        for (var t = 0; t < periods; t++)
            Curves[t].Set(Sources(t, ramps), ramps);
    }

    /// <summary>Lists a period's sources: drawing, renewables, charging less, discharging. Returns the power with none.</summary>
    private double Sources(int t, Span<Ramp> ramps)
    {
        // The draw costs ρ + stiffness × (draw − agreed peak) more, but never less than 0 or more than the whole peak price.
        var (price, mostMw) = (site.CostPerMwh[t] + BusPricePerMwh[t], Math.Min(site.Connection.LimitMw[t], 2 * site.Connection.ScaleMw));
        var (footMw, steepest) = (agreedPeakMw - peakPrice[t] / peakStiffness, site.Node.PeakPricePerMw / site.Horizon.PeriodHours);
        var (fromMw, toMw) = (Math.Clamp(footMw, 0, mostMw), Math.Clamp(footMw + steepest / peakStiffness, 0, mostMw));
        ramps[0] = new(fromMw, price, price);
        ramps[1] = new(toMw - fromMw, price + peakStiffness * (fromMw - footMw), price + peakStiffness * (toMw - footMw));
        ramps[2] = new(mostMw - toMw, price + steepest, price + steepest);

        var sale = site.Sale(t);
        ramps[3] = new(site.Node.RenewableMw[t] - sale.Mw, 0, 0);
        ramps[4] = new(sale.Mw, sale.PricePerMwh, sale.PricePerMwh);

        // A gain e of the battery is worth v − stiffness × (e − agreed gain) at the margin.
        var (mw, worth, kept) = (t < firstOpen ? 0 : battery.PowerMw, storedPrice[t] + Stiffness * agreedGainMw[t], battery.Efficiency);
        ramps[5] = new(mw, kept * (worth - Stiffness * kept * mw), kept * worth);
        ramps[6] = new(mw, worth + battery.WearPerMwh, worth + battery.WearPerMwh + Stiffness * mw);
        return t < firstOpen ? site.Storage.Past[t].DischargeMw - site.Storage.Past[t].ChargeMw : -mw;
    }

    /// <summary>The draw, and the battery's gain, with which a period's curve supplies some power.</summary>
    private (double DrawMw, double GainMw) Split(int t, double powerMw)
    {
        Span<Ramp> ramps = stackalloc Ramp[Ramps];
        var (leastMw, price) = (Sources(t, ramps), Curves[t].PriceAt(powerMw));
        var (unchargedMw, dischargeMw) = (ramps[5].UpTo(price), ramps[6].UpTo(price));
        var restMw = powerMw - leastMw - unchargedMw - dischargeMw - ramps[3].UpTo(price) - ramps[4].UpTo(price);
        var drawMw = Math.Max(restMw, ramps[0].Below(price) + ramps[1].Below(price) + ramps[2].Below(price));
        return (drawMw, battery.Efficiency * (ramps[5].Mw - unchargedMw) - dischargeMw);
    }

    /// <summary>The agreed gains are the nearest to e − v / stiffness that keep the level in range. The lift gives the new v.</summary>
    private void AgreeOnBattery(double[] gainMw, double share)
    {
        var (low, high, liftMw, hours) = (new double[periods], new double[periods], new double[periods], site.Horizon.PeriodHours);
        for (var (t, level) = (firstOpen, site.Storage.OpenMwh / hours); t < periods; t++)
        {
            level += agreedGainMw[t] = gainMw[t] - storedPrice[t] / Stiffness;
            (low[t], high[t]) = ((t == periods - 1 ? site.Connection.EndMwh / hours : 0) - level, battery.EnergyMwh / hours - level);
        }
        TautString.Pull(low.AsSpan(firstOpen), high.AsSpan(firstOpen), liftMw.AsSpan(firstOpen));
        for (var t = firstOpen; t < periods; t++)
            (agreedGainMw[t], storedPrice[t]) = (agreedGainMw[t] + liftMw[t], double.Lerp(storedPrice[t], Stiffness * liftMw[t], share));
    }

    /// <summary>The agreed peak is that at which the periods' ρ add up to the peak price, or else the peak so far.</summary>
    private void AgreeOnPeak(double share)
    {
        double[] pressureMw = [.. DrawMw.Zip(peakPrice, (mw, price) => mw + price / peakStiffness)];
        var (sum, count) = (-site.Node.PeakPricePerMw / site.Horizon.PeriodHours / peakStiffness, 0);
        foreach (var mw in pressureMw.OrderDescending().TakeWhile(mw => count == 0 || mw > sum / count))
            (sum, count) = (sum + mw, count + 1);
        agreedPeakMw = Math.Max(site.PeakSoFarMw, sum / count);
        for (var t = 0; t < periods; t++)
            peakPrice[t] = double.Lerp(peakPrice[t], peakStiffness * Math.Max(0, pressureMw[t] - agreedPeakMw), share);
    }
}
