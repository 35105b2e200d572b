using Wattpath.Core.Model;
using Wattpath.Core.Planning.Clusters;

namespace Wattpath.Core.Steering.Backtesting;

/// <summary>A task at a simulated cluster. Times are whole seconds.</summary>
/// <param name="Task">Its place in the order of arrival.</param>
/// <param name="Slots">Its width.</param>
/// <param name="Limit">The time asked for, which is all that the scheduler knows.</param>
internal readonly record struct QueuedTask(int Task, int Slots, long Limit);

/// <summary>
/// A scheduler with EASY backfilling: tasks start in order of arrival, and a later one may pass only if, by the time limits, it does not
/// delay the first that waits. Busy slots and outages are reservations, into which no task may run.
/// </summary>
internal sealed class SimulatedCluster
{
    private static readonly Comparer<QueuedTask> ByArrival = Comparer<QueuedTask>.Create((a, b) => a.Task.CompareTo(b.Task));

    private readonly List<QueuedTask> queue = [];

    /// <summary>By the end of their limits.</summary>
    private readonly List<(long End, int Task, int Slots)> running = [];

    /// <summary>The times from which its room is another, and that room.</summary>
    private readonly long[] changes;
    private readonly int[] rooms;
    private long held;
    private bool isStirred;

    public SimulatedCluster(Horizon horizon, Node node)
    {
        var room = ClusterHistory.RoomOf(horizon, node).Select(slots => (int)Math.Max(0, slots + Horizon.Tolerance)).ToArray();
        int[] periods = [.. Enumerable.Range(0, room.Length).Where(t => t == 0 || room[t] != room[t - 1])];
        (changes, rooms) = ([.. periods.Select(t => 60L * horizon.PeriodMinutes * t)], [.. periods.Select(t => room[t])]);
    }

    /// <summary>The next time at which a change of room could start a task.</summary>
    public long NextChange(long now) => queue.Count > 0 && ChangeAt(now) + 1 < changes.Length ? changes[ChangeAt(now) + 1] : long.MaxValue;

    public void Release(QueuedTask task)
    {
        queue.Insert(~queue.BinarySearch(task, ByArrival), task);
        isStirred = true;
    }

    /// <summary>Takes back every task that has not started.</summary>
    public void Recall() => queue.Clear();

    public void End(int task)
    {
        var place = running.FindIndex(run => run.Task == task);
        (held, isStirred) = (held - running[place].Slots, true);
        running.RemoveAt(place);
    }

    /// <summary>Starts every task that may start now, and tells of each.</summary>
    public void Schedule(long now, Action<int> started)
    {
        if (!isStirred && changes[ChangeAt(now)] != now)
            return;
        isStirred = false;
        var (kept, next, room, first) = (0, 0, rooms[ChangeAt(now)], default(Reservation?));
        for (; next < queue.Count && held < room; next++)
        {
            var task = queue[next];
            if (task.Slots <= room - held && Fits(task, now, held, first))
            {
                var run = (now + task.Limit, task.Task, task.Slots);
                running.Insert(~running.BinarySearch(run), run);
                held += task.Slots;
                first = first is { } waiting && now + task.Limit > waiting.Start
                    ? waiting with { Held = waiting.Held + task.Slots }
                    : first;
                started(task.Task);
            }
            else
            {
                first ??= Reserve(task, now);
                queue[kept++] = task;
            }
        }
        queue.RemoveRange(kept, next - kept);
    }

    private int ChangeAt(long time) => Array.BinarySearch(changes, time) is var found && found >= 0 ? found : ~found - 1;

    /// <summary>Whether a task has room from a time, when some slots are held, to the end of its limit.</summary>
    private bool Fits(QueuedTask task, long start, long heldThen, Reservation? first)
    {
        var (change, end) = (ChangeAt(start), start + task.Limit);
        if (heldThen + task.Slots > rooms[change])
            return false;
        if (first is { } waiting && waiting.Start < end && waiting.Held + waiting.Slots + task.Slots > rooms[ChangeAt(waiting.Start)])
            return false;
        for (change++; change < changes.Length && changes[change] < end; change++)
        {
            var time = changes[change];
            var left = rooms[change] - task.Slots - (first?.SlotsAt(time) ?? 0);
            if (heldThen > left && running.Where(run => run.End > time).Sum(run => (long)run.Slots) > left)
                return false;
        }
        return true;
    }

    /// <summary>The first time at which a task is sure of room: when a limit is up, or the room changes.</summary>
    private Reservation Reserve(QueuedTask task, long now)
    {
        var (ended, change, stillHeld) = (0, ChangeAt(now) + 1, held);
        while (ended < running.Count || change < changes.Length)
        {
            var time = Math.Min(
                ended < running.Count ? running[ended].End : long.MaxValue, change < changes.Length ? changes[change] : long.MaxValue);
            for (; ended < running.Count && running[ended].End == time; ended++)
                stillHeld -= running[ended].Slots;
            change = ChangeAt(time) + 1;
            if (Fits(task, time, stillHeld, null))
                return new(time, time + task.Limit, task.Slots, stillHeld);
        }
        return new(long.MaxValue, long.MaxValue, 0, 0);
    }

    /// <summary>The room that is kept for the first task that waits, and the slots that others hold at its start.</summary>
    private readonly record struct Reservation(long Start, long End, int Slots, long Held)
    {
        public int SlotsAt(long time) => time >= Start && time < End ? Slots : 0;
    }
}
