using Wattpath.Core.Model;

namespace Wattpath.Core.Planning.Queues.Search;

/// <summary>
/// Adds jobs to a schedule in a time that does not grow with its batches. Of each batch it keeps only the work, and how much more
/// could go ahead of it, and a new job goes to the back or the front. So it may refuse a job that another order would let in.
/// </summary>
internal sealed class Stacker
{
    private readonly Schedule schedule;
    private readonly Instance instance;
    private readonly int[] cellOf;
    private readonly (double Backlog, double Arrivals, double Slack)[] piles;
    private readonly bool isRandom;

    public Stacker(Schedule schedule)
    {
        (this.schedule, instance, cellOf) = (schedule, schedule.Instance, [.. schedule.CellOf]);
        (isRandom, piles) = (instance.Day.QueueOrder == QueueOrder.Random, new (double, double, double)[schedule.Batches.Length]);
        for (var index = 0; index < piles.Length; index++)
        {
            var batch = schedule.Batches[index];
            piles[index] = (batch.Backlog, 0, double.PositiveInfinity);
            foreach (var entry in batch.Count == 0 ? [] : batch.Jobs.ToArray().OrderBy(entry => entry.DueHours).ToArray())
                piles[index] = (batch.Backlog, piles[index].Arrivals + entry.Work, SlackWith(entry.Job, index));
        }
    }

    /// <summary>The cells looked at so far.</summary>
    public long Effort { get; private set; }

    /// <summary>The job's own latency at the back of the batch, and its power as if all were drawn in that cell.</summary>
    public double Price(int job, int index, Goal goal)
    {
        if (!Fits(job, index))
            return double.PositiveInfinity;
        ref readonly var cell = ref instance.Cells[index];
        var (work, ahead) = (instance.Jobs[job].Work, piles[index].Backlog + piles[index].Arrivals);
        return goal.LatencyCostPerHour * (cell.StartHours + (ahead + work) * cell.HoursPerWork)
            + goal.SupplyWeight * (cell.Site.OwnCost(ahead + work) - cell.Site.OwnCost(ahead));
    }

    public bool TryPut(int job, int index)
    {
        if (!Fits(job, index))
            return false;
        piles[index] = (piles[index].Backlog, piles[index].Arrivals + instance.Jobs[job].Work, SlackWith(job, index));
        cellOf[job] = index;
        for (; instance.Cells[index].Period < instance.Periods - 1; index++)
        {
            var rise = piles[index].Backlog + piles[index].Arrivals - instance.Cells[index].Capacity - piles[index + 1].Backlog;
            if (rise <= 0)
                break;
            (piles[index + 1].Backlog, piles[index + 1].Slack) = (piles[index + 1].Backlog + rise, piles[index + 1].Slack - rise);
        }
        return true;
    }

    /// <summary>Gives the schedule the jobs that were put in.</summary>
    public void Load()
    {
        if (!schedule.Load(cellOf))
            throw new InvalidOperationException("Jobs that were stacked do not fit.");
    }

    private bool Fits(int job, int index)
    {
        Effort++;
        if (SlackWith(job, index) < 0)
            return false;
        for (var work = piles[index].Backlog + piles[index].Arrivals + instance.Jobs[job].Work; ; Effort++)
        {
            ref readonly var cell = ref instance.Cells[index++];
            var left = work - cell.Capacity;
            if (left > cell.BacklogLimit - Horizon.Tolerance / 2 * cell.Capacity)
                return false;
            if (cell.Period == instance.Periods - 1 || left <= piles[index].Backlog)
                return true;
            if (left - piles[index].Backlog > piles[index].Slack)
                return false;
            work = left + piles[index].Arrivals;
        }
    }

    /// <summary>How much more work could go ahead of a cell's batch, once this job is in it.</summary>
    private double SlackWith(int index, int cellIndex)
    {
        ref readonly var job = ref instance.Jobs[index];
        ref readonly var cell = ref instance.Cells[cellIndex];
        var (backlog, arrivals, slack) = piles[cellIndex];
        var isEven = double.IsPositiveInfinity(cell.EvenWork);
        var room = isEven
            ? (job.DueHours - cell.StartHours) / cell.HoursPerWork
            : instance.History.Profiles[cell.Node].WorkBetween(cell.StartHours, job.DueHours);
        var atFront = room - backlog - job.Work;

        // (20): in random order each job waits for half of the others. An outage could hold any of them up as long as the last.
        var share = isEven ? 0.5 : 1;
        return isRandom
            ? Math.Min(slack - share * job.Work, atFront - share * arrivals)
            : Math.Max(Math.Min(slack, atFront - arrivals), Math.Min(slack - job.Work, atFront));
    }
}
