using Wattpath.Core.Model;
using Wattpath.Files.Days;
using Wattpath.Files.Text;

namespace Wattpath.Files.Importers;

/// <summary>Brings <c>runs.csv</c> into line with an import of tasks, and keeps the runs of the day's other tasks.</summary>
internal static class RunImport
{
    /// <summary>The file's new text, or null if it stays as it is.</summary>
    /// <param name="day">A day of clusters.</param>
    /// <param name="runs">The imported tasks' runs.</param>
    /// <param name="outdated">The tasks whose earlier runs no longer hold.</param>
    /// <param name="isWanted">Whether the day is to have the file even with no run in it.</param>
    public static string? Merged(ImportTarget day, List<TaskRun> runs, HashSet<string> outdated, bool isWanted)
    {
        var held = day.Open(DayFiles.Runs) is { } file ? Read(file, day) : null;
        var kept = held?.FindAll(run => !outdated.Contains(run.Task)) ?? [];
        if (runs.Count == 0 && (held is null ? !isWanted : kept.Count == held.Count))
            return null;
        var others = kept.Count > 0 ? $"; the day keeps its {Count(kept.Count, "other run")}" : "";
        day.Tell("Written", $"{DayFiles.Runs}, with {Count(runs.Count, "started job")} as other work{others}");
        return RunFile.Write([.. kept, .. runs], day.Zone);
    }

    private static List<TaskRun>? Read(InputFile file, ImportTarget day)
    {
        var table = Table.Open(file, RunFile.IsColumn);
        return RunFile.Read(new(table, new Conventions([table]), day.Zone), day.System.Nodes, tasks: null, SizeLimits.Local);
    }
}
