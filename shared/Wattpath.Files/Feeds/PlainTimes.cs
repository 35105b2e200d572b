using NodaTime;
using Wattpath.Files.Text;

namespace Wattpath.Files.Feeds;

/// <summary>Reads a plain table's times: their zone, the order of day and month, and which end of a step they mark.</summary>
internal sealed class PlainTimes
{
    private readonly Table table;
    private readonly TimeColumns columns;
    private readonly FeedRequest request;
    private readonly Lazy<DateOrder?> order;

    public PlainTimes(Table table, List<Row> sample, TimeColumns columns, Layout layout, FeedRequest request, DateTimeZone dayZone)
    {
        (this.table, this.columns, this.request) = (table, columns, request);
        order = new(() => request.DateOrder ?? new Conventions([table]) { UsualOrder = layout.DateOrder }.OrderOf(table));
        var needsZone = sample.Exists(row => TimeColumns.StartOf(columns.TextIn(row)) is { Offset: null });
        var option = request.HowToGive("time-zone", "ZONE");
        var stated = request.TimeZone
            ?? (columns.Clock == Table.NoColumn ? null : StatedZone.InName(table.Columns[columns.Clock]))
            ?? StatedZone.Of(table, columns.Main, $" ({option} gives the zone)")
            ?? layout.Zone
            ?? (needsZone ? ZoneInRows(option) : null);
        Zone = stated ?? dayZone;
        MarksEnds = request.TimesMarkEnds ?? SaysEnds(sample);

        var name = table.Columns[columns.Main] + (columns.Clock == Table.NoColumn ? "" : $"+{table.Columns[columns.Clock]}");
        var where = !needsZone ? "with their own offsets"
            : stated is null ? $"taken to be in the day's zone, {Zone.Id} ({option})"
            : $"in {Zone.Id}";
        Description = $"the column {Quote(name)}, {where}" + (MarksEnds == true ? "; each ends its step" : "")
            + (MarksEnds is null && layout == Layout.Unknown ? "; each is taken to start its step" : "");
    }

    public DateTimeZone Zone { get; }

    /// <summary>Whether each time is the end of its step. Null if neither the user nor the table says.</summary>
    public bool? MarksEnds { get; }

    /// <summary>How they were understood, for the user to check.</summary>
    public string Description { get; }

    /// <summary>Null for a row whose time cannot be read, which is logged.</summary>
    public RowTime? Of(Row row)
    {
        var text = columns.TextIn(row);
        if (Parse(text) is not { } start)
        {
            var cause = TimeColumns.StartOf(text) is null
                ? TimeText.Fault(text)
                : $"{TimeText.Fault(text)}, or give {request.HowToGive("date-order", "dmy")} or mdy";
            table.Log.Error(cause, row.Line, table.Columns[columns.Main]);
            return null;
        }
        var end = Parse(columns.End == Table.NoColumn ? TimeColumns.Range(row[columns.Main]).To ?? "" : row[columns.End]);
        // An end of 00:59 or 00:59:59 is meant to include that minute or second.
        var minutes = Math.Ceiling(end?.Since(start).TotalMinutes ?? 0);
        return new(start, minutes > 0 ? Duration.FromMinutes(minutes % 5 == 4 ? minutes + 1 : minutes) : null);
    }

    private Stamp? Parse(string text) =>
        TimeText.ParseCertain(text)
        ?? (TimeColumns.StartOf(text) is not null && order.Value is { } known ? TimeText.Parse(text, known) : null);

    private DateTimeZone? ZoneInRows(string option)
    {
        if (table.Find("timezone", "tz") is not (>= 0 and var column))
            return null;
        var names = table.Body.Select(row => row[column]).Where(name => name.Length > 0).Distinct().Take(3).ToList();
        return names.Count == 0 ? null : (names is [var only] ? Zones.FindStated(only) : null) ?? throw table.Log.Refusal(
            $"this column does not name one known zone, but {QuoteAll(names)}; give the zone with {option}", column: table.Columns[column]);
    }

    private bool? SaysEnds(List<Row> sample)
    {
        var column = columns.Clock == Table.NoColumn ? columns.Main : columns.Clock;
        if (TimeColumns.IsEnd(table.Columns[column]))
            return true;
        if (columns.Clock == Table.NoColumn)
            return null;
        // Hours that are counted from 1 mostly end at their number, but nothing in the file says so.
        var hours = sample.Select(row => row[column].Split(':')[0].TrimStart('0')).ToHashSet();
        var isCounted = hours.Contains("24") || (hours.Contains("1") && sample.TrueForAll(row => row[column].All(char.IsAsciiDigit)));
        return isCounted && !hours.Contains("") ? throw table.Log.Refusal(
            $"these hours are counted from 1; if hour 1 ends at 01:00, give {request.HowToGive("time-marks", "end")}, and otherwise start",
            sample[0].Line, table.Columns[column]) : null;
    }
}
