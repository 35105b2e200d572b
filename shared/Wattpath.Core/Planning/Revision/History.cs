using NodaTime;
using Wattpath.Core.Model;
using Wattpath.Core.Queueing;

namespace Wattpath.Core.Planning.Revision;

/// <summary>Splits a day's tasks into what has been forwarded, which stands, and what is still to be decided.</summary>
internal sealed class History
{
    private readonly Day day;
    private readonly List<Incident> lost = [];
    private readonly List<string> warnings = [];

    /// <summary>When each task that cannot meet its deadline will end. Nothing new may make it later still.</summary>
    private readonly Dictionary<string, double> overdueHours = [];

    public History(Day day, Plan? previous, Instant? now, Handover? handover)
    {
        (this.day, Handover) = (day, handover);
        var horizon = day.Horizon;
        var frozenUntil = Instant.Max(now ?? horizon.Start, horizon.Start);
        FirstOpenPeriod = Math.Min(horizon.Periods, horizon.PeriodAtOrAfter(horizon.HoursAt(frozenUntil)));
        Speeds = [.. day.Nodes.SelectMany(node => SpeedsOf(node, previous, frozenUntil))];
        Profiles = [.. day.Nodes.Select(node => new SpeedProfile(horizon, node, Speeds))];
        Queues = [.. Profiles.Select(profile => new NodeQueue(day, profile, FirstOpenPeriod))];

        lost.AddRange(previous?.Incidents.Where(incident => incident.Kind == IncidentKind.Lost) ?? []);
        var sent = Forwarded(previous, frozenUntil);
        var byNode = sent.ToLookup(placement => placement.Node);
        var alreadyLost = lost.Select(incident => incident.Task.Id).ToHashSet();
        var nodeIds = day.Nodes.Select(node => node.Id).ToHashSet();
        var stranded = sent.Where(placement => !nodeIds.Contains(placement.Node));
        foreach (var placement in stranded.Where(placement => !alreadyLost.Contains(placement.Task.Id)))
            lost.Add(new(placement.Task, placement.Node, IncidentKind.Lost, $"{placement.Node} is no longer in the system"));

        Committed = [.. day.Nodes.Select((node, m) => Queues[m].Run(Survivors(m, byNode[node.Id], alreadyLost), DueHours))];
        foreach (var placement in Committed.SelectMany(node => node.Served).Where(placement => placement.Finish > placement.Task.Deadline))
            overdueHours[placement.Task.Id] = horizon.HoursAt(placement.Finish) + Horizon.Tolerance;

        var tasks = TasksOf(day, handover);
        var decided = sent.Select(placement => placement.Task.Id).Concat(alreadyLost).ToHashSet();
        OpenTasks =
        [
            .. tasks.Values.Where(task => !decided.Contains(task.Id))
                .OrderBy(task => task.Arrival)
                .ThenBy(task => task.Id, StringComparer.Ordinal),
        ];
        WarnOfLateEdits(sent, tasks);
    }

    /// <summary>Nothing new is forwarded before this period.</summary>
    public int FirstOpenPeriod { get; }

    public Handover? Handover { get; }

    public IReadOnlyList<NodeSpeed> Speeds { get; }

    public SpeedProfile[] Profiles { get; }

    public NodeQueue[] Queues { get; }

    /// <summary>Each node's day if nothing more were sent.</summary>
    public NodeDay[] Committed { get; }

    /// <summary>The tasks to decide, in an order that does not depend on the files'.</summary>
    public IReadOnlyList<ComputeTask> OpenTasks { get; }

    public IReadOnlyList<Incident> Lost => lost;

    public IReadOnlyList<string> Warnings => warnings;

    /// <summary>The day's own tasks and those that wait from the day before, less those that ended then.</summary>
    public static Dictionary<string, ComputeTask> TasksOf(Day day, Handover? handover)
    {
        var settled = (handover?.Settled ?? []).Select(Midnight.Identity).ToHashSet();
        var tasks = day.Tasks.Where(task => !settled.Contains(Midnight.Identity(task))).ToDictionary(task => task.Id);
        foreach (var task in handover?.Waiting ?? [])
            tasks.TryAdd(task.Id, task);
        return tasks;
    }

    /// <summary>The time by which a task must end.</summary>
    public double DueHours(ComputeTask task) =>
        overdueHours.TryGetValue(task.Id, out var hours) ? hours : day.Horizon.HoursAt(task.Deadline);

    /// <summary>Whether a forwarded task has yet to join its queue, so that new tasks can share its batch.</summary>
    public bool IsInTransit(Placement placement) => placement.Enqueue >= day.Horizon.StartOf(FirstOpenPeriod);

    /// <summary>An edit to a node's speed holds from the revision on: the past ran at the speed that it had.</summary>
    private IEnumerable<NodeSpeed> SpeedsOf(Node node, Plan? previous, Instant frozenUntil)
    {
        foreach (var speed in previous?.Speeds.Where(speed => speed.Node == node.Id) ?? [])
        {
            if (frozenUntil > day.Horizon.Start && (speed.Until is not null || speed.WorkPerHour != node.WorkPerHour))
                yield return speed with { Until = Instant.Min(speed.Until ?? frozenUntil, frozenUntil) };
        }
        yield return new(node.Id, node.WorkPerHour, null);
    }

    /// <summary>What was sent today or on an earlier day, in the order served.</summary>
    private Placement[] Forwarded(Plan? previous, Instant frozenUntil)
    {
        var horizon = day.Horizon;
        var planned = (previous?.Placements ?? []).ToDictionary(placement => placement.Task.Id);
        var today = planned.Values.Where(placement => placement.Forward >= horizon.Start && placement.Forward < frozenUntil)
            .ToDictionary(placement => placement.Task.Id);
        var inherited =
            from placement in Handover?.UnderWay ?? []
            where !today.ContainsKey(placement.Task.Id)
            let enqueue = horizon.StartOf(horizon.PeriodAtOrAfter(horizon.HoursAt(placement.Enqueue)))
            select placement.Carried is not null ? placement : placement with
            {
                Enqueue = enqueue,
                Order = planned.GetValueOrDefault(placement.Task.Id, placement).Order,
            };
        return [.. inherited.Concat(today.Values).OrderBy(placement => (placement.Enqueue, placement.Order))];
    }

    /// <summary>
    /// Takes out of a node's queue what it cannot finish within the horizon. A task that was once reported lost stays lost.
    /// </summary>
    private List<Placement> Survivors(int node, IEnumerable<Placement> queue, HashSet<string> alreadyLost)
    {
        var (horizon, survivors) = (day.Horizon, new List<Placement>());
        double freeHours = 0, droppedWork = 0;
        foreach (var placement in queue)
        {
            var work = placement.Carried?.WorkLeft ?? placement.Task.Work;
            var finish = work == 0 ? freeHours : Profiles[node].FinishHours(Math.Max(freeHours, horizon.HoursAt(placement.Enqueue)), work);
            var wasLost = alreadyLost.Contains(placement.Task.Id);
            if (!wasLost && finish <= horizon.LengthHours + 10 * Horizon.Tolerance && placement.Enqueue < horizon.End)
            {
                freeHours = finish;
                survivors.Add(placement.Carried is { } carried
                    ? placement with { Carried = carried with { WorkUntilFinish = carried.WorkUntilFinish - droppedWork } }
                    : placement);
                continue;
            }
            droppedWork += placement.Carried?.WorkLeft ?? 0;
            if (!wasLost)
            {
                var over = Amounts.Duration(finish - horizon.LengthHours);
                var detail = $"{placement.Node} could not finish it until {over} after the horizon's end";
                lost.Add(new(placement.Task, placement.Node, IncidentKind.Lost, detail));
            }
        }
        return survivors;
    }

    private void WarnOfLateEdits(Placement[] sent, Dictionary<string, ComputeTask> tasks)
    {
        static bool Near(Instant a, Instant b) => Math.Abs((a - b).TotalSeconds) <= 0.5;
        var inherited = (Handover?.UnderWay ?? []).Select(placement => placement.Task.Id).ToHashSet();
        foreach (var (was, node, _, forward, _) in sent)
        {
            var listed = tasks.TryGetValue(was.Id, out var now);
            var same = listed
                ? (now!.Source, now.DataGb, now.Work) == (was.Source, was.DataGb, was.Work)
                    && Near(now.Arrival, was.Arrival)
                    && Near(now.Deadline, was.Deadline)
                    && now.MayRunOn(node)
                : inherited.Contains(was.Id);
            if (!same)
            {
                var change = listed ? "edit" : "cancellation";
                warnings.Add($"task {was.Id} was forwarded to {node} at {day.Horizon.Stamp(forward)}, so its {change} comes too late");
            }
        }
    }
}
