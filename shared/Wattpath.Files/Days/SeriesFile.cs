using NodaTime;
using Wattpath.Files.Text;

namespace Wattpath.Files.Days;

/// <summary>One node's or link's series, in its kind's unit, and where it was read.</summary>
internal sealed record SeriesColumn(SeriesKind Kind, string Id, StepSeries Steps, ProblemLog Log, string? Header);

/// <summary>A table's column that belongs to a node or link, and the unit that its header states, if any.</summary>
internal sealed record KnownColumn(int Index, string Id, Unit? Unit)
{
    public StepSeries InUnit(StepSeries written) => Unit is null ? written : written.Map(Unit.ToCanonical);
}

/// <summary>A file with a column of times, and a column of values for each node or link. A row holds until the next.</summary>
internal sealed class SeriesFile(SeriesKind kind, SystemFile system)
{
    private static readonly string[] TimeNames =
        ["time", "time_utc", "timestamp", "timestamp_utc", "datetime", "datetime_utc", "start", "period_start", "date"];

    private readonly HashSet<string> ids = [.. kind.ColumnsIn(system)];
    private readonly ILookup<string, string> idsByKey = kind.ColumnsIn(system).ToLookup(Names.Key);

    public static bool IsTimeColumn(string header) => TimeNames.Any(name => Table.IsNamed(header, name));

    /// <summary>The column of times. pandas leaves its name empty.</summary>
    public static int TimeColumn(Table table) =>
        table.Columns is ["", ..] && table.Find(TimeNames) == Table.NoColumn ? 0 : table.Require(TimeNames);

    /// <summary>Reads columns of a table as they are written, in order of time.</summary>
    /// <param name="cells">The table.</param>
    /// <param name="time">The column of times.</param>
    /// <param name="columns">The columns of values.</param>
    /// <param name="loneStep">How long the row lasts if there is only one.</param>
    public static List<StepSeries> ReadSteps(CellReader cells, int time, IReadOnlyList<int> columns, Duration loneStep)
    {
        var rows = ReadRows(cells, time, columns);
        if (rows.Count == 0)
            return [.. columns.Select(_ => new StepSeries([], [], []))];
        var lastStep = rows.Count > 1 ? rows[^1].Start - rows[^2].Start : loneStep;
        Instant[] edges = [.. rows.Select(row => row.Start), rows[^1].Start + lastStep];
        int?[] lines = [.. rows.Select(row => (int?)row.Line)];
        return [.. columns.Select((_, i) => new StepSeries(edges, [.. rows.Select(row => row.Values[i])], lines))];
    }

    /// <summary>A value as it is written: in full, or empty where there is none.</summary>
    public static string Cell(double value) => double.IsNaN(value) ? "" : NumberText.Format(value);

    public bool IsColumn(string header) => IsTimeColumn(header) || Match(header) is not null;

    public List<SeriesColumn> Read(CellReader cells)
    {
        var table = cells.Table;
        var time = TimeColumn(table);
        var columns = KnownColumns(table, time);
        if (!table.Columns.Any(header => Match(header) is not null))
        {
            var expected = ids.Count == 0 ? $"{DayFiles.System} has none" : $"expected {QuoteAll(ids)}";
            var hint = SeriesKind.OfNodes.Contains(kind) ? ". To use a provider's download, run `wattpath import`" : "";
            table.Log.Error(
                $"no column is named after a {kind.Owner}: found {QuoteAll(table.Columns)}; {expected}{hint}", table.HeaderLine);
        }
        if (time == Table.NoColumn || columns.Count == 0)
            return [];

        int[] indices = [.. columns.Select(column => column.Index)];
        table.WarnOfOtherColumns([time, .. indices], [.. ids.Except(columns.Select(column => column.Id))]);
        var series = ReadSteps(cells, time, indices, Duration.FromMinutes(system.PeriodMinutes));
        return [.. columns.Zip(series, Converted)];

        SeriesColumn Converted(KnownColumn column, StepSeries steps) =>
            new(kind, column.Id, column.InUnit(steps), table.Log, table.Columns[column.Index]);
    }

    public List<KnownColumn> KnownColumns(Table table, int time)
    {
        var (columns, taken) = (new List<KnownColumn>(), new HashSet<string>());
        foreach (var (index, header) in table.Columns.Index())
        {
            if (index == time || Match(header) is not var (id, note))
                continue;
            var unit = note is null ? null : Unit.Parse(note);
            if (!taken.Add(id))
            {
                table.Log.Error($"there is already a column for {Quote(id)}", table.HeaderLine, header);
            }
            else if (note is not null && !kind.Takes(unit))
            {
                table.Log.Error(
                    $"{Quote(note)} is not a known unit for {kind.Name}; give the values in {kind.Unit}",
                    table.HeaderLine,
                    header);
            }
            else
            {
                columns.Add(new(index, id, unit));
            }

            if (unit?.OtherCurrencyThan(system.Currency) is { } currency)
                table.Log.Warn($"these prices are in {currency}, but the day's currency is {system.Currency}", table.HeaderLine, header);
        }
        return columns;
    }

    private static List<(Instant Start, int Line, double[] Values)> ReadRows(CellReader cells, int time, IReadOnlyList<int> columns)
    {
        var (log, header, zone) = (cells.Table.Log, cells.Table.Columns[time], cells.ZoneOf(time));
        var written = new List<(Stamp Stamp, int Line, double[] Values)>();
        foreach (var row in cells.Table.Rows())
        {
            double[] values = [.. columns.Select(column => cells.NumberOrGap(row, column))];
            if (cells.Stamp(row, time) is { } stamp)
                written.Add((stamp, row.Line, values));
        }

        var instants = Stamp.PlaceInOrder([.. written.Select(row => row.Stamp)], zone);
        var rows = new List<(Instant Start, int Line, double[] Values)>(written.Count);
        foreach (var ((stamp, line, values), instant) in written.Zip(instants).OrderBy(pair => pair.Second))
        {
            if (instant is not { } start)
            {
                // Exports keep an empty row for the hour that the clocks skip.
                if (!values.All(double.IsNaN) || stamp.InstantsIn(zone).Length > 0)
                    log.Error(stamp.Fault(zone), line, header);
            }
            else if (rows.Count == 0 || rows[^1].Start != start)
            {
                rows.Add((start, line, values));
            }
            else if (!rows[^1].Values.SequenceEqual(values))
            {
                var cause = Invariant($"{TimeText.Format(start, zone)} is also in row {rows[^1].Line}, with other values; keep one");
                log.Error(cause, line, header);
            }
        }
        return rows;
    }

    /// <summary>The id that a header names, exactly or else loosely, and the unit that it may add in brackets.</summary>
    private (string Id, string? Unit)? Match(string header)
    {
        var (name, note) = Names.SplitNote(header);
        if (ids.Contains(header))
            return (header, null);
        if (ids.Contains(name))
            return (name, note);
        return Loosely(header) is { } whole ? (whole, null) : Loosely(name) is { } id ? (id, note) : null;

        string? Loosely(string text) => Names.Key(text) is { Length: > 0 } key && idsByKey[key].ToList() is [var only] ? only : null;
    }
}
