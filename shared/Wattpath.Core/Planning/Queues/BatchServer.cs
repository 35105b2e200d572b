using Wattpath.Core.Model;

namespace Wattpath.Core.Planning.Queues;

/// <summary>Serves batches exactly, deadlines and outages included, without allocating. Not for two threads at once.</summary>
internal sealed class BatchServer(Instance instance)
{
    private readonly bool isRandom = instance.Day.QueueOrder == QueueOrder.Random;
    private readonly SpeedProfile[] speeds = instance.History.Profiles;

    /// <summary>The jobs passed over so far: those that may not end yet, latest first, and those that may, largest first.</summary>
    private readonly PriorityQueue<int, double> waiting = new(16);
    private readonly PriorityQueue<double, int> ready = new(16);

    /// <param name="entries">Sorted and totalled.</param>
    /// <param name="cell">Their cell.</param>
    /// <param name="backlog">The work ahead of them.</param>
    public Service Serve(ReadOnlySpan<Entry> entries, in QueueCell cell, double backlog)
    {
        if (entries.IsEmpty)
            return Service.Free;
        var evenUpTo = cell.EvenWork - entries[^1].WorkUpTo;
        var outage = backlog <= evenUpTo ? null : speeds[cell.Node];
        var service = isRandom ? ServeAtRandom(entries, cell, backlog, outage) : ServeInOrder(entries, cell, backlog, outage);

        // Across an outage, latency is not linear in the backlog, so every change must be served afresh.
        return outage is null
            ? service with { UpTo = Math.Min(service.UpTo, evenUpTo) }
            : service with { Above = backlog, UpTo = backlog, Limit = double.PositiveInfinity };
    }

    private static Service ServeAtRandom(ReadOnlySpan<Entry> entries, in QueueCell cell, double backlog, SpeedProfile? outage)
    {
        var (arrivals, speed) = (entries[^1].WorkUpTo, 1 / cell.HoursPerWork);
        var heldHours = outage is null
            ? 0
            : outage.FinishHours(cell.StartHours, backlog + arrivals) - cell.StartHours - (backlog + arrivals) * cell.HoursPerWork;
        var limit = double.PositiveInfinity;
        foreach (ref readonly var entry in entries)
        {
            limit = double.MinNative(
                limit,
                (entry.DueHours + Horizon.Tolerance - cell.StartHours - heldHours) * speed - (arrivals + entry.Work) / 2);
        }

        return backlog > limit ? Service.Missed : new(entries.Length * heldHours, double.NegativeInfinity, limit, limit);
    }

    /// <summary>From the back: of the jobs whose deadline allows the last place, the largest goes there.</summary>
    private Service ServeInOrder(ReadOnlySpan<Entry> entries, in QueueCell cell, double backlog, SpeedProfile? outage)
    {
        var (next, speed) = (entries.Length - 1, 1 / cell.HoursPerWork);
        double end = backlog + entries[^1].WorkUpTo, extraHours = 0;
        double spare = double.PositiveInfinity, nearestMiss = double.PositiveInfinity, limit = double.PositiveInfinity;
        waiting.Clear();
        ready.Clear();
        for (var place = entries.Length - 1; place >= 0; place--)
        {
            // A job's room is the work that the node does between the period's start and the job's deadline.
            while (waiting.TryPeek(out _, out var minusRoom))
            {
                if (-minusRoom < end)
                {
                    nearestMiss = double.MinNative(nearestMiss, end + minusRoom);
                    break;
                }
                ready.Enqueue(-minusRoom, -waiting.Dequeue());
            }
            var (work, room) = ready.TryDequeue(out var readyRoom, out var minusIndex)
                ? (entries[-minusIndex].Work, readyRoom)
                : (0, double.NegativeInfinity);
            for (; room < end; next--)
            {
                if (next < 0)
                    return Service.Missed;
                var due = entries[next].DueHours + Horizon.Tolerance;
                work = entries[next].Work;
                room = outage is null
                    ? (due - cell.StartHours) * speed
                    : outage.WorkBetween(cell.StartHours, due) + Horizon.Tolerance * speed / 2;
                limit = double.MinNative(limit, room - work);
                if (room >= end)
                    continue;
                waiting.Enqueue(next, -room);
                nearestMiss = double.MinNative(nearestMiss, end - room);
            }
            spare = double.MinNative(spare, room - end);
            extraHours += (outage is null ? end * cell.HoursPerWork : outage.FinishHours(cell.StartHours, end) - cell.StartHours)
                - (backlog + entries[place].WorkUpTo) * cell.HoursPerWork;
            end -= work;
        }
        var isPlain = outage is null && double.IsPositiveInfinity(nearestMiss);
        return new(isPlain ? 0 : Math.Max(0, extraHours), backlog - nearestMiss, backlog + spare, limit);
    }
}
