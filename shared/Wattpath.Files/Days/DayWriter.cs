using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using Wattpath.Core.Model;
using Wattpath.Files.Matpower;
using Wattpath.Files.Text;

namespace Wattpath.Files.Days;

/// <summary>Writes a day in canonical form.</summary>
internal static class DayWriter
{
    private static readonly JsonSerializerOptions Readable = new() { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };

    public static void Write(Day day, string folder)
    {
        foreach (var (name, text) in Render(day))
        {
            if (text is null)
                File.Delete(Path.Combine(folder, name));
            else
                Replace(Path.Combine(folder, name), text);
        }
    }

    /// <summary>Every file that a day of its kind can have, with null for those that this one lacks.</summary>
    public static Dictionary<string, string?> Render(Day day)
    {
        var varyingLinks = day.Links.Where(link => !link.RateMbps.IsConstant);
        var files = new Dictionary<string, string?>
        {
            [DayFiles.System] = Format(SystemOf(day)),
            [DayFiles.Tasks] = TaskManifests.Write(day.Tasks, day.Horizon.Zone, day.HasClusters),
            [DayFiles.Outages] = OutageFile.Write(day),
            [DayFiles.Grid] = day.Grid is null ? null : CaseWriter.Write(day.Grid),
            [SeriesKind.Renewables.File] = NodeSeries(day, node => node.RenewableMw),
            [SeriesKind.Prices.File] = NodeSeries(day, node => node.PricePerMwh),
            [SeriesKind.Carbon.File] = NodeSeries(day, node => node.CarbonGramsPerKwh),
            [SeriesKind.ExportPrices.File] = NodeSeries(day, node => node.ExportPricePerMwh),
            [SeriesKind.ImportLimits.File] =
                NodeSeries(day, node => node.ImportLimitMw is { IsConstant: false } limit ? limit : Series.Zero),
            [SeriesKind.LinkRates.File] = SeriesText(day.Horizon, [.. varyingLinks.Select(link => (link.Id, link.RateMbps))]),
            [SeriesKind.Load.File] = day.Grid?.LoadFactor is { IsConstant: false } load
                ? SeriesText(day.Horizon, [(SeriesKind.LoadColumn, load)])
                : null,
        };
        if (day.HasClusters)
        {
            files[SeriesKind.Busy.File] = NodeSeries(day, node => node.BusySlots);
            files[DayFiles.Runs] = day.Runs is { } runs ? RunFile.Write(runs, day.Horizon.Zone) : null;
        }
        return files;
    }

    /// <summary>Writes a file so that a run that is killed leaves either the old one or the new one.</summary>
    public static void Replace(string path, string text)
    {
        var folder = Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!);
        var draft = Path.Combine(folder.FullName, $".{Path.GetRandomFileName()}.tmp");
        try
        {
            File.WriteAllText(draft, text);
            File.Move(draft, path, overwrite: true);
        }
        finally
        {
            File.Delete(draft);
        }
    }

    /// <summary>A list in <c>system.json</c> as people write it, with a line for each entry.</summary>
    public static string ListText(IEnumerable<string> entries) => $"[\n    {string.Join(",\n    ", entries)}\n  ]";

    public static string Inline(JsonNode? value) => value is JsonObject fields
        ? $"{{ {string.Join(", ", fields.Select(field => $"{Inline(field.Key)}: {Inline(field.Value)}"))} }}"
        : value?.ToJsonString(Readable) ?? "null";

    public static JsonObject ToJson(Router router) =>
        Fields(("id", router.Id), ("ipNjPerBit", Unless(0, router.IpNjPerBit)), ("opticalNjPerBit", Unless(0, router.OpticalNjPerBit)));

    public static JsonObject ToJson(Link link) => Fields(
        ("id", link.Id == $"{link.From}-{link.To}" ? null : link.Id), ("from", link.From), ("to", link.To),
        ("rateMbps", link.RateMbps[0]), ("lengthKm", Unless(0, link.LengthKm)));

    private static JsonObject ToJson(Node node) => Fields(
        ("id", node.Id), ("bus", node.Bus), ("slots", node.Slots),
        ("workPerHour", node.WorkPerHour == node.Slots ? null : node.WorkPerHour), ("peakPowerMw", node.PeakPowerMw),
        ("idlePowerMw", Unless(0, node.IdlePowerMw)), ("pue", Unless(1, node.Pue)),
        ("buffer", Unless(double.PositiveInfinity, node.Buffer)),
        ("surchargePerMwh", Unless(0, node.SurchargePerMwh)),
        ("importLimitMw", node.ImportLimitMw is { IsConstant: true } limit ? limit[0] : null),
        ("peakPricePerMw", Unless(0, node.PeakPricePerMw)), ("peakSoFarMw", Unless(0, node.PeakSoFarMw)),
        ("exportLimitMw", Unless(0, node.ExportLimitMw)), ("battery", node.Battery is { } battery ? ToJson(battery) : null));

    private static JsonObject ToJson(Battery battery) => Fields(
        ("energyMwh", battery.EnergyMwh), ("powerMw", battery.PowerMw), ("efficiency", battery.Efficiency),
        ("startMwh", battery.StartMwh), ("wearPerMwh", Unless(0, battery.WearPerMwh)), ("nowMwh", battery.NowMwh));

    private static JsonObject SystemOf(Day day) => Fields(
        ("formatVersion", SystemFile.FormatVersion),
        ("timeZone", day.Horizon.Zone.Id),
        ("periodMinutes", day.Horizon.PeriodMinutes),
        ("lookAheadHours", Unless(0, day.Horizon.LookAheadHours)),
        ("currency", day.Currency.Length > 0 ? day.Currency : null),
        ("latencyCostPerHour", day.LatencyCostPerHour),
        ("carbonCostPerTonne",
            day.CarbonCostPerTonne != 0 || day.Nodes.Any(node => node.CarbonGramsPerKwh.IsGiven) ? day.CarbonCostPerTonne : null),
        ("queueOrder", day.HasClusters ? null : day.QueueOrder == QueueOrder.Random ? "random" : "planned"),
        ("grid", day.Grid?.LoadFactor is { } load ? Fields(("file", DayFiles.Grid), ("loadFactor", load.IsConstant ? load[0] : 1)) : null),
        ("nodes", ListOf(day.Nodes, ToJson)),
        ("routers", ListOf(day.Routers, ToJson)),
        ("links", ListOf(day.Links, ToJson)));

    private static JsonObject Fields(params (string Name, JsonNode? Value)[] fields) =>
        new(fields.Where(field => field.Value is not null).Select(field => KeyValuePair.Create(field.Name, field.Value)));

    private static JsonArray? ListOf<T>(IReadOnlyList<T> items, Func<T, JsonObject> toJson) =>
        items.Count == 0 ? null : [.. items.Select(toJson)];

    private static double? Unless(double byDefault, double value) => value == byDefault ? null : value;

    private static string Format(JsonObject system)
    {
        var settings = system.Select(setting =>
            $"  {Inline(setting.Key)}: {(setting.Value is JsonArray list ? ListText(list.Select(Inline)) : Inline(setting.Value))}");
        return $"{{\n{string.Join(",\n", settings)}\n}}\n";
    }

    private static string? NodeSeries(Day day, Func<Node, Series> seriesOf)
    {
        var nodes = day.Nodes.Where(node => seriesOf(node).IsGiven);
        return SeriesText(day.Horizon, [.. nodes.Select(node => (node.Id, seriesOf(node)))]);
    }

    private static string? SeriesText(Horizon horizon, IReadOnlyList<(string Id, Series Values)> columns)
    {
        var rows = Enumerable.Range(0, horizon.Periods).Select(period =>
            columns.Select(column => SeriesFile.Cell(column.Values[period]))
                .Prepend(TimeText.Format(horizon.StartOf(period), horizon.Zone)));
        return columns.Count == 0 ? null : DelimitedText.Write(rows.Prepend(columns.Select(column => column.Id).Prepend("time")));
    }
}
