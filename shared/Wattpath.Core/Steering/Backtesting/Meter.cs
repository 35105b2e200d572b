using NodaTime;
using Wattpath.Core.Model;
using Wattpath.Core.Supply.Sites;

namespace Wattpath.Core.Steering.Backtesting;

/// <summary>What a node uses and pays over some time.</summary>
internal readonly record struct Usage(double Cost, double PeakCost, double CarbonTonnes, double GridMwh, double OverLimitMwh)
{
    public static Usage operator +(Usage a, Usage b) => new(
        a.Cost + b.Cost, a.PeakCost + b.PeakCost, a.CarbonTonnes + b.CarbonTonnes, a.GridMwh + b.GridMwh, a.OverLimitMwh + b.OverLimitMwh);
}

/// <summary>Supplies a node's real load, period by period, and keeps its bill. The peak is charged by calendar month.</summary>
internal sealed class Meter
{
    private readonly Site site;
    private readonly Horizon horizon;
    private readonly Node node;
    private BatteryPlan? plan;
    private SiteFlow planned;
    private int settled;
    private double storedMwh;

    public Meter(Day actual, int index)
    {
        site = new(actual, index, gridNode: -1, new(null, null, null));
        (horizon, node, storedMwh, PeakMw) = (actual.Horizon, site.Node, site.Storage.OpenMwh, site.PeakSoFarMw);
        Slots = new double[horizon.Periods];
    }

    /// <summary>By period, the mean number of slots on which tasks run.</summary>
    public double[] Slots { get; }

    public SortedDictionary<YearMonth, Usage> Months { get; } = [];

    /// <summary>The highest draw of the month so far.</summary>
    public double PeakMw { get; private set; }

    /// <summary>The battery's level at the first period that begins at or after a time, up to which it has been read.</summary>
    public double StoredMwhAt(Instant now) =>
        horizon.StartOf(settled) < now ? site.Storage.After(storedMwh, planned, horizon.PeriodHours) : storedMwh;

    /// <summary>Has the battery follow a plan, from the first period that has not begun.</summary>
    public void Follow(BatteryPlan? battery, Instant now)
    {
        plan = battery;
        if (horizon.StartOf(settled) >= now)
            planned = plan?.At(horizon.StartOf(settled)) ?? default;
    }

    /// <summary>Bills every period that has ended.</summary>
    public void ReadUpTo(Instant now)
    {
        while (settled < horizon.Periods && horizon.StartOf(settled + 1) <= now)
        {
            var month = MonthOf(settled);
            Months[month] = Months.GetValueOrDefault(month) + Supply(settled++);
            PeakMw = MonthOf(settled) == month ? PeakMw : 0;
            planned = plan?.At(horizon.StartOf(settled)) ?? default;
        }
    }

    private YearMonth MonthOf(int period) => horizon.StartOf(period).InZone(horizon.Zone).Date.ToYearMonth();

    private Usage Supply(int t)
    {
        var (hours, battery, sale) = (horizon.PeriodHours, site.Battery, site.Sale(t));
        var powerMw = node.PowerMw((Slots[t] + node.BusySlots[t]) / node.Slots!.Value);
        var allowedMw = node.PeakPricePerMw > 0 ? Math.Max(PeakMw, plan?.PeakMw ?? 0) : double.PositiveInfinity;

        // The battery gives nothing that would be thrown away, and takes nothing that would pass the limit or raise the peak.
        var spareMw = site.CostPerMwh[t] < 0 ? 0 : node.RenewableMw[t] - sale.Mw;
        var dischargeMw = Math.Clamp(Math.Min(storedMwh / hours, powerMw + planned.ChargeMw - spareMw), 0, planned.DischargeMw);
        var headroomMw = Math.Min(allowedMw, site.Connection.LimitMw[t]) + node.RenewableMw[t] + dischargeMw - powerMw;
        var emptyMw = ((battery.EnergyMwh - storedMwh) / hours + dischargeMw) / battery.Efficiency;
        var chargeMw = Math.Clamp(Math.Min(headroomMw, emptyMw), 0, planned.ChargeMw);
        dischargeMw = Math.Min(dischargeMw, powerMw + chargeMw);

        var flow = new MeritOrder(site, t, new(powerMw), 1e-9 * site.PriceScale).Supply(allowedMw, chargeMw, dischargeMw);
        var peakCost = node.PeakPricePerMw * Math.Max(0, flow.DrawMw - PeakMw);
        (storedMwh, PeakMw) = (site.Storage.After(storedMwh, flow, hours), Math.Max(PeakMw, flow.DrawMw));
        var (drawnMwh, overMw) = (hours * flow.DrawMw, flow.DrawMw - site.Connection.LimitMw[t]);
        return new(
            peakCost + hours * site.CostPerHour(t, flow), peakCost, drawnMwh * node.CarbonGramsPerKwh[t] / 1000, drawnMwh,
            overMw > 1e-9 * site.Connection.ScaleMw ? hours * overMw : 0);
    }
}
