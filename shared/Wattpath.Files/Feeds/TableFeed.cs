using NodaTime;
using Wattpath.Files.Text;

namespace Wattpath.Files.Feeds;

/// <summary>When a row's step starts, as written, and how long it is if the row says so.</summary>
internal readonly record struct RowTime(Stamp Start, Duration? Length = null);

/// <summary>A download that is a table, with one row for each step.</summary>
internal sealed class TableFeed
{
    private readonly CellReader cells;
    private readonly int time;
    private readonly DateTimeZone zone;

    /// <param name="table">The table.</param>
    /// <param name="time">The column of times.</param>
    /// <param name="zone">The zone of times with no offset.</param>
    /// <param name="conventions">Settles ambiguous cells. By default only the table itself does.</param>
    public TableFeed(Table table, int time, DateTimeZone zone, Conventions? conventions = null)
    {
        (cells, this.time, this.zone) = (new(table, conventions ?? new([table]), zone), time, zone);
        TimeOf = row => StampAt(row, time) is { } start ? new(start) : null;
    }

    /// <summary>By default the column of times holds each step's start. Null leaves a row out.</summary>
    public Func<Row, RowTime?> TimeOf { get; set; }

    /// <summary>Each column but that of the times, with its place.</summary>
    public IEnumerable<(int Index, string Header)> Columns => cells.Table.Columns.Index().Where(column => column.Index != time);

    public Stamp? StampAt(Row row, int column) => cells.Stamp(row, column);

    /// <summary>A row's time, from a text that is put together from its cells.</summary>
    public Stamp? StampOf(string text, Row row) => cells.Stamp(text, row, time);

    /// <summary>For a wide table, in which each column is a series.</summary>
    public Track Track(int column, string? unit) => new(cells.Table.Columns[column], unit, Readings(cells.Table.Rows(), column));

    /// <summary>For a long table, in which other columns give each row the label of its series.</summary>
    public Track Track(int column, string? unit, string label, Func<Row, string> labelOf) =>
        new(label, unit, Readings(cells.Table.Rows().Where(row => labelOf(row) == label), column));

    /// <summary>The labels that a long table has.</summary>
    public List<string> Labels(Func<Row, string> labelOf)
    {
        var labels = cells.Table.Rows().Select(labelOf).Distinct().Take(Limits.Columns + 1).ToList();
        Limits.Require(labels.Count, Limits.Columns, "series", cells.Table.Log);
        return labels;
    }

    /// <summary>A column's values in some rows, each with the row that gave it.</summary>
    public IEnumerable<(Row Row, Reading Reading)> Placed(IEnumerable<Row> rows, int column)
    {
        var written = new List<(RowTime Time, double Value, Row Row)>();
        foreach (var row in rows)
        {
            if (TimeOf(row) is { } rowTime)
                written.Add((rowTime, cells.NumberOrGap(row, column), row));
        }
        var starts = Stamp.PlaceInOrder([.. written.Select(row => row.Time.Start)], zone);
        foreach (var ((rowTime, value, row), start) in written.Zip(starts))
        {
            if (start is not null)
                yield return (row, new(start.Value, rowTime.Length, value, row.Line));
            else if (!double.IsNaN(value))
                cells.Table.Log.Error(rowTime.Start.Fault(zone), row.Line, cells.Table.Columns[time]);
        }
    }

    private IEnumerable<Reading> Readings(IEnumerable<Row> rows, int column) => Placed(rows, column).Select(row => row.Reading);
}
