using NodaTime;
using Wattpath.Core.Model;
using Wattpath.Core.Steering.Learning;
using static Wattpath.Core.Steering.SteeringTuning;

namespace Wattpath.Core.Steering;

/// <summary>
/// One round of steering: from what is known now to a node and a release time for each waiting task. First the tasks and the work that
/// is yet to come settle on their starts by prices alone. Then each task books real room, and is released as early as does no harm.
/// </summary>
internal sealed class Round
{
    private readonly Day day;
    private readonly Steps steps;
    private readonly Outlook[] nodes;
    private readonly Waiter[] waiters;
    private readonly StartChooser chooser;
    private readonly ComingLoad coming;

    private Round(Day day, Instant now, Experience experience, SteeringOptions options, IEnumerable<Release> before)
    {
        (this.day, steps) = (day, new(day, now));
        SlotCosts[] costs = [.. day.Nodes.Select(node => new SlotCosts(day, node, steps))];
        var slotPrices = costs.Zip(day.Nodes, (cost, node) => cost.Usual * node.Slots!.Value).Sum();
        var usualPrice = slotPrices > 0 ? slotPrices / day.Nodes.Sum(node => (double)node.Slots!) : 1;

        // An idle fleet needs no spare room, and starts slip only where it is busy and run times are in doubt.
        var load = experience.Arrivals.Flows(now).Sum(flow => flow.WorkPerHour) / day.Nodes.Sum(node => node.WorkPerHour);
        var (busy, doubt) = (Math.Min(1, load / BusyShare), Math.Min(1, experience.RunTimes.UnusedShare / DoubtShare));
        var (spareShare, unrest) = (Math.Min(1, options.Caution * SpareShare * busy), options.Caution * busy * busy * doubt);
        nodes = [.. day.Nodes.Zip(costs, (node, cost) => new Outlook(day, node, steps, cost, usualPrice, spareShare) { Unrest = unrest })];
        waiters = Admit(experience.RunTimes, options.Margin, before);
        (chooser, coming) = (new(steps, nodes, day.LatencyCostPerHour, usualPrice), new(steps, nodes, experience.Arrivals, usualPrice));
    }

    /// <param name="known">A day of clusters, which holds now. Its tasks are those that wait, and those that its runs name.</param>
    /// <param name="now">The time of the round.</param>
    /// <param name="experience">The recent past.</param>
    /// <param name="options">The user's settings.</param>
    /// <param name="before">What the last round decided. It stands unless a change gains something.</param>
    public static Decision Decide(Day known, Instant now, Experience experience, SteeringOptions options, IEnumerable<Release> before) =>
        new Round(known, now, experience, options, before).Decide();

    /// <summary>The nodes that can take a task, its home first.</summary>
    public static int[] NodesFor(Day day, ComputeTask task)
    {
        var allowed = new List<int>(day.Nodes.Count);
        for (var m = 0; m < day.Nodes.Count; m++)
        {
            if (day.Nodes[m] is var node && node.CanTake(task))
                allowed.Insert(node.Id == task.Source ? 0 : allowed.Count, m);
        }
        return [.. allowed];
    }

    /// <summary>Adds the running tasks to their nodes, and returns those that wait.</summary>
    private Waiter[] Admit(RunTimes runTimes, Duration margin, IEnumerable<Release> before)
    {
        double Hours(Instant time) => Math.Max(0, steps.HoursAt(time));
        var earlier = before.Where(release => release.Start is not null).ToDictionary(
            release => release.Task.Id, release => (new Spot(release.Node, Hours(release.Start!.Value), 0), Hours(release.At)));
        var (runs, waiting) = ((day.Runs ?? []).ToDictionary(run => run.Task), new List<Waiter>());
        foreach (var task in day.Tasks)
        {
            var last = earlier.GetValueOrDefault(task.Id, (Spot.None, 0));
            if (runs.TryGetValue(task.Id, out var run))
                AddRunning(task, run, runTimes);
            else if (NodesFor(day, task) is [_, ..] allowed)
                waiting.Add(new(task, runTimes.Of(task), allowed, steps, margin.TotalHours) { Before = last });
        }
        return [.. waiting];
    }

    private Decision Decide()
    {
        Waiter[] largestFirst = [.. waiters.OrderByDescending(waiter => waiter.Work)];
        foreach (var waiter in waiters.Where(waiter => waiter.Nodes.Contains(waiter.Before.Spot.Node)))
            chooser.Put(waiter, waiter.Before.Spot);
        coming.Respond();
        for (var pass = 0; pass < Passes; pass++)
        {
            foreach (var waiter in largestFirst)
                chooser.Move(waiter, books: false);
            foreach (var node in nodes.Where(node => pass == 0 && node.Node.Battery is not null))
                node.Costs.Include(BatteryOf(node)!);
            coming.Respond();
        }
        BookAll();
        return new([.. waiters.Select(ReleaseOf)], [.. nodes.Select(BatteryOf)]);
    }

    /// <summary>Tasks with no time left book first, in the scheduler's own order. Then come those with the fewest nodes.</summary>
    private void BookAll()
    {
        bool IsOverdue(Waiter waiter) => waiter.Nodes.All(m => waiter.Latest(nodes[m]) <= waiter.Earliest);
        Waiter[] overdue = [.. waiters.Where(IsOverdue).OrderBy(waiter => waiter.Task.Arrival)];
        Waiter[] order = [.. waiters.Where(waiter => !IsOverdue(waiter)).OrderBy(waiter => (waiter.Nodes.Length, waiter.Spot.Start))];
        Waiter[] all = [.. overdue, .. order];
        var (best, leastRisk) = (Array.Empty<(Waiter, Spot)>(), double.PositiveInfinity);
        for (var attempt = 0; attempt <= Retries; attempt++)
        {
            foreach (var waiter in overdue.Concat(order))
                chooser.Move(waiter, books: true);
            var risk = order.Sum(waiter => waiter.Spot.Risk);
            if (risk < leastRisk - 0.01)
                (best, leastRisk) = (Array.ConvertAll(all, waiter => (waiter, waiter.Spot)), risk);
            foreach (var node in nodes)
                node.Bookings.Clear();
            bool IsSqueezed(Waiter waiter) => !waiter.Spot.Exists || waiter.Spot.Start > waiter.Latest(nodes[waiter.Spot.Node]);
            if (!order.Any(IsSqueezed))
                break;
            order = [.. order.OrderByDescending(IsSqueezed)];
        }
        foreach (var (waiter, spot) in best)
        {
            chooser.Put(waiter, spot);
            chooser.Book(waiter);
        }
    }

    /// <summary>A task for which no room is in sight joins the shortest queue.</summary>
    private Release ReleaseOf(Waiter waiter)
    {
        var at = Instant.Max(waiter.Task.Arrival, steps.InstantAt(chooser.ReleaseOf(waiter)));
        if (waiter.Spot is { Exists: true } spot)
            return new(waiter.Task, spot.Node, at, Instant.Max(at, steps.InstantAt(spot.Start))) { Saving = chooser.SavingOf(waiter) };
        return new(waiter.Task, waiter.Nodes.MinBy(m => nodes[m].Bookings.TotalSlots / nodes[m].Node.Slots), at, null);
    }

    /// <summary>A task that has passed its limit is taken to need one more period.</summary>
    private void AddRunning(ComputeTask task, TaskRun run, RunTimes runTimes)
    {
        if (run.Finish <= steps.Now)
            return;
        var node = Array.Find(nodes, node => node.Node.Id == run.Node)!;
        var limit = node.Node.RunHours(task);
        var used = Math.Max(0, -steps.HoursAt(run.Start)) / limit;
        var left = used < 1 ? runTimes.Of(task, used) : new([day.Horizon.PeriodHours / limit], day.Horizon.PeriodHours / limit);
        node.Expect(0, limit, left, task.Slots);
        node.Bookings.AddRunning(left.HeldShare * limit, task.Slots);
    }

    private BatteryPlan? BatteryOf(Outlook node) => node.Node.Battery is null
        ? null
        : new(day, node.Node, steps.Now, period => node.Costs.PowerMw(steps.StepOf(period), node.Expected(steps.StepOf(period))));
}
