using System.Text.RegularExpressions;
using NodaTime;
using Wattpath.Files.Text;

namespace Wattpath.Files.Feeds;

/// <summary>SMARD's tables, in German or English. The older ones have the date and the time of day in a column each.</summary>
internal static partial class Smard
{
    /// <summary>Its end stamps are wrong on the day that the clocks go forward, so only the starts are read.</summary>
    public static Download? Read(Table table)
    {
        var units = table.Columns.Select(header => SquareBrackets().Match(header))
            .Select(unit => unit.Success ? unit.Groups[1].Value : null).ToList();
        var (time, clock) = (table.Find("Datum von", "Start date"), Table.NoColumn);
        // Other tables have a date and a time too, and are not in German time.
        if (time == Table.NoColumn && units.Exists(unit => unit?.ToUpperInvariant() is "MWH" or "€/MWH" or "EURO/MWH"))
        {
            var isOwn = table.Columns.Any(header => header.Contains("resolution", StringComparison.OrdinalIgnoreCase));
            clock = isOwn ? table.Find("Time of day", "Start") : table.Find("Uhrzeit", "Anfang", "Time of day");
            time = clock == Table.NoColumn ? Table.NoColumn : table.Find("Datum", "Date");
        }
        if (time == Table.NoColumn || units.TrueForAll(unit => unit is null))
            return null;

        var conventions = new Conventions([table]) { UsualMark = Names.Words(table.Columns[time]).Contains("datum") ? ',' : '.' };
        var feed = new TableFeed(table, time, StatedZone.Of(table, time) ?? DateTimeZoneProviders.Tzdb["Europe/Berlin"], conventions);
        if (clock != Table.NoColumn)
            feed.TimeOf = row => feed.StampOf($"{row[time]} {row[clock]}", row) is { } start ? new(start) : null;
        // In its tables of consumption, pumped storage is what the pumps draw.
        var hasLoad = table.Columns.Any(Track.NamesLoad);
        var tracks =
            from column in feed.Columns
            where units[column.Index] is not null
            let isLoad = Track.NamesLoad(column.Header) || (hasLoad && column.Header.Contains("pump", StringComparison.OrdinalIgnoreCase))
            select feed.Track(column.Index, units[column.Index]) with { IsNotGeneration = isLoad };
        return new("SMARD", [.. tracks]);
    }

    [GeneratedRegex(@"\[([^\[\]]{1,30})\]")]
    private static partial Regex SquareBrackets();
}
