using Wattpath.Core.Model;

namespace Wattpath.Files.Report;

/// <summary>The nodes' power, against what their plants offered and what the grid charged.</summary>
internal static class PowerData
{
    private const int MostNodePeriods = 30_000;

    public static object Of(Day day, Plan plan)
    {
        var rows = plan.Power.ToLookup(row => row.Node);
        var tasks = plan.Placements.CountBy(placement => placement.Node).ToDictionary();
        var largest = day.Nodes.OrderByDescending(node => rows[node.Id].Sum(row => row.PowerMw))
            .Take(MostNodePeriods / plan.Horizon.Periods);
        var busPrices = GridData.NodeBusPrices(day, plan);
        return new
        {
            Total = Profile(plan.Horizon, plan.Power),
            NodeCount = day.Nodes.Count,
            Nodes = largest.Select(node => new
            {
                node.Id,
                Tasks = tasks.GetValueOrDefault(node.Id),
                Profile = Profile(plan.Horizon, rows[node.Id]),
                Price = plan.Horizon.PerPeriod(period =>
                    node.TariffPerMwh(period) + (node.Bus is { } bus ? busPrices.GetValueOrDefault((bus, period)) : 0)),
            }),
        };
    }

    /// <summary>The sum of some nodes' rows in each period.</summary>
    public static object Profile(Horizon horizon, IEnumerable<NodePower> rows)
    {
        var byPeriod = rows.ToLookup(row => row.Period);
        double?[] Sum(Func<NodePower, double> part) => horizon.PerPeriod(period => byPeriod[period].Sum(part));

        return new
        {
            RenewableMw = Sum(row => row.RenewableMw),
            GridMw = Sum(row => row.GridMw),
            AvailableMw = Sum(row => row.RenewableMw + row.CurtailedMw + row.ExportMw),
            DischargeMw = rows.Any(row => row.DischargeMw > 0) ? Sum(row => row.DischargeMw) : null,
        };
    }
}
