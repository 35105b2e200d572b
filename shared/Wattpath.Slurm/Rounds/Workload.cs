using NodaTime;
using Wattpath.Core.Model;
using Wattpath.Slurm.Controller;
using Wattpath.Slurm.Jobs;

namespace Wattpath.Slurm.Rounds;

/// <summary>The queue as a day's tasks: the steered jobs, and the other work that runs or may start.</summary>
internal sealed class Workload
{
    private readonly Horizon horizon;
    private readonly Sites sites;
    private readonly Duration margin;
    private readonly Dictionary<string, Node> nodes;
    private readonly List<ComputeTask> tasks = [];
    private readonly List<TaskRun> runs = [];

    public Workload(SiteDay site, Sites sites, Queue queue, IEnumerable<MarkedJob> marked, Instant now)
    {
        (horizon, this.sites, Now, margin) = (site.Day.Horizon, sites, now, site.System.Slurm.Margin);
        nodes = site.Day.Nodes.ToDictionary(node => node.Id);
        Steered = marked.Where(job => job.Obstacle is null).ToDictionary(job => job.Job.Id);
        foreach (var job in queue.Jobs)
        {
            if (Steered.TryGetValue(job.Id, out var steered))
                AddSteered(steered);
            else if (job.Phase == Phase.Running)
                AddRunning(job);
            else if (job is { Phase: Phase.Waiting, IsBlocked: false, Eligible: { } eligible } && eligible < horizon.End)
                AddWaiting(job, eligible);
        }
        Day = site.Day with { Nodes = [.. site.Day.Nodes.Select(WithoutHostsDown)], Tasks = tasks, Runs = runs };
    }

    public Instant Now { get; }

    /// <summary>A steered task is due at its latest start, plus its limit and the margin. Other work is due at once.</summary>
    public Day Day { get; }

    public Dictionary<string, MarkedJob> Steered { get; }

    /// <summary>The day for a planner, which knows no margin, and in which other work that waits is where a round expects it.</summary>
    public Day ForPlanner(IEnumerable<TaskRun> expected)
    {
        var others = expected.Where(run => !Steered.ContainsKey(run.Task))
            .Select(run => run with { Start = horizon.StartOf(horizon.PeriodAt(run.Start)) });
        TaskRun[] all = [.. runs, .. others];
        var started = all.Select(run => run.Task).ToHashSet();
        return Day with
        {
            Tasks =
            [
                .. tasks.Where(task => started.Contains(task.Id)),
                .. tasks.Where(task => Steered.ContainsKey(task.Id)).Select(task => task with { Deadline = task.Deadline - margin }),
            ],
            Runs = all,
        };
    }

    private static ComputeTask TaskOf(string id, string[] allowed, Instant arrival, Instant due, int slots, Duration limit) =>
        new(id, allowed[0], arrival, due, 0, slots * limit.TotalHours) { Slots = slots, AllowedNodes = allowed };

    private Node WithoutHostsDown(Node node) => sites.ShareUp(node) is < 1 and var share
        ? node with { Outages = [.. node.Outages, new(horizon.Start, horizon.End, share)] }
        : node;

    private void AddSteered(MarkedJob steered)
    {
        var (job, record) = steered;
        string[] allowed = [.. nodes.Keys.Where(steered.Choices.ContainsKey)];
        var (slots, limit) = (sites.SlotsOf(job, record.OwnPartitions), job.Limit!.Value);
        tasks.Add(TaskOf(job.Id, allowed, record.OwnStart, steered.Latest + limit + margin, slots, limit));
    }

    /// <summary>A job that spans nodes is a task at each.</summary>
    private void AddRunning(SlurmJob job)
    {
        var start = Instant.Min(job.Started ?? Now, Now);
        var arrival = Instant.Min(job.Eligible ?? job.Submitted, start);
        foreach (var (index, (node, slots)) in sites.LoadOf(job).Index())
        {
            var id = index == 0 ? job.Id : Invariant($"{job.Id}.{index}");
            tasks.Add(TaskOf(id, [node.Id], arrival, arrival, Math.Min(slots, node.Slots!.Value), job.Limit ?? horizon.End - start));
            runs.Add(new(id, node.Id, start));
        }
    }

    private void AddWaiting(SlurmJob job, Instant eligible)
    {
        var reached = sites.Reached(job.Partitions);
        var slots = Math.Min(sites.SlotsOf(job, job.Partitions), reached.Max(node => node.Slots) ?? 0);
        var limit = job.Limit ?? horizon.End - horizon.Start;
        if (slots > 0)
            tasks.Add(TaskOf(job.Id, [.. reached.Select(node => node.Id)], eligible, eligible, slots, limit));
    }
}
