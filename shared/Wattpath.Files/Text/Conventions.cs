using NodaTime;

namespace Wattpath.Files.Text;

/// <summary>
/// Settles what <c>1,234</c> and <c>03/04/2026</c> mean, from the rest of their file or else from the rest of the day.
/// Files are searched for evidence only when such a value turns up.
/// </summary>
/// <param name="tables">The day's tables.</param>
/// <param name="date">The day to plan, if the user gave it.</param>
internal sealed class Conventions(IReadOnlyList<Table> tables, LocalDate? date = null)
{
    /// <summary>Enough cells to hear from in one table.</summary>
    private const int MostEvidence = 100_000;

    /// <summary>A table with this many different times of day is taken to have no gap of a month.</summary>
    private const int TimesOfASeries = 20;

    /// <summary>Columns of names, which may look like numbers or dates without being any.</summary>
    private static readonly string[] NameColumns = ["id", "task", "source", "node", "nodes"];

    private readonly Dictionary<Table, HashSet<char>> marks = [];
    private readonly Dictionary<Table, DateEvidence> dates = [];

    /// <summary>The decimal mark that the tables' provider writes. A table's own numbers go before it.</summary>
    public char? UsualMark { get; init; }

    /// <summary>The order in which the tables' provider writes dates. A table's own dates go before it.</summary>
    public DateOrder? UsualOrder { get; init; }

    /// <summary>A table's decimal mark, or null if nothing settles it.</summary>
    /// <param name="table">The table.</param>
    /// <param name="written">The mark in the number that is in doubt.</param>
    public char? DecimalMark(Table table, char written)
    {
        if (table.Separator is null)
            return written == '.' ? '.' : null;
        var own = MarksIn(table);
        if (own.Count == 0 && UsualMark is not null)
            return UsualMark;
        if (table.Separator == ',' && written == '.' && (own.Contains('.') || own.Count == 0))
            return '.';
        // A file with another separator was saved by another program, so its habits say nothing about this one's.
        var proven = own.Count > 0 ? own : [.. tables.Where(other => other.Separator == table.Separator).SelectMany(MarksIn)];
        return proven.Count == 1 ? proven.Single() : null;
    }

    /// <summary>A table's order of day and month, or null if nothing settles it.</summary>
    public DateOrder? OrderOf(Table table)
    {
        var own = DatesIn(table);
        if (own.Orders.Count > 0)
            return Only(own.Orders);
        return UsualOrder
            ?? OrderThatMeets(own, date is { } given ? [given] : [])
            ?? OrderThatMeets(own, [.. tables.SelectMany(other => DatesIn(other).Certain)])
            ?? Only([.. tables.SelectMany(other => DatesIn(other).Orders)])
            ?? Only([.. tables.SelectMany(other => OrdersWithoutGaps(DatesIn(other)))]);
    }

    private static DateOrder? Only(HashSet<DateOrder> orders) => orders.Count == 1 ? orders.Single() : null;

    private static DateOrder? OrderThatMeets(DateEvidence evidence, HashSet<LocalDate> known) =>
        Only([.. evidence.Doubtful.Where(reading => reading.Value.Overlaps(known)).Select(reading => reading.Key)]);

    /// <summary>A series that runs past midnight in one order would jump a month there in the other.</summary>
    private static IEnumerable<DateOrder> OrdersWithoutGaps(DateEvidence evidence) =>
        from reading in evidence.Doubtful
        where evidence.Times.Count >= TimesOfASeries && AreConsecutive([.. reading.Value, .. evidence.Certain])
        select reading.Key;

    private static bool AreConsecutive(HashSet<LocalDate> days) =>
        days.Count > 0 && Period.DaysBetween(days.Min(), days.Max()) < days.Count;

    private static bool MayBeDate(string text) => text.Length >= 6 && NumberText.ParsePlain(text.Replace(',', '.')) is null;

    private static IEnumerable<string> ValuesOf(Table table)
    {
        var columns = Enumerable.Range(0, table.Columns.Count)
            .Where(column => !NameColumns.Any(name => Table.IsNamed(table.Columns[column], name))).ToList();
        return table.Body.Take(Limits.Rows)
            .SelectMany(row => columns.TakeWhile(column => column < row.Cells.Length).Select(column => row[column]))
            .Take(Limits.Values);
    }

    private HashSet<char> MarksIn(Table table)
    {
        if (!marks.TryGetValue(table, out var found))
            marks[table] = found = [.. ValuesOf(table).Select(NumberText.ProvenMark).OfType<char>().Take(MostEvidence)];
        return found;
    }

    private DateEvidence DatesIn(Table table)
    {
        if (!dates.TryGetValue(table, out var found))
        {
            dates[table] = found = new();
            foreach (var text in ValuesOf(table).Where(MayBeDate).Take(MostEvidence))
                found.Add(text);
        }
        return found;
    }

    private sealed class DateEvidence
    {
        /// <summary>Orders that some date proves, as 25/04/2026 does.</summary>
        public HashSet<DateOrder> Orders { get; } = [];

        public HashSet<LocalDate> Certain { get; } = [];

        public HashSet<LocalTime> Times { get; } = [];

        /// <summary>What the other dates are under each order.</summary>
        public Dictionary<DateOrder, HashSet<LocalDate>> Doubtful { get; } =
            new() { [DateOrder.DayFirst] = [], [DateOrder.MonthFirst] = [] };

        public void Add(string text)
        {
            var (dayFirst, monthFirst) = (TimeText.Parse(text, DateOrder.DayFirst), TimeText.Parse(text, DateOrder.MonthFirst));
            if (dayFirst is { } stamp)
                Times.Add(stamp.Local.TimeOfDay);
            if (dayFirst is { } one && monthFirst is { } other && one != other)
            {
                Doubtful[DateOrder.DayFirst].Add(one.Local.Date);
                Doubtful[DateOrder.MonthFirst].Add(other.Local.Date);
            }
            else if ((dayFirst ?? monthFirst) is { } certain)
            {
                Certain.Add(certain.Local.Date);
                if (dayFirst != monthFirst)
                    Orders.Add(dayFirst is null ? DateOrder.MonthFirst : DateOrder.DayFirst);
            }
        }
    }
}
