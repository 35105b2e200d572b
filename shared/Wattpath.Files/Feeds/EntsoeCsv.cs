using System.Text.RegularExpressions;
using NodaTime;
using Wattpath.Files.Text;

namespace Wattpath.Files.Feeds;

/// <summary>Exports of the ENTSO-E Transparency Platform. Each row starts with its range, and that column's name gives the zone.</summary>
internal static partial class EntsoeCsv
{
    /// <summary>Newer exports mark the times around a clock change.</summary>
    private static readonly Dictionary<string, int> OffsetHours = new()
    {
        ["UTC"] = 0,
        ["WET"] = 0,
        ["WEST"] = 1,
        ["CET"] = 1,
        ["CEST"] = 2,
        ["EET"] = 2,
        ["EEST"] = 3,
    };

    public static Download? Read(Table table)
    {
        if (table.Find("MTU") is not (>= 0 and var time))
            return null;
        // Older exports of generation name the zone after each range instead.
        var inHeader = Names.SplitNote(table.Columns[time]).Note;
        var zone = Zones.FindStated(inHeader ?? Names.SplitNote(table.Body.Select(row => row[time]).FirstOrDefault("")).Note ?? "")
            ?? throw table.Log.Refusal("the header must name the zone, as 'MTU (UTC)' does", table.HeaderLine, table.Columns[time]);
        var feed = new TableFeed(table, time, zone)
        {
            TimeOf = row => RangeOf(inHeader is null ? Names.SplitNote(row[time]).Name : row[time], row, time, table),
        };

        // Newer exports have a row for each area and auction.
        int[] labelColumns = [table.Find("Area"), table.Find("Production Type"), table.Find("Sequence")];
        var labels = feed.Labels(LabelOf);
        var tracks =
            from column in feed.Columns
            let unit = StatedUnit().Match(column.Header)
            where unit.Success
            from label in labels
            let name = $"{column.Header} {label}".TrimEnd()
            let track = feed.Track(column.Index, WithCurrency(unit.Groups[1].Value, table), label, LabelOf)
            select track with { Name = name, IsPreferred = IsMainDayAhead(Names.Key(name)), IsNotGeneration = Track.NamesLoad(name) };
        return new("ENTSO-E", [.. tracks.Take(Limits.Columns)]);

        // The first auction has no label, however it is spelt, and nor has a row that is not yet published.
        string LabelOf(Row row) => string.Join(' ',
            from column in labelColumns
            let part = row[column].Replace("Sequence Sequence", "Sequence", StringComparison.OrdinalIgnoreCase)
            where !NumberText.IsMissing(part) && !IsFirstAuction(Names.Key(part))
            select column == labelColumns[^1] && part.All(char.IsAsciiDigit) ? $"Sequence {part}" : part);
    }

    /// <summary>Outside the euro area a header says 'Currency/MWh', and a column names the currency.</summary>
    private static string WithCurrency(string unit, Table table) =>
        unit.Split('/') is [var money, var energy] && Names.Key(money) == "currency" && table.Find("Currency") is >= 0 and var column
            ? $"{table.Body.Select(row => row[column]).FirstOrDefault(code => !NumberText.IsMissing(code), money)}/{energy}"
            : unit;

    private static bool IsFirstAuction(string key) => key.Replace("sequence", "", StringComparison.Ordinal) is "without" or "1";

    private static bool IsMainDayAhead(string key) =>
        key.Contains("dayahead", StringComparison.Ordinal) && !key.Contains("sequence", StringComparison.Ordinal);

    private static RowTime? RangeOf(string text, Row row, int time, Table table)
    {
        if (text.Split(" - ") is [var from, var to] && StampOf(from) is { } start && StampOf(to) is { } end)
            return new(start, end.Since(start));
        table.Log.Error($"{Quote(row[time])} is not a range such as '26.03.2022 00:00 - 26.03.2022 01:00'", row.Line, table.Columns[time]);
        return null;
    }

    private static Stamp? StampOf(string text)
    {
        var (clock, mark) = Names.SplitNote(text.Trim());
        var stamp = TimeText.Parse(clock, DateOrder.DayFirst);
        if (stamp is null || mark is null)
            return stamp;
        return OffsetHours.TryGetValue(mark, out var hours) ? stamp.Value with { Offset = Offset.FromHours(hours) } : null;
    }

    [GeneratedRegex(@"[\[(]([^\[\]()]{0,20}Wh?)[\])]", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex StatedUnit();
}
