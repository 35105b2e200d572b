namespace Wattpath.Core.Planning.Clusters.Search;

/// <summary>
/// The rule for scenarios that do not choose starts: in order of arrival, each job takes the first start with room at its node.
/// Only earlier jobs take its room. Later ones may still be in the schedule from the last pass, and then count for its cost.
/// </summary>
internal sealed class FirstCome(Placer placer)
{
    private readonly ClusterSchedule schedule = placer.Schedule;
    private readonly ClusterInstance instance = placer.Schedule.Instance;
    private int[] free = [];

    /// <summary>Forgets the jobs that have been served.</summary>
    public void Restart() => free = [.. instance.Sites.History.FreeSlots];

    /// <summary>Gives a job the cheapest of its nodes, or the one that is wanted if it has a start there.</summary>
    public void Serve(int job, int? wantedNode)
    {
        if (schedule.Starts[job].Exists)
            placer.Take(job);
        var (best, least) = (Start.None, double.MaxValue);
        foreach (var start in Choices(job))
        {
            var cost = instance.Windows[start.Window].Node == wantedNode ? double.MinValue : placer.CostOf(job, start);
            (best, least) = cost < least ? (start, cost) : (best, least);
        }
        if (best.Exists)
            Put(job, best);
    }

    /// <summary>For a job that is left out, its first start with room on each node that has one in time.</summary>
    public IEnumerable<Start> Choices(int job)
    {
        var (slots, firstWindow, endWindow, _) = instance.Jobs[job];
        for (var (index, served) = (firstWindow, -1); index < endWindow; index++)
        {
            var window = instance.Windows[index];
            var row = instance.Sites.CellAt(window.Node, 0);
            for (var (start, t) = (window.First, window.First); start < window.End && window.Node != served; t++)
            {
                if (t < Math.Min(start + window.Periods, instance.Sites.Periods))
                {
                    start = free[row + t] < slots ? t + 1 : start;
                }
                else if (placer.IsSupplied(job, new(index, start)))
                {
                    served = window.Node;
                    yield return new(index, start);
                }
                else
                {
                    (start, t) = (start + 1, t - 1);
                }
            }
        }
    }

    public void Put(int job, Start start)
    {
        placer.Put(job, start);
        Hold(start, instance.Jobs[job].Slots);
    }

    /// <summary>Undoes the last <see cref="Put"/>.</summary>
    public void Take(int job)
    {
        Hold(schedule.Starts[job], -instance.Jobs[job].Slots);
        placer.Take(job);
    }

    private void Hold(Start start, int slots)
    {
        var window = instance.Windows[start.Window];
        foreach (ref var room in free.AsSpan(instance.CellOf(start), Math.Min(window.Periods, instance.Sites.Periods - start.Period)))
            room -= slots;
    }
}
