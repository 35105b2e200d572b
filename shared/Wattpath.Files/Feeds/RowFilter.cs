using Wattpath.Files.Text;

namespace Wattpath.Files.Feeds;

/// <summary>Picks one series from a long table, which has a row for each time and each area, plant or product.</summary>
internal static class RowFilter
{
    private const int MostValuesShown = 30;

    /// <summary>The rows that the request's filters keep. A filter that keeps none is refused.</summary>
    public static Table Apply(Table table, FeedRequest request)
    {
        foreach (var (name, value) in request.Filters)
        {
            var column = table.Named(name);
            var kept = table.Where(row => row[column].Equals(value, StringComparison.OrdinalIgnoreCase));
            if (!kept.Body.Any())
            {
                throw table.Log.Refusal(
                    $"no row has {Quote(value)} here; the values are {ValuesIn(table, column)}", column: table.Columns[column]);
            }
            table = kept;
        }
        return table;
    }

    /// <summary>How to keep just one of two rows that have the same time.</summary>
    /// <param name="table">The rows that the filters have kept so far.</param>
    /// <param name="lines">The two rows.</param>
    /// <param name="labels">The columns that may tell them apart, best first.</param>
    /// <param name="request">For the wording.</param>
    public static string Advice(Table table, (Row First, Row Second) lines, IEnumerable<int> labels, FeedRequest request)
    {
        var column = labels.Where(column => lines.First[column] != lines.Second[column]).DefaultIfEmpty(Table.NoColumn).First();
        if (column == Table.NoColumn)
            return "keep one";
        var name = Shorten(table.Columns[column]);
        var filter = request.HowToGive("where", $"{name}={Shorten(lines.First[column])}");
        return Names.Words(name).Any(word => word is "hour" or "hr" or "he")
            ? $"if the date and the hour have a column each, name both with {request.HowToGive("time-column", $"DATE+{name}")}"
            : $"if the file holds several series, choose one with {filter}. That column has {ValuesIn(table, column)}";
    }

    private static string ValuesIn(Table table, int column) =>
        QuoteAll(table.Body.Select(row => row[column]).Distinct().Take(Limits.Columns), MostValuesShown);
}
