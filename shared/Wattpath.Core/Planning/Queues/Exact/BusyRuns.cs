using System.Numerics;

namespace Wattpath.Core.Planning.Queues.Exact;

/// <summary>A spell in which a node works without a break, held as its last period and the spell up to there.</summary>
/// <param name="Before">The spell up to the period before, if it had begun.</param>
/// <param name="Cell">Its last cell.</param>
/// <param name="Batch">The jobs that join in that cell, a bit for each.</param>
/// <param name="Jobs">All its jobs.</param>
/// <param name="Done">The work done in that cell.</param>
/// <param name="Backlog">The work left after it.</param>
/// <param name="Cost">Its jobs' latency cost, less the cost of change for each that is in its previous cell.</param>
internal sealed record BusyRun(BusyRun? Before, int Cell, ulong Batch, ulong Jobs, double Done, double Backlog, double Cost)
{
    public IEnumerable<BusyRun> Periods
    {
        get
        {
            for (var run = this; run is not null; run = run.Before)
                yield return run;
        }
    }

    public static IEnumerable<int> Members(ulong jobs)
    {
        for (; jobs != 0; jobs &= jobs - 1)
            yield return BitOperations.TrailingZeroCount(jobs);
    }
}

/// <summary>
/// Lists every busy run of a small day. Runs with the same start and the same jobs do the same work in each period,
/// so only the cheapest of them is kept.
/// </summary>
internal sealed class BusyRuns
{
    public const int MostJobs = 64;

    /// <summary>The last limits the runs' periods in all, and with them the size of the program.</summary>
    private const int MostBatches = 3_000_000, MostRuns = 150_000, MostPeriods = 1_000_000;

    private readonly Instance instance;
    private readonly Budget budget;
    private readonly double until;
    private readonly Goal goal;
    private readonly BatchServer server;
    private readonly Entry[] entries = new Entry[MostJobs];
    private Dictionary<ulong, BusyRun> extended = [];
    private int batchesTried;
    private bool isOutOfTime;

    private BusyRuns(Instance instance, Goal goal, Budget budget, double until) =>
        (this.instance, this.goal, this.budget, this.until, server) = (instance, goal, budget, until, new(instance));

    private bool IsTooMuch => isOutOfTime || batchesTried > MostBatches || extended.Count > MostRuns;

    /// <summary>Null if there are too many, or time runs out.</summary>
    /// <param name="empty">The schedule with no jobs.</param>
    /// <param name="goal">What their costs measure.</param>
    /// <param name="budget">Is charged.</param>
    /// <param name="until">When to give up.</param>
    public static List<BusyRun>? Find(Schedule empty, Goal goal, Budget budget, double until)
    {
        var (finder, runs, periods) = (new BusyRuns(empty.Instance, goal, budget, until), new List<BusyRun>(), 0L);
        int[] bySize = [.. Enumerable.Range(0, empty.CellOf.Length).OrderBy(job => empty.Instance.Jobs[job].Work)];
        var joiners = new int[]?[empty.Batches.Length];
        int[] JoinersOf(int cell) =>
            joiners[cell] ??= Array.FindAll(bySize, job => empty.Instance.Jobs[job].Candidates.Contains(empty.Instance.Cells[cell]));
        for (var start = 0; start < joiners.Length; start++)
        {
            finder.extended = [];
            finder.AddBatches(null, start, empty.Batches[start].Backlog, JoinersOf(start), 0, 0);
            for (var (cell, open) = (start, 0L); finder.extended.Count > 0 || finder.IsTooMuch; cell++)
            {
                if (finder.IsTooMuch || runs.Count > MostRuns || periods + (open += finder.extended.Count) > MostPeriods)
                    return null;
                var last = empty.Instance.Cells[cell];
                var ends = finder.extended.Values.ToLookup(run =>
                    last.Period == empty.Instance.Periods - 1 || run.Backlog * last.HoursPerWork <= 1e-12);
                runs.AddRange(ends[true]);
                periods += ends[true].Count() * (cell - start + 1L);
                finder.extended = [];
                foreach (var run in ends[false])
                    finder.AddBatches(run, cell + 1, run.Backlog, JoinersOf(cell + 1), 0, 0);
            }
        }
        return runs;
    }

    /// <summary>
    /// Extends a run by the batch in <see cref="entries"/>, and by every larger batch. One that breaks a rule has none that keeps it.
    /// </summary>
    private void AddBatches(BusyRun? before, int index, double backlog, ReadOnlySpan<int> joiners, int count, ulong members)
    {
        if (++batchesTried % 2000 == 0)
        {
            budget.Charge(4e-4);
            isOutOfTime = budget.HasReached(until);
        }
        if (IsTooMuch || ((before is not null || count > 0) && !Extend(before, index, backlog, count, members)))
            return;
        for (var i = 0; i < joiners.Length; i++)
        {
            var job = joiners[i];
            entries[count] = new(instance.Jobs[job].Work, 0, instance.Jobs[job].DueHours, job);
            if (((before?.Jobs ?? 0) >> job & 1) == 0)
                AddBatches(before, index, backlog, joiners[(i + 1)..], count + 1, members | 1UL << job);
        }
    }

    private bool Extend(BusyRun? before, int index, double backlog, int count, ulong members)
    {
        ref readonly var cell = ref instance.Cells[index];
        var batch = new Batch
        {
            Entries = entries,
            Count = count,
            Backlog = backlog,
            PlainWork = Batch.Total(entries.AsSpan(0, count), instance.Day.QueueOrder),
        };
        var total = backlog + (count == 0 ? 0 : entries[count - 1].WorkUpTo);
        var done = Math.Min(total, cell.Capacity);
        batch.Service = server.Serve(batch.Jobs, cell, backlog);
        if (total - done > cell.BacklogLimit || double.IsInfinity(batch.Service.ExtraHours))
            return false;

        var (cost, jobs) = ((before?.Cost ?? 0) + goal.LatencyCostPerHour * batch.FinishHours(cell), (before?.Jobs ?? 0) | members);
        foreach (var entry in batch.Jobs)
        {
            cost -=
                goal.LatencyCostPerHour * instance.Jobs[entry.Job].ArrivalHours
                + (instance.Jobs[entry.Job].Home == index ? goal.ChangeCost : 0);
        }

        if (!extended.TryGetValue(jobs, out var rival) || cost < rival.Cost)
            extended[jobs] = new(before, index, members, jobs, done, total - done, cost);
        return true;
    }
}
