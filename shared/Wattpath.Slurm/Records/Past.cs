using NodaTime;
using Wattpath.Core.Model;
using Wattpath.Core.Steering.Learning;
using Wattpath.Slurm.Controller;

namespace Wattpath.Slurm.Records;

/// <summary>The jobs of the last weeks, from which a round learns. Slurm itself forgets a job minutes after its end.</summary>
internal sealed record Past : StoredFile
{
    private const int MostJobs = 20_000;

    /// <summary>Until this many jobs have ended, one that ran for under a minute is taken for a false start, and teaches nothing.</summary>
    private const int FewJobs = 100;

    private static readonly Duration Kept = Duration.FromDays(28);

    public Dictionary<string, PastJob> Jobs { get; init; } = [];

    /// <summary>A job that left the queue between two rounds counts as having run for as long as it was seen to.</summary>
    /// <param name="queue">Just read.</param>
    /// <param name="tasks">Its jobs that take room.</param>
    /// <param name="now">The time.</param>
    public void Note(Queue queue, IEnumerable<ComputeTask> tasks, Instant now)
    {
        foreach (var task in tasks)
        {
            if (queue.ById.TryGetValue(task.Id, out var job) && job.Limit is not null && task.Arrival <= now)
                Jobs.TryAdd(task.Id, new(task.Arrival, task.Deadline, task.Slots, task.Work / task.Slots, [.. task.AllowedNodes]));
        }
        foreach (var (id, past) in Jobs.Where(past => past.Value.Ended is null).ToList())
        {
            var job = queue.ById.GetValueOrDefault(id);
            Jobs[id] = past with
            {
                Share = job is { Phase: not Phase.Waiting, Used.TotalSeconds: > 0 } ? job.Used.TotalHours / past.Hours : past.Share,
                Ended = job is null or { Phase: Phase.Over } ? now : null,
            };
        }

        // A job that is still in the queue is never dropped, or it would come back as a new one.
        var over = Jobs.Where(past => !queue.ById.ContainsKey(past.Key)).OrderByDescending(past => past.Value.Arrival).ToList();
        foreach (var (id, _) in over.Where((past, place) => place >= MostJobs || past.Value.Arrival < now - Kept))
            Jobs.Remove(id);
    }

    public Experience Teach(DateTimeZone zone, Instant now)
    {
        var experience = new Experience(zone);
        var ended = Jobs.Values.Where(job => job is { Ended: not null, Share: not null }).ToList();
        var events = Jobs.Values.Select(job => (Time: job.Arrival, Job: job, IsEnd: false)).Concat(
            from job in ended
            where ended.Count >= FewJobs || job.Share * job.Hours >= 1.0 / 60
            select (Time: job.Ended!.Value, Job: job, IsEnd: true));
        foreach (var (time, job, isEnd) in events.Where(next => next.Time <= now).OrderBy(next => next.Time))
        {
            var task =
                new ComputeTask("", "", job.Arrival, job.Due, 0, job.Slots * job.Hours) { Slots = job.Slots, AllowedNodes = job.Nodes };
            if (isEnd)
                experience.Ended(task, job.Share!.Value, time);
            else
                experience.Arrived(task);
        }
        return experience;
    }
}

/// <summary>A job as it was first seen, with the share of its limit, in hours, that it has used.</summary>
internal sealed record PastJob(Instant Arrival, Instant Due, int Slots, double Hours, string[] Nodes)
{
    public double? Share { get; init; }

    public Instant? Ended { get; init; }
}
