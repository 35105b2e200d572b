using Wattpath.Core.Model;

namespace Wattpath.Files.Report;

/// <summary>The nodes' bills, and the draw and the battery of those that are sites.</summary>
internal static class SiteData
{
    private const int MostSitePeriods = 30_000;

    public static object? Of(Day day, Plan plan)
    {
        if (plan.Bills.Count == 0)
            return null;
        var (rows, nodes) = (plan.Power.ToLookup(row => row.Node), day.Nodes.ToDictionary(node => node.Id));
        SiteBill[] bills = [.. plan.Bills.OrderByDescending(bill => bill.Total)];
        var sites = Array.FindAll(bills, bill => nodes.GetValueOrDefault(bill.Node)?.IsSite == true);
        return new
        {
            Bills = bills,
            SiteCount = sites.Length,
            Sites = sites.Take(MostSitePeriods / plan.Horizon.Periods)
                .Select(bill => Of(plan.Horizon, nodes[bill.Node], bill, rows[bill.Node])),
        };
    }

    private static object Of(Horizon horizon, Node node, SiteBill bill, IEnumerable<NodePower> rows)
    {
        var byPeriod = rows.ToLookup(row => row.Period);
        double?[] Values(Func<NodePower, double> part) => horizon.PerPeriod(period => byPeriod[period].Sum(part));
        return new
        {
            node.Id,
            DrawMw = Values(row => row.GridMw),
            ExportMw = Values(row => row.ExportMw),
            LimitMw = node.ImportLimitMw is { } limit ? horizon.PerPeriod(period => limit[period]) : null,
            PeakMw = ReportValues.Brief(bill.PeakMw),
            PeakSoFarMw = node.PeakPricePerMw > 0 ? ReportValues.Brief(bill.PeakSoFarMw) : null,
            Battery = node.Battery is not { } battery ? null : new
            {
                battery.EnergyMwh,
                StoredMwh = Values(row => row.StoredMwh),
                GivenMwh = horizon.PeriodHours * rows.Sum(row => row.DischargeMw),
            },
        };
    }
}
