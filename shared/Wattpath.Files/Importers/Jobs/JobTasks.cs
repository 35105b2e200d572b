using NodaTime;
using Wattpath.Core.Model;
using Wattpath.Files.Days;
using Wattpath.Files.Text;

namespace Wattpath.Files.Importers.Jobs;

/// <summary>Makes a log's jobs the tasks of a day, and tells what that takes for granted.</summary>
internal sealed class JobTasks(JobLog log, ImportTarget day, TaskImportOptions options, ProblemLog problems)
{
    /// <summary>Where the data of a job with no home enters.</summary>
    private readonly string entry =
        options.Source ?? day.System.Routers.FirstOrDefault()?.Id ?? day.System.Nodes.FirstOrDefault()?.Id ?? "";

    public List<ImportedTask> Make()
    {
        Require("--slack-hours", new Bounds(0, JobLog.LongestRun.TotalHours).Fault(options.SlackHours));
        Require("--data-gb", Bounds.NotNegative.Fault(options.DataGb));
        Require("--source", TaskManifests.SourceFault(entry, day.System));

        var skipped = log.Skipped.Select(reason => $"{Count(reason.Value, "row")} {reason.Key}").ToList();
        if (log.Jobs.Count == 0 && skipped.Count > 0 && !problems.HasErrors)
            throw problems.Refusal($"the file has no task to import, but {string.Join(", ", skipped)}");

        day.Tell("Format", log.Format);
        var tasks = day.HasClusters ? ForClusters() : ForQueues();
        log.Assumptions.ForEach(assumption => day.Tell("Assumed", assumption));
        skipped.ForEach(rows => day.Tell("Skipped", rows));
        return tasks;

        static void Require(string option, string? fault)
        {
            if (fault is not null)
                throw new InvalidInputException($"{option}: {fault}");
        }
    }

    private List<ImportedTask> ForQueues()
    {
        TellTerms($"work is in {log.Unit}-hours, so a node's workPerHour must be its number of {log.Unit}s", Quote(entry));
        problems.Warn("the jobs' widths and run times are lost, as this day's nodes are queues that give all their speed to one task; " +
                      $"to keep them, give each node its slots in {DayFiles.System}, or start with `wattpath init --clusters`");
        return [.. log.Jobs.Select(job => new ImportedTask(TaskOf(job, entry, job.RunTime.TotalSeconds * job.Width / 3600)))];
    }

    private List<ImportedTask> ForClusters()
    {
        var source = options.Source is null ? "its home" : Quote(entry);
        TellTerms($"a slot is a {log.Unit}, so a node's slots must be its number of {log.Unit}s", source);
        if (options.Size is null && log.HasGpus)
            problems.Warn("the log's jobs have GPUs, but their CPUs were counted; say with --size what the nodes' slots are");

        var partitions = new Partitions(day.System.Nodes, options.Partitions);
        var (tasks, homeless) = (new List<ImportedTask>(), 0);
        var loggedAt = log.Jobs.Max(job => (Instant?)(job.Started ?? job.Submitted) + job.Elapsed);
        foreach (var job in log.Jobs)
        {
            var nodes = partitions.NodesOf(job);
            if (HasRun(job) && nodes.Length == 0)
                homeless++;
            else
                tasks.Add(new(TaskOn(nodes, job), HasRun(job) ? RunOf(job, nodes[0], loggedAt!.Value) : null));
        }
        partitions.Warn(problems);
        if (homeless > 0)
            problems.Warn($"no node is known for {Count(homeless, "started job")}, so the day lacks the slots that they hold");
        if (!options.IsLive && log.Jobs.Any(job => job.IsUnfinished) && log.Jobs.Any(job => !job.IsUnfinished))
            log.Assume("a job that has ended is planned again, as in a trial; with --live, only the pending jobs are planned");
        if (options.IsLive)
            day.Date = options.Date ?? loggedAt?.InZone(day.Zone).Date;
        return tasks;
    }

    private bool HasRun(Job job) => job.State == JobState.Running || (options.IsLive && job.State != JobState.Pending);

    private TaskRun RunOf(Job job, string node, Instant loggedAt)
    {
        if (job.Started is null)
        {
            log.Assume(job.IsUnfinished
                ? "a running job with no Start began its elapsed time before the log's last moment"
                : "an ended job with no Start began when it was submitted");
        }
        var start = job.Started ?? (job.IsUnfinished ? loggedAt - job.Elapsed : job.Submitted);
        return new(job.Id, node, start, job.IsUnfinished ? null : start + job.Elapsed);
    }

    private ComputeTask TaskOn(string[] nodes, Job job)
    {
        if (job.Width > Limits.Slots)
            throw problems.Refusal(Invariant($"job {Quote(job.Id)} has more than {Limits.Slots:N0} {log.Unit}s, which is the limit"));
        var slots = (int)Math.Ceiling(job.Width);
        // Rounded down, so that a job of exactly one period does not reach into the next.
        var hours = Math.Round(job.RunTime.TotalHours, TaskManifests.HourDecimals, MidpointRounding.ToZero);
        var source = options.Source ?? nodes.FirstOrDefault() ?? (day.System.Links.Count > 0 ? entry : "");
        return TaskOf(job, source, (hours > 0 ? hours : job.RunTime.TotalHours) * slots) with { Slots = slots, AllowedNodes = nodes };
    }

    private ComputeTask TaskOf(Job job, string source, double work) =>
        new(job.Id, source, job.Submitted, job.Submitted + job.RunTime + Duration.FromHours(options.SlackHours), options.DataGb, work);

    private void TellTerms(string size, string source)
    {
        day.Tell("Assumed", $"{size} (--size)");
        day.Tell("Assumed", Invariant($"a deadline is the submit time, plus the run time, plus {options.SlackHours} h (--slack-hours)"));
        day.Tell("Assumed", Invariant($"each task brings {options.DataGb} GB (--data-gb) from {source} (--source)"));
    }
}
