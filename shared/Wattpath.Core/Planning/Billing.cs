using Wattpath.Core.Model;
using Wattpath.Core.Supply.Sites;

namespace Wattpath.Core.Planning;

/// <summary>What the nodes pay for a plan's power.</summary>
internal static class Billing
{
    /// <param name="day">The day planned.</param>
    /// <param name="power">A row for every period and node, by period.</param>
    /// <param name="past">What the sites start from.</param>
    public static SiteBill[] Of(Day day, IReadOnlyList<NodePower> power, SitePast past)
    {
        var (horizon, count) = (day.Horizon, day.Nodes.Count);
        SiteBill BillOf(Node node, int m)
        {
            var rows = Enumerable.Range(0, horizon.Periods).Select(t => power[t * count + m]);
            double Sum(Func<NodePower, double> perHour) => horizon.PeriodHours * rows.Sum(perHour);
            var peakMw = rows.Max(row => row.GridMw);
            var aboveMw = peakMw - past.PeakSoFarMw(node);
            return new(node.Id)
            {
                TariffCost = Sum(row => row.GridMw * node.TariffPerMwh(row.Period)),
                CarbonCost = day.CarbonCostPerTonne * Sum(row => row.GridMw * node.CarbonGramsPerKwh[row.Period]) / 1000,
                PeakCost = node.PeakPricePerMw * (aboveMw > 1e-12 * peakMw ? aboveMw : 0),
                WearCost = Sum(row => row.DischargeMw) * node.Battery?.WearPerMwh ?? 0,
                ExportEarnings = Sum(row => row.ExportMw * node.ExportEarnsPerMwh(row.Period)),
                PeakMw = peakMw,
                PeakSoFarMw = past.PeakSoFarMw(node),
                MidnightMwh = node.Battery is null ? null : power[(horizon.PeriodsBeforeMidnight - 1) * count + m].StoredMwh,
            };
        }
        return [.. day.Nodes.Select(BillOf)];
    }

    /// <summary>Says why a plan buys power while its own goes unused.</summary>
    public static IEnumerable<string> Warnings(Day day, IReadOnlyList<NodePower> power)
    {
        static double DisplacedMw(NodePower row) => Math.Min(row.CurtailedMw, row.GridMw) is var mw && mw > 1e-6 * row.PowerMw ? mw : 0;
        var nodes = day.Nodes.ToDictionary(node => node.Id);
        return
            from row in power
            where DisplacedMw(row) > 0 && day.DrawCostPerMwh(nodes[row.Node], row.Period) < 0
            group row by row.Node into rows
            let mwh = day.Horizon.PeriodHours * rows.Sum(DisplacedMw)
            select $"{rows.Key} curtails {Amounts.Figure(mwh)} MWh of its own renewable power and draws in its place, because its price "
                + $"is negative in {Count(rows.Count(), "period")} from {day.Horizon.Stamp(day.Horizon.StartOf(rows.First().Period))}; "
                + "if it also pays network charges, give them as surchargePerMwh";
    }
}
