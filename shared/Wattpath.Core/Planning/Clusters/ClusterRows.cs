using Wattpath.Core.Model;
using Wattpath.Core.Supply;

namespace Wattpath.Core.Planning.Clusters;

/// <summary>Turns a schedule into a plan's rows, from its tasks' own times and not from the search's tables.</summary>
internal static class ClusterRows
{
    /// <summary>All but the rejections and the baseline.</summary>
    /// <param name="schedule">One that can be supplied.</param>
    /// <param name="supply">The day's.</param>
    /// <param name="afterHorizon">Tasks that run wholly after the horizon, each with its node.</param>
    public static Outcome Of(ClusterSchedule schedule, DaySupply supply, IEnumerable<(ComputeTask Task, int Node)>? afterHorizon = null)
    {
        var (sites, day, periods) = (schedule.Instance.Sites, schedule.Instance.Day, schedule.Instance.Sites.Periods);
        var placements = new List<Placement>(schedule.Starts.Length);
        var (held, running, done, joined) =
            (new int[sites.Cells.Length], new double[sites.Cells.Length], new double[sites.Cells.Length], new double[sites.Cells.Length]);
        var tailMwh = new double[sites.Nodes];
        for (var m = 0; m < sites.Nodes; m++)
        {
            var inOrder = sites.History.Committed[m].Concat(PlacementsAt(schedule, m)).OrderBy(placement => placement.Start);
            foreach (var (i, placement) in inOrder.Index())
            {
                placements.Add(placement with { Order = i + 1 });
                var stint = Stint.Of(day.Horizon, placement);
                var workPerSlot = placement.Task.Work / (stint.Slots * stint.Length);
                for (var (t, end) = stint.Within(periods); t < end; t++)
                {
                    var (cell, slots) = (sites.CellAt(m, t), stint.RunningIn(t));
                    (held[cell], running[cell]) = (held[cell] + stint.Slots, running[cell] + slots);
                    done[cell] += workPerSlot * slots;
                }

                // What the day before sent may join in the middle of one of this day's periods.
                if (Stint.Of(day.Horizon, 0, placement.Enqueue, 0).Within(periods).First is var enqueue && enqueue < periods)
                    joined[sites.CellAt(m, enqueue)] += workPerSlot * stint.RunningFrom(0);
                tailMwh[m] += sites.SlotMw(m) * day.Horizon.PeriodHours * stint.RunningFrom(periods);
            }
        }
        foreach (var (task, m) in afterHorizon ?? [])
            tailMwh[m] += sites.SlotMw(m) * task.Slots * day.Nodes[m].RunHours(task);

        var (power, flows) = supply.Describe(cell => (sites.Cells[cell], running[cell]));
        for (var m = 0; m < sites.Nodes; m++)
        {
            for (var (t, backlog) = (0, 0.0); t < periods; t++)
            {
                var (cell, row) = (sites.CellAt(m, t), t * sites.Nodes + m);
                backlog += joined[cell] - done[cell];
                power[row] = power[row] with { WorkDone = done[cell], Backlog = Math.Max(0, backlog), SlotsHeld = held[cell] };
            }
        }
        return new(placements, [], sites.History.Incidents(placements), power, flows, Billing.Of(day, power, supply.Past))
        {
            Started = sites.History.Started,
            Tail = TailOf(sites, tailMwh),
        };
    }

    /// <summary>A task is forwarded as late as it can be, so that its choice stays open.</summary>
    public static Placement Place(ClusterInstance instance, ComputeTask task, int node, int start) => ClusterHistory.Starting(
        instance.Transfers.PlaceLast(task, node, start),
        instance.Day.Horizon.StartOf(start),
        instance.Day.Nodes[node].RunHours(task));

    private static IEnumerable<Placement> PlacementsAt(ClusterSchedule schedule, int node) =>
        schedule.TenantsOf(node).ToArray().OrderBy(tenant => tenant.Job)
            .Select(tenant => Place(schedule.Instance, schedule.Instance.Tasks[tenant.Job], node, tenant.Start));

    private static Tail TailOf(ClusterSites sites, double[] mwh)
    {
        double MeanIntensity(Node node) => Enumerable.Range(0, sites.Periods).Average(t => node.CarbonGramsPerKwh[t]);
        return new(
            new OrderedDictionary<string, double>(sites.Day.Nodes.Select(node => node.Id).Zip(sites.TailPricePerMwh, KeyValuePair.Create)),
            mwh.Zip(sites.TailPricePerMwh, (energy, price) => energy * price).Sum(),
            mwh.Zip(sites.Day.Nodes, (energy, node) => energy * MeanIntensity(node)).Sum() / 1000);
    }
}
