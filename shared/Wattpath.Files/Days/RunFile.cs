using NodaTime;
using Wattpath.Core.Model;
using Wattpath.Files.Text;

namespace Wattpath.Files.Days;

/// <summary><c>runs.csv</c>: the tasks that have really started on a day of clusters.</summary>
internal static class RunFile
{
    private static readonly string[] Columns = ["task", "node", "start", "finish"];

    public static bool IsColumn(string header) => Columns.Any(name => Table.IsNamed(header, name));

    /// <param name="cells">The table.</param>
    /// <param name="nodes">The day's nodes, or none if they are not known.</param>
    /// <param name="tasks">The ids of the day's tasks, or null if they are not all known.</param>
    /// <param name="limits">How many runs there may be.</param>
    public static List<TaskRun>? Read(CellReader cells, IReadOnlyList<Node> nodes, ICollection<string>? tasks, SizeLimits limits)
    {
        var table = cells.Table;
        if (table.Columns.Count == 0)
            return []; // An empty JSON list has no header.
        // A misspelt finish would make every task run on, so the column is needed even while it is empty.
        var columns = Array.ConvertAll(Columns, name => table.Require(name));
        if (columns.Contains(Table.NoColumn))
            return null;
        table.WarnOfOtherColumns(columns, Columns);

        var (task, node, start, finish) = (columns[0], columns[1], columns[2], columns[3]);
        var ids = nodes.Select(known => known.Id).ToHashSet();
        var (runs, lines) = (new List<TaskRun>(), new Dictionary<string, int>());
        foreach (var row in limits.TaskRows(table))
        {
            if (tasks?.Contains(row[task]) == false)
                cells.Error($"{Quote(row[task])} is not one of the day's tasks; list it with them, or count it in busy.csv", row, task);
            else if (!lines.TryAdd(row[task], row.Line))
                cells.Error(Invariant($"task {Quote(row[task])} already has a run in row {lines[row[task]]}"), row, task);
            if (ids.Count > 0 && !ids.Contains(row[node]))
                cells.Error($"{Quote(row[node])} is not a node; {Names.Hint(row[node], ids)}", row, node);
            var (from, to) = (cells.Time(row, start), row[finish].Length == 0 ? null : cells.Time(row, finish));
            if (to < from)
                cells.Error("the run finishes before it starts", row, finish);
            else if (from is not null)
                runs.Add(new(row[task], row[node], from.Value, to));
        }
        return runs;
    }

    public static string Write(IEnumerable<TaskRun> runs, DateTimeZone zone) => DelimitedText.Write(
        runs.Select(run => new[]
        {
            run.Task, run.Node, TimeText.Format(run.Start, zone), run.Finish is { } finish ? TimeText.Format(finish, zone) : "",
        }).Prepend(Columns));
}
