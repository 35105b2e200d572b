using NodaTime;
using Wattpath.Core.Model;
using Wattpath.Files.Days;
using Wattpath.Files.Importers.Jobs;
using Wattpath.Files.Text;

namespace Wattpath.Files.Importers;

/// <summary>Makes a scheduler's log, or a task list in any form, a canonical manifest of the day.</summary>
internal static class TaskImport
{
    private const string NamePrefix = $"{DayFiles.TaskFolder}/from-";

    public static ImportReport Run(string path, string folder, TaskImportOptions options) => ImportTarget.Run(path, folder, (file, day) =>
    {
        var read = Read(PackedFile.OnlyFile(file), day, options);
        if (file.Log.HasErrors)
            return null;
        var tasks = Moved(Selected(read, day, options, file.Log), day, options);
        Limits.Require(tasks.Count, Limits.Tasks, "tasks (--date takes one day's)", file.Log);
        foreach (var fault in tasks.Select(task => Ids.Fault(task.Id)).OfType<string>())
            file.Log.Error(fault);

        var manifests = day.TasksByManifest();
        var earlier = EarlierImports(read, options.Prefix, manifests);
        var name = options.Replace
            ? DayFiles.Find(day.Names, DayFiles.Tasks) ?? DayFiles.Tasks
            : earlier.FirstOrDefault() ?? FreeName(path, day);
        var kept = manifests.Where(manifest => manifest.Key != name && !earlier.Contains(manifest.Key)).ToList();
        var ids = tasks.Select(task => task.Id).ToHashSet();
        foreach (var (other, held) in kept)
        {
            if (held?.Find(task => ids.Contains(task.Id)) is { } clash)
                file.Log.Error($"{other} already has a task {Quote(clash.Id)}; give these a --prefix, or take that one out");
        }

        var others = kept.SelectMany(manifest => manifest.Value ?? []).ToList();
        Describe(tasks, others, day, file.Log);
        if (earlier.Sum(manifest => manifests[manifest]!.Count) is > 0 and var replaced)
            day.Tell("Replaced", $"{Count(replaced, "task")} of an earlier import of this file");
        day.Tell("Written", name + (others.Count > 0 ? $"; the day keeps its {Count(others.Count, "other task")}" : ""));
        var changes = earlier.ToDictionary(manifest => manifest, _ => TaskManifests.Write([], day.Zone, day.System.HasClusters == true));
        changes[name] = TaskManifests.Write(tasks, day.Zone, day.System.HasClusters == true);
        return changes;
    });

    private static List<ComputeTask> Read(InputFile file, ImportTarget day, TaskImportOptions options)
    {
        var zone = options.TimeZone is { } name
            ? Zones.FindStated(name) ?? throw new InvalidInputException($"--time-zone: {Zones.Fault(name)}")
            : day.Zone;
        var text = file.IsZip ? "" : file.Text();
        if ((SacctJson.Read(text, options.Size, file.Log) ?? SwfLog.Read(text, zone, options.Size, file.Log)) is { } log)
            return TasksOf(log, day, options, file.Log);
        var table = SacctTable.Open(text, file.Log)
            ?? Table.Open(file, header => TaskColumns.IsKnown(header, day.System) || SacctTable.IsField(header));
        if (SacctTable.IsHeader(table.Columns))
            return TasksOf(SacctLog.Read(table, zone, options.Size), day, options, file.Log);
        if (!table.Columns.Any(header => TaskColumns.IsKnown(header, day.System)))
        {
            throw file.Log.Refusal($"this is neither the Standard Workload Format, nor the output of `{SacctLog.Command}`, " +
                                   $"nor a table with the columns {TaskColumns.Header(day.System)}");
        }
        day.Tell("Format", "a task list");
        return TaskManifests.ReadAlone(file with { ExpectedWords = day.System.Stops }, day.System, zone);
    }

    private static List<ComputeTask> TasksOf(JobLog log, ImportTarget day, TaskImportOptions options, ProblemLog problems)
    {
        var source = options.Source ?? day.System.Routers.FirstOrDefault()?.Id ?? day.System.Nodes.FirstOrDefault()?.Id ?? "";
        Require("--slack-hours", new Bounds(0, JobLog.LongestRun.TotalHours).Fault(options.SlackHours));
        Require("--data-gb", Bounds.NotNegative.Fault(options.DataGb));
        Require("--source", TaskManifests.SourceFault(source, day.System));

        var skipped = log.Skipped.Select(reason => $"{Count(reason.Value, "row")} {reason.Key}").ToList();
        if (log.Jobs.Count == 0 && skipped.Count > 0 && !problems.HasErrors)
            throw problems.Refusal($"the file has no task to import, but {string.Join(", ", skipped)}");

        day.Tell("Format", log.Format);
        day.Tell("Assumed", $"work is in {log.Unit}-hours, so a node's workPerHour must be its number of {log.Unit}s (--size)");
        day.Tell("Assumed", Invariant($"a deadline is the submit time, plus the run time, plus {options.SlackHours} h (--slack-hours)"));
        day.Tell("Assumed", Invariant($"each task brings {options.DataGb} GB (--data-gb) from {Quote(source)} (--source)"));
        log.Assumptions.ForEach(assumption => day.Tell("Assumed", assumption));
        skipped.ForEach(rows => day.Tell("Skipped", rows));
        return
        [
            .. from job in log.Jobs
               let deadline = job.Submitted + job.RunTime + Duration.FromHours(options.SlackHours)
               select new ComputeTask(job.Id, source, job.Submitted, deadline, options.DataGb, job.RunTime.TotalSeconds * job.Width / 3600),
        ];

        static void Require(string option, string? fault)
        {
            if (fault is not null)
                throw new InvalidInputException($"{option}: {fault}");
        }
    }

    private static List<ComputeTask> Selected(List<ComputeTask> tasks, ImportTarget day, TaskImportOptions options, ProblemLog log)
    {
        if (tasks.Count == 0)
            throw log.Refusal("the file has no task to import; a job needs a run time, and a count of what --size names");
        var selected = tasks.Where(task => options.Date is null || task.Arrival.InZone(day.Zone).Date == options.Date).ToList();
        if (selected.Count == 0)
            throw log.Refusal($"no task arrives on {Iso(options.Date!.Value)}; they arrive {Dates(tasks, day.Zone)}");
        if (selected.Count < tasks.Count)
            day.Tell("Skipped", $"{Count(tasks.Count - selected.Count, "task")} of other dates (--date)");
        return [.. selected.Select(task => task with { Id = options.Prefix + task.Id })];
    }

    private static List<ComputeTask> Moved(List<ComputeTask> tasks, ImportTarget day, TaskImportOptions options)
    {
        if (options.MoveTo is not { } date)
            return tasks;
        var median = TaskManifests.MedianDate(tasks, day.Zone)!.Value;
        day.Tell("Moved", $"the tasks of {Iso(median)} now arrive on {Iso(date)}, at the same times of day");
        return
        [
            .. from task in tasks
               let local = task.Arrival.InZone(day.Zone).LocalDateTime.PlusDays(Period.DaysBetween(median, date))
               let arrival = day.Zone.AtLeniently(local).ToInstant()
               select task with { Arrival = arrival, Deadline = arrival + (task.Deadline - task.Arrival) },
        ];
    }

    /// <summary>The canonical manifests that hold no task but this file's, so that writing over them loses nothing.</summary>
    private static List<string> EarlierImports(List<ComputeTask> read, string prefix, Dictionary<string, List<ComputeTask>?> manifests)
    {
        var byId = read.ToDictionary(task => prefix + task.Id);
        return
        [
            .. from manifest in manifests
               where DayFiles.Same(manifest.Key, DayFiles.Tasks) || manifest.Key.StartsWith(NamePrefix, StringComparison.Ordinal)
               where manifest.Value?.TrueForAll(IsFromFile) == true
               orderby manifest.Value!.Count == 0
               select manifest.Key,
        ];

        // The options can change a task's arrival or its work, but an import is rarely repeated with both changed.
        bool IsFromFile(ComputeTask held) => byId.TryGetValue(held.Id, out var task)
            && (task.Arrival == held.Arrival || task.Work == held.Work);
    }

    private static string FreeName(string path, ImportTarget day)
    {
        var stem = string.Concat(Path.GetFileNameWithoutExtension(path).Take(60).Select(c => char.IsAsciiLetterOrDigit(c) ? c : '-'));
        return Enumerable.Range(1, Limits.Files)
            .Select(number => number == 1 ? $"{NamePrefix}{stem}.csv" : Invariant($"{NamePrefix}{stem}-{number}.csv"))
            .Prepend(DayFiles.Tasks)
            .First(name => DayFiles.Find(day.Names, name) is null);
    }

    private static void Describe(List<ComputeTask> tasks, List<ComputeTask> others, ImportTarget day, ProblemLog log)
    {
        day.Tell("Tasks", $"{Count(tasks.Count, "task")}, arriving {Dates(tasks, day.Zone)}");
        var own = TaskManifests.MedianDate(tasks, day.Zone)!.Value;
        if (tasks.Exists(task => task.Arrival.InZone(day.Zone).Date != own))
            log.Warn($"these tasks arrive on several days, and a plan covers one; to take one day's, import them with --date {Iso(own)}");
        if (TaskManifests.MedianDate(others, day.Zone) is { } theirs && theirs != own)
        {
            log.Warn($"the day's other tasks are on {Iso(theirs)}; import these again with --move-to {Iso(theirs)} to plan both, " +
                     $"or with --replace to drop those in {DayFiles.Tasks}");
        }
    }

    private static string Dates(List<ComputeTask> tasks, DateTimeZone zone)
    {
        var (first, last) = (tasks.Min(task => task.Arrival).InZone(zone).Date, tasks.Max(task => task.Arrival).InZone(zone).Date);
        return first == last ? $"on {Iso(first)}" : $"from {Iso(first)} to {Iso(last)}";
    }
}
