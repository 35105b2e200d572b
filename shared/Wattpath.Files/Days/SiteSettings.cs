using Wattpath.Core.Model;
using Wattpath.Files.Text;

namespace Wattpath.Files.Days;

/// <summary>What a node's entry in <c>system.json</c> says of its bill and its battery.</summary>
internal static class SiteSettings
{
    public static readonly string[] Names =
        ["surchargePerMwh", "importLimitMw", "peakPricePerMw", "peakSoFarMw", "exportLimitMw", "battery"];

    public static readonly string[] BatteryNames = ["energyMwh", "powerMw", "efficiency", "startMwh", "wearPerMwh", "nowMwh"];

    /// <summary>The node with those settings.</summary>
    public static Node Read(Settings entry, Node node, bool hasGrid)
    {
        node = node with
        {
            SurchargePerMwh = entry.Number("surchargePerMwh", Bounds.Any) ?? 0,
            ImportLimitMw = entry.Number("importLimitMw", Bounds.NotNegative) is { } limitMw ? Limit(limitMw, entry) : null,
            PeakPricePerMw = entry.Number("peakPricePerMw", Bounds.NotNegative) ?? 0,
            PeakSoFarMw = entry.Number("peakSoFarMw", Bounds.NotNegative) ?? 0,
            ExportLimitMw = entry.Number("exportLimitMw", Bounds.NotNegative) ?? 0,
            Battery = entry.Object("battery", BatteryNames) is { } battery ? ReadBattery(battery) : null,
        };
        (string Name, double? Mw)[] powers =
            [("importLimitMw", node.ImportLimitMw?[0]), ("peakSoFarMw", node.PeakSoFarMw), ("battery", node.Battery?.PowerMw)];
        foreach (var (name, mw) in powers)
        {
            if (KilowattDoubt(mw ?? 0, node) is { } doubt)
                entry.Warn(name, doubt);
        }
        if (node.PeakSoFarMw > 0 && !entry.Has("peakPricePerMw"))
            entry.Warn("peakSoFarMw", "this has no effect, as the node has no peakPricePerMw");
        if (node.ExportLimitMw > 0 && node.Bus is not null && hasGrid)
            entry.Warn("exportLimitMw", "this has no effect, as a node on a bus sells nothing");
        return node;
    }

    /// <summary>A warning, if a power is far too large for its node.</summary>
    public static string? KilowattDoubt(double mw, Node node) => SeriesChecks.SeemsKilowatts(mw, node)
        ? Invariant($"this is {mw:G6} MW, but its node uses at most {node.PowerMw(1):G6} MW; are these kW given as MW?")
        : null;

    private static Series Limit(double mw, Settings entry)
    {
        var place = entry.PlaceOf("importLimitMw");
        return Series.Constant(mw).From((_, cause) => place with { Cause = cause });
    }

    private static Battery? ReadBattery(Settings entry)
    {
        entry.Require("energyMwh", "powerMw");
        var (energyMwh, powerMw) = (entry.Number("energyMwh", Bounds.NotNegative), entry.Number("powerMw", Bounds.NotNegative));
        double? Level(string name)
        {
            var mwh = entry.Number(name, Bounds.NotNegative);
            if (!(mwh > energyMwh))
                return mwh;
            entry.Error(name, Invariant($"the level, {mwh} MWh, is above the battery's energyMwh of {energyMwh}"));
            return null;
        }

        var battery = new Battery(energyMwh ?? 0, powerMw ?? 0)
        {
            StartMwh = Level("startMwh"),
            NowMwh = Level("nowMwh"),
            WearPerMwh = entry.Number("wearPerMwh", Bounds.NotNegative) ?? 0,
        };
        if (energyMwh == 0 || powerMw == 0)
            entry.Warn(energyMwh == 0 ? "energyMwh" : "powerMw", "with 0 here, the battery can store nothing");
        battery = entry.Number("efficiency", new(0.01, 1)) is { } efficiency ? battery with { Efficiency = efficiency } : battery;
        return energyMwh is null || powerMw is null ? null : battery;
    }
}
