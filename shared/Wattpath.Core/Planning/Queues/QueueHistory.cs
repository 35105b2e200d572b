using NodaTime;
using Wattpath.Core.Model;
using Wattpath.Core.Planning.Revision;

namespace Wattpath.Core.Planning.Queues;

/// <summary>The past of a day of queues. What was forwarded keeps its place in its queue, and ends when the node's speed allows.</summary>
internal sealed class QueueHistory : History
{
    private readonly Day day;
    private readonly Dictionary<string, double> overdueHours = [];

    public QueueHistory(Day day, Plan? previous, Instant? now, Handover? handover)
        : base(day, previous, now, handover)
    {
        this.day = day;
        Speeds = [.. day.Nodes.SelectMany(node => SpeedsOf(node, previous, FrozenUntil))];
        Profiles = [.. day.Nodes.Select(node => new SpeedProfile(day.Horizon, node, Speeds))];
        Queues = [.. Profiles.Select(profile => new NodeQueue(day, profile, FirstOpenPeriod))];
        Committed = [.. day.Nodes.Select((node, m) => Queues[m].Run(Survivors(m, Sent[node.Id]), DueHours))];
        foreach (var placement in Committed.SelectMany(node => node.Served).Where(placement => placement.Finish > placement.Task.Deadline))
            overdueHours[placement.Task.Id] = day.Horizon.HoursAt(placement.Finish) + Horizon.Tolerance;
    }

    public IReadOnlyList<NodeSpeed> Speeds { get; }

    public SpeedProfile[] Profiles { get; }

    public NodeQueue[] Queues { get; }

    /// <summary>Each node's day if nothing more were sent.</summary>
    public NodeDay[] Committed { get; }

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

    /// <summary>
    /// Takes out of a node's queue what it cannot finish within the horizon. A task that was once reported lost stays lost.
    /// </summary>
    private List<Placement> Survivors(int node, IEnumerable<Placement> queue)
    {
        var (horizon, survivors) = (day.Horizon, new List<Placement>());
        double freeHours = 0, droppedWork = 0;
        foreach (var placement in queue)
        {
            var work = placement.Carried?.WorkLeft ?? placement.Task.Work;
            var finish = work == 0 ? freeHours : Profiles[node].FinishHours(Math.Max(freeHours, horizon.HoursAt(placement.Enqueue)), work);
            var wasLost = WasLost(placement.Task);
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
                Lose(placement, $"{placement.Node} could not finish it until {over} after the horizon's end");
            }
        }
        return survivors;
    }
}
