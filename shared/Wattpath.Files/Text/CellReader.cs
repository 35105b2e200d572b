using NodaTime;

namespace Wattpath.Files.Text;

/// <summary>Reads a table's cells as numbers and times. A cell that cannot be read is logged with its place, and gives null.</summary>
/// <param name="table">The table.</param>
/// <param name="conventions">Settles ambiguous cells.</param>
/// <param name="zone">The zone of times that have no offset, unless the table states another.</param>
internal sealed class CellReader(Table table, Conventions conventions, DateTimeZone zone)
{
    private readonly Lazy<char?> markOfPoints = new(() => conventions.DecimalMark(table, '.'));
    private readonly Lazy<char?> markOfCommas = new(() => conventions.DecimalMark(table, ','));
    private readonly Lazy<DateOrder?> dateOrder = new(() => conventions.OrderOf(table));
    private readonly Dictionary<int, DateTimeZone> zones = [];

    public Table Table => table;

    public void Error(string cause, Row row, int column) => table.Log.Error(cause, row.Line, table.Columns[column]);

    public double? Number(Row row, int column, Bounds bounds)
    {
        if (Number(row, column) is not { } value)
            return null;
        if (bounds.Fault(value) is not { } fault)
            return value;
        Error(fault, row, column);
        return null;
    }

    public int? Whole(Row row, int column, Bounds bounds)
    {
        var number = Number(row, column, bounds);
        if (number is null || double.IsInteger(number.Value))
            return (int?)number;
        Error($"{Quote(row[column])} is not a whole number", row, column);
        return null;
    }

    public double? Number(Row row, int column)
    {
        var text = row[column];
        if (NumberText.IsAmbiguous(text))
        {
            if ((text[^4] == '.' ? markOfPoints : markOfCommas).Value is { } mark)
                return NumberText.Parse(text, mark);
            Error($"{Quote(text)} could have a decimal mark or a thousands mark, and no other number settles which; " +
                  $"write {text.Remove(text.Length - 4, 1)} or {text}0", row, column);
            return null;
        }
        var value = NumberText.Parse(text, '.') ?? NumberText.Parse(text, ',');
        if (value is null)
            Error(text.Length == 0 ? "the cell is empty, and needs a number" : $"{Quote(text)} is not a number", row, column);
        return value;
    }

    /// <summary>NaN where a series has no value. A cell that cannot be read has its error, and must not count as a gap too.</summary>
    public double NumberOrGap(Row row, int column) => NumberText.IsMissing(row[column]) ? double.NaN : Number(row, column) ?? 0;

    public Stamp? Stamp(Row row, int column) => Stamp(row[column], row, column);

    /// <summary>A time whose text is put together from several cells.</summary>
    public Stamp? Stamp(string text, Row row, int column)
    {
        var stamp = TimeText.ParseCertain(text);
        if (stamp is null && TimeText.Parse(text, DateOrder.DayFirst) is not null && dateOrder.Value is { } order)
            stamp = TimeText.Parse(text, order);
        if (stamp is null)
            Error(TimeText.Fault(text), row, column);
        return stamp;
    }

    /// <summary>A time that stands alone, so that a clock change cannot be settled by the order of rows.</summary>
    public Instant? Time(Row row, int column)
    {
        if (Stamp(row, column) is not { } stamp)
            return null;
        if (stamp.InstantsIn(ZoneOf(column)) is [var instant])
            return instant;
        Error(stamp.Fault(ZoneOf(column)), row, column);
        return null;
    }

    /// <summary>The zone that the table states, as a header <c>time (UTC)</c> does, or else the day's.</summary>
    public DateTimeZone ZoneOf(int column) =>
        zones.TryGetValue(column, out var known) ? known : zones[column] = StatedZone.Of(table, column) ?? zone;
}
