using Wattpath.Files.Text;

namespace Wattpath.Files.Days;

/// <summary>Where a manifest has each of a task's values. One that it may leave out, and does, is <see cref="Table.NoColumn"/>.</summary>
internal sealed class TaskColumns
{
    /// <summary>Work and hours that were rounded apart may differ by this much: a second, or else this share of the run time.</summary>
    private const double RoundingHours = 1.0 / 3600, RoundingShare = 1e-3;

    private static readonly string[][] QueueNames =
    [
        ["id", "task_id", "job_id"], ["source"], ["arrival", "arrival_utc", "arrival_time"], ["deadline", "deadline_utc"],
        ["data_gb"], ["work"], ["nodes", "allowed_nodes"],
    ];

    private static readonly string[][] ClusterNames = [.. QueueNames, ["slots"], ["hours"], ["actual_hours"]];

    private static readonly HashSet<string> QueueKeys = KeysOf(QueueNames), ClusterKeys = KeysOf(ClusterNames);

    private readonly int dataGb, work, slots = Table.NoColumn, hours = Table.NoColumn, actualHours = Table.NoColumn;
    private readonly bool needsData;
    private bool isWhole = true;

    private TaskColumns(Table table, SystemFile system)
    {
        // Where system.json cannot be read, the header is the only sign of the day's kind.
        var hasClusters = system.HasClusters ?? (table.Find("work") == Table.NoColumn && table.Find("hours") != Table.NoColumn);
        needsData = !hasClusters || system.Links.Count > 0;
        if (hasClusters)
            (slots, hours, actualHours) = (table.Find("slots"), table.Find("hours"), table.Find("actual_hours"));
        (Id, Source, Arrival, Deadline) = (Column("id"), Column("source", needsData), Column("arrival"), Column("deadline"));
        (dataGb, work, Nodes) = (Column("data_gb", needsData), Column("work", !hasClusters), Column("nodes", isNeeded: false));
        if (hasClusters && work == Table.NoColumn)
            Column("hours");
        if (!isWhole)
            return;

        RequireUnit(table, dataGb, "the data must be given in GB", "gb", "gigabytes");
        foreach (var column in new[] { hours, actualHours })
            RequireUnit(table, column, "the run time must be given in hours", "h", "hr", "hrs", "hour", "hours");
        table.WarnOfOtherColumns(
            [Id, Source, Arrival, Deadline, dataGb, work, Nodes, slots, hours, actualHours],
            (hasClusters ? ClusterNames : QueueNames).Select(names => names[0]));

        int Column(string name, bool isNeeded = true)
        {
            var names = ClusterNames.Single(known => known[0] == name);
            var column = isNeeded ? table.Require(names) : table.Find(names);
            isWhole &= !isNeeded || column != Table.NoColumn;
            return column;
        }
    }

    public int Id { get; }

    public int Source { get; }

    public int Arrival { get; }

    public int Deadline { get; }

    public int Nodes { get; }

    /// <summary>Null, with an error for each, if the table lacks columns that the day needs.</summary>
    public static TaskColumns? Of(Table table, SystemFile system) => new TaskColumns(table, system) is { isWhole: true } all ? all : null;

    public static bool IsKnown(string header, SystemFile system) =>
        (system.HasClusters == true ? ClusterKeys : QueueKeys) is var keys
        && (keys.Contains(Names.Key(header)) || keys.Contains(Names.Key(Names.SplitNote(header).Name)));

    /// <summary>The shortest header that such a day takes.</summary>
    public static string Header(SystemFile system) =>
        system.HasClusters != true ? "id,source,arrival,deadline,data_gb,work"
        : system.Links.Count > 0 ? "id,source,arrival,deadline,data_gb,slots,hours"
        : "id,arrival,deadline,slots,hours";

    public double DataGb(CellReader cells, Row row) =>
        !needsData && row[dataGb].Length == 0 ? 0 : cells.Number(row, dataGb, Bounds.NotNegative) ?? 0;

    /// <summary>How long a task really ran, if the row says. Only a history has a use for it.</summary>
    public double? ActualHours(CellReader cells, Row row) =>
        row[actualHours].Length == 0 ? null : cells.Number(row, actualHours, Bounds.NotNegative);

    /// <summary>A task's width and its work, which may be given as hours on those slots.</summary>
    public (int Slots, double Work) Size(CellReader cells, Row row)
    {
        var width = row[slots].Length == 0 ? 1 : cells.Whole(row, slots, Bounds.Slots);
        if (work == Table.NoColumn || (hours != Table.NoColumn && row[work].Length == 0))
            return (width ?? 1, (cells.Number(row, hours, Bounds.Positive) ?? 1) * (width ?? 1));

        var stated = cells.Number(row, work, Bounds.Work);
        if (row[hours].Length > 0 && cells.Number(row, hours, Bounds.Positive) is { } run && stated / width is { } implied
            && Math.Abs(implied - run) > Math.Max(RoundingHours, RoundingShare * run))
        {
            cells.Error(Invariant($"the work is {stated:G9}, but hours times slots is {run * width:G9}; give only one of them"), row, work);
        }
        return (width ?? 1, stated ?? 1);
    }

    private static HashSet<string> KeysOf(string[][] names) => [.. names.SelectMany(aliases => aliases).Select(Names.Key)];

    private static void RequireUnit(Table table, int column, string cause, params string[] units)
    {
        if (column != Table.NoColumn && Names.SplitNote(table.Columns[column]).Note is { } unit && !units.Contains(Names.Key(unit)))
            table.Log.Error(cause, table.HeaderLine, table.Columns[column]);
    }
}
