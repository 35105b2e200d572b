using Wattpath.Core.Model;
using Wattpath.Core.Supply.Sites;
using Wattpath.Files.Text;

namespace Wattpath.Files.Days;

/// <summary>Finds the settings of a day's bill that are impossible, or that defeat themselves, with all its files in view.</summary>
internal static class SiteChecks
{
    public static void Run(Day day, SystemFile system, DaySeries series, ProblemLog log)
    {
        var carbon = day.Nodes.Select(node => series.ColumnOf(SeriesKind.Carbon, node.Id)).FirstOrDefault(column => column is not null);
        if (carbon is not null && !system.StatesCarbonCost)
        {
            carbon.Log.Warn(
                $"carbon is counted but not reduced, as {DayFiles.System} has no carbonCostPerTonne; set one, or 0 if that is meant");
        }
        foreach (var node in day.Nodes)
        {
            var (entry, prices) = (system.EntryOf(node), series.ColumnOf(SeriesKind.ExportPrices, node.Id));
            if (prices is not null && node.SellableMw == 0)
            {
                var why = node.Bus is null ? "it has no exportLimitMw" : "it is on a bus";
                prices.Log.Warn($"these prices have no effect: {Quote(node.Id)} sells nothing, as {why}", column: prices.Header);
            }
            if (prices is null && node.SellableMw > 0)
                entry.Warn("exportLimitMw", $"the node sells nothing, as {SeriesKind.ExportPrices.File} gives it no price");

            // Stand-in values would make limits seem broken that are not.
            if (node.ImportLimitMw is not null && !log.HasErrorsAnywhere)
                RequireRoomToIdle(day.Horizon, node, entry, series.ColumnOf(SeriesKind.ImportLimits, node.Id));
        }
    }

    /// <summary>A battery counts as full here, since only a plan knows its level. The planner looks again.</summary>
    private static void RequireRoomToIdle(Horizon horizon, Node node, Settings entry, SeriesColumn? limits)
    {
        var atBest = node with { Battery = node.Battery is { } battery ? battery with { StartMwh = 0, NowMwh = battery.EnergyMwh } : null };
        var connection = new Connection(horizon, atBest, new(horizon, atBest, new(null, horizon.Start, null)));
        if (connection.IdleBreach() is not var (period, cause))
            return;
        if (limits is null)
        {
            entry.Error("importLimitMw", cause);
            return;
        }
        var steps = limits.Steps;
        var lowest = steps.StepsIn(horizon.StartOf(period), horizon.StartOf(period + 1)).MinBy(step => steps.Values[step]);
        limits.Log.Error(cause, steps.Lines[lowest], limits.Header);
    }
}
