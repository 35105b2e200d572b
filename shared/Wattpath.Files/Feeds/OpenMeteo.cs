using NodaTime;
using Wattpath.Files.Days;
using Wattpath.Files.Text;
using static Wattpath.Files.Text.JsonFile;

namespace Wattpath.Files.Feeds;

/// <summary>
/// Open-Meteo's weather. A file has a table for each length of step, and one offset from UTC for all its times, even across a
/// clock change. Radiation is the mean of the step before its time, unless its name says that it is of the instant.
/// </summary>
internal static class OpenMeteo
{
    private const string OffsetName = "utc_offset_seconds";
    private const int MostTables = 5;

    private static readonly string[] Steps = ["minutely_15", "hourly", "daily"];

    public static Download? Read(JsonFile json, FeedRequest request, SystemFile system)
    {
        var places = JsonFeed.Records(json.Root, OffsetName).Take(Limits.Nodes).ToList();
        return Joined(
            from place in places.Index()
            from step in Steps
            let table = JsonRecords.Open(json, [At(place.Item, step)])
            where table is not null
            let zone = Zones.AtOffset(NumberText.ParsePlain(TextAt(place.Item, OffsetName)) ?? double.NaN)
                ?? throw json.Log.Refusal($"{OffsetName} is not an offset from UTC", json.LineOf(place.Item))
            let download = PlainTable.Read(table, LayoutOf(table, zone, name => TextAt(place.Item, $"{step}_units", name)), request, system)
            select (places.Count > 1 ? Invariant($"{step} location {place.Index}") : step, download));
    }

    public static Download? Read(Table table, FeedRequest request, SystemFile system)
    {
        if (StatedZone.Setting(table, OffsetName) is null || table.Find("time") is not (>= 0 and var time))
            return null;
        var zone = StatedZone.Of(table, time);
        if (table.Title.Count > 2 && table.Title.Skip(1).DistinctBy(row => row[Array.IndexOf(table.Title[0].Cells, OffsetName)]).Count() > 1
            && request.TimeZone is null)
        {
            throw table.Log.Refusal(
                "its places have different offsets from UTC; download one place, or all with timezone=GMT", table.Title[0].Line);
        }
        List<Row> headers = [new(table.HeaderLine, [.. table.Columns]), .. table.Body.Where(row => row[time] == "time").Take(MostTables)];
        var tables = headers.Select((header, place) => new Table(
            table.Log, header,
            table.Body.SkipWhile(row => row.Line <= header.Line)
                .TakeWhile(row => place + 1 == headers.Count || row.Line < headers[place + 1].Line),
            table.Separator));
        // A table of one row beside others is the current weather.
        return Joined(
            from part in tables
            where headers.Count == 1 || part.Body.Skip(1).Any()
            select (Invariant($"from row {part.HeaderLine}"), PlainTable.Read(part, LayoutOf(part, zone, _ => null), request, system)));
    }

    private static Layout LayoutOf(Table table, DateTimeZone? zone, Func<string, string?> unitOf) => new("Open-Meteo")
    {
        Zone = zone,
        UnitOf = unitOf,
        Preferred = table.Find("global_tilted_irradiance") >= 0 ? "global_tilted_irradiance" : "shortwave_radiation",
        MarksEnds = (column, _) => Names.Words(column) is var words
            && words.Any(word => word is "radiation" or "irradiance") && !words.Any(word => word is "instant" or "sum"),
    };

    /// <summary>A variable that is in several tables gets each one's name after its own.</summary>
    private static Download? Joined(IEnumerable<(string Name, Download? Download)> tables)
    {
        var parts = tables.Where(part => part.Download is not null).ToList();
        var uses = parts.SelectMany(part => part.Download!.Tracks).CountBy(track => track.Name).ToDictionary();
        var tracks =
            from part in parts
            from track in part.Download!.Tracks
            where track.Name != "location_id"
            select uses[track.Name] > 1 ? track with { Name = $"{track.Name} {part.Name}" } : track;
        return parts.Count == 0 ? null : parts[0].Download! with { Tracks = [.. tracks] };
    }
}
