using Wattpath.Core.Model;

namespace Wattpath.Core.Supply.Sites;

/// <summary>
/// The supply of a node that has a battery, a peak price, an import limit or exports. Its cost is no sum over cells, but the value
/// of a linear program in the node's power.
/// </summary>
internal sealed class Site
{
    public Site(Day day, int index, int gridNode, SitePast past)
    {
        (Index, Node, GridNode, Horizon) = (index, day.Nodes[index], gridNode, day.Horizon);
        (Storage, PeakSoFarMw) = (new(Horizon, Node, past), past.PeakSoFarMw(Node));
        Connection = new(Horizon, Node, Storage);
        int[] periods = [.. Enumerable.Range(0, Horizon.Periods)];
        CostPerMwh = Array.ConvertAll(periods, t => day.DrawCostPerMwh(Node, t));
        var price = CostPerMwh.Average(Math.Abs) + Battery.WearPerMwh + Node.PeakPricePerMw / Horizon.LengthHours;
        PriceScale = price > 0 ? price : 1;
    }

    /// <summary>Its node's place among the day's.</summary>
    public int Index { get; }

    /// <summary>Its node's place among those on the grid, or -1.</summary>
    public int GridNode { get; }

    public Node Node { get; }

    public Horizon Horizon { get; }

    public Storage Storage { get; }

    public Connection Connection { get; }

    public Battery Battery => Storage.Battery;

    public double PeakSoFarMw { get; }

    /// <summary>By period, its tariff and carbon cost.</summary>
    public double[] CostPerMwh { get; }

    /// <summary>About what a MWh costs it, and above 0.</summary>
    public double PriceScale { get; }

    public double PastWearCost => Horizon.PeriodHours * Battery.WearPerMwh * Storage.Past.Sum(flow => flow.DischargeMw);

    /// <summary>The renewable power that it sells in a period unless it uses it, and what a MWh of that earns.</summary>
    public (double Mw, double PricePerMwh) Sale(int period) =>
        Node.ExportEarnsPerMwh(period) is > 0 and var price ? (Math.Min(Node.RenewableMw[period], Node.SellableMw), price) : (0, 0);

    /// <summary>Completes a program's answer: takes its rounding out, and puts the past and the levels in.</summary>
    public SiteFlow[] Settle(SiteFlow[] flows)
    {
        double Clean(double mw) => mw > 1e-12 * Math.Min(100, Connection.ScaleMw) ? mw : 0;
        var level = Storage.OpenMwh;
        foreach (var (t, (drawMw, usedMw, soldMw, chargeMw, dischargeMw, _)) in flows.Index())
        {
            var battery = t < Storage.Past.Length ? Storage.Past[t] : new(0, 0, 0, Clean(chargeMw), Clean(dischargeMw), 0);
            if (t >= Storage.Past.Length)
                battery = battery with { StoredMwh = Clean(level = Storage.After(level, battery, Horizon.PeriodHours)) };
            flows[t] = battery with { DrawMw = Clean(drawMw), RenewableMw = Clean(usedMw), ExportMw = Clean(soldMw) };
        }
        return flows;
    }

    /// <summary>The objective's terms for it, without any generation on the grid.</summary>
    public double CostOf(SiteFlow[] flows) =>
        Node.PeakPricePerMw * Math.Max(0, flows.Max(flow => flow.DrawMw) - PeakSoFarMw)
        + Horizon.PeriodHours * flows.Select((flow, t) => CostPerHour(t, flow)).Sum();

    /// <summary>The same for an hour of one period, without the peak.</summary>
    public double CostPerHour(int period, in SiteFlow flow) =>
        CostPerMwh[period] * flow.DrawMw + Battery.WearPerMwh * flow.DischargeMw - Sale(period).PricePerMwh * flow.ExportMw;
}

/// <summary>A site in one period. The level is that at its end.</summary>
internal readonly record struct SiteFlow(
    double DrawMw, double RenewableMw, double ExportMw, double ChargeMw, double DischargeMw, double StoredMwh);
