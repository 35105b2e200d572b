using NodaTime;
using Wattpath.Files.Days;
using Wattpath.Files.Text;

namespace Wattpath.Files.Feeds;

/// <summary>Any table with a column of times. Each column of numbers is a series, and a row holds until its end or the next row.</summary>
internal static class PlainTable
{
    /// <summary>Enough rows to tell what each column holds.</summary>
    private const int SampleRows = 200;

    private const int SampleCells = 100_000;

    /// <summary>Null if the table has no times.</summary>
    public static Download? Read(Table whole, Layout layout, FeedRequest request, SystemFile system)
    {
        Row? unitRow = whole.Body.Take(2).ToList() is [var first, _] && IsUnitRow(first) ? first : null;
        var table = RowFilter.Apply(unitRow is { } units ? whole.Where(row => !row.Cells.SequenceEqual(units.Cells)) : whole, request);
        var sample = table.Body.Take(Math.Min(SampleRows, SampleCells / Math.Max(1, table.Columns.Count))).ToList();
        if (TimeColumns.Find(table, sample, request) is not { } columns)
            return null;
        var zoned = Zones.FindStated(unitRow?[columns.Main].Trim('[', ']', '(', ')') ?? "") is { } zone
            ? layout with { Zone = zone }
            : layout;
        var times = new PlainTimes(table, sample, columns, zoned, request, system.Zone ?? DateTimeZone.Utc);
        var feed = new TableFeed(table, columns.Main, times.Zone, new([whole])) { TimeOf = times.Of };

        var others = Enumerable.Range(0, table.Columns.Count).Except(columns.All).ToList();
        var labels = others.FindAll(column => IsLabel(sample, column));
        var values = labels.Count < others.Count ? others.Except(labels) : others;
        var isLoad = labels.Exists(
            column => Track.NamesLoad(table.Columns[column]) || sample.TrueForAll(row => Track.NamesLoad(row[column])));
        // Only Energy-Charts has the zone in the name of its dates, above a row of units.
        var provider = unitRow is not null && table.Columns[columns.Main].StartsWith("Date (GMT", StringComparison.Ordinal)
            ? "Energy-Charts"
            : layout.Provider;
        var isPlain = provider == Layout.Unknown.Provider;
        var unitOf = new PlainUnits(table, unitRow, layout, request);
        var tracks =
            from column in values
            let name = table.Columns[column]
            select new Track(name, unitOf.Of(column), Readings(column))
            {
                IsPreferred = layout.Preferred is { } preferred && Table.IsNamed(name, preferred),
                IsSpare = !isPlain && sample.TrueForAll(row => row[column].Length == 0),
                IsNotGeneration = isLoad || Track.NamesLoad(name),
            };
        return new(provider, [.. tracks]) { Times = times.Description, IsPlain = isPlain };

        IEnumerable<Reading> Readings(int column)
        {
            // A footer, or a record of another list, has neither a time nor a value.
            var rows = feed.Placed(table.Rows().Where(row => row[columns.Main].Length > 0 || !NumberText.IsMissing(row[column])), column)
                .OrderBy(row => (row.Reading.Start, double.IsNaN(row.Reading.Value))).ToList();
            foreach (var (one, next) in rows.Zip(rows.Skip(1)))
            {
                if (one.Reading.Start != next.Reading.Start || one.Reading.Value == next.Reading.Value || double.IsNaN(next.Reading.Value))
                    continue;
                var advice = RowFilter.Advice(table, (one.Row, next.Row), labels.Concat(others.Where(IsId)).Except([column]), request);
                var cause = Invariant($"{TimeText.Format(one.Reading.Start, times.Zone)} is also in row {one.Row.Line}");
                throw table.Log.Refusal($"{cause}, with another value; {advice}", next.Row.Line, table.Columns[column]);
            }
            var readings = rows.Select(row => row.Reading).DistinctBy(reading => reading.Start).ToList();
            var usual = Reading.UsualStep(readings) ?? Duration.FromMinutes(system.PeriodMinutes);
            var marksEnds = times.MarksEnds ?? layout.MarksEnds(table.Columns[column], usual);
            // A provider writes a row at least every hour, so a longer distance is a gap. The user's own table may list only changes.
            var longest = isPlain ? Duration.MaxValue : Duration.Max(usual, Duration.FromHours(1));
            foreach (var reading in marksEnds ? Ending(readings, usual) : Starting(readings, usual, longest))
                yield return reading;
        }

        bool IsId(int column) => Names.Words(table.Columns[column]) is [.., "id" or "hour" or "hr" or "he" or "ending" or "node" or "zone"];
    }

    /// <summary>A row below the header with neither times nor numbers, but a unit.</summary>
    private static bool IsUnitRow(Row row) =>
        !row.Cells.Any(cell => TimeColumns.StartOf(cell) is not null || NumberText.IsNumber(cell))
        && row.Cells.Any(cell => cell.AsSpan().ContainsAny("([%/") || Unit.Parse(cell) is not null);

    /// <summary>A column of words. One with any number is a series, so that a bad cell in it is reported.</summary>
    private static bool IsLabel(List<Row> sample, int column) =>
        sample.Select(row => row[column]).Where(text => !NumberText.IsMissing(text)).ToList() is [_, ..] texts
        && texts.TrueForAll(text => text.Any(char.IsLetter) && !NumberText.IsNumber(text) && !text.Split(' ').Any(IsDecimal));

    private static bool IsDecimal(string word) => word.AsSpan().ContainsAny('.', ',') && NumberText.IsNumber(word);

    /// <summary>The last row lasts as long as the one before it, as in the day's own series.</summary>
    private static IEnumerable<Reading> Starting(List<Reading> readings, Duration usual, Duration longest) =>
        from entry in readings.Index()
        let pair = Math.Min(entry.Index, readings.Count - 2)
        let distance = pair < 0 ? usual : readings[pair + 1].Start - readings[pair].Start
        select entry.Item with { Length = entry.Item.Length ?? (distance <= longest ? distance : usual) };

    /// <summary>A value is never stretched back over missing rows.</summary>
    private static IEnumerable<Reading> Ending(List<Reading> readings, Duration usual) =>
        from entry in readings.Index()
        let length = entry.Index == 0 ? usual : Duration.Min(usual, entry.Item.Start - readings[entry.Index - 1].Start)
        select entry.Item with { Start = entry.Item.Start - length, Length = length };
}
