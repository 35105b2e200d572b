using Wattpath.Core.Model;
using Wattpath.Core.Supply;
using Wattpath.Core.Supply.Grids;

namespace Wattpath.Core.Planning;

/// <summary>Takes jobs out of a schedule that cannot be supplied.</summary>
/// <param name="day">The day.</param>
/// <param name="schedule">The schedule.</param>
/// <param name="supply">The day's.</param>
/// <param name="dropOne">Takes out a job that runs on a node, the first argument, in a period. Null if there is none.</param>
internal sealed class Shedder(Day day, ISchedule schedule, DaySupply supply, Func<int, int, int?> dropOne)
{
    private readonly Func<int, int, double> powerMw = supply.PowerOf(schedule);
    private readonly List<int> shed = [];

    /// <summary>Goes on until the sites keep their limits and every period obeys the cut that it broke, and returns the jobs.</summary>
    public List<int> Shed(Supplied supplied)
    {
        foreach (var (node, _) in supplied.Overloads)
        {
            while (supply.Sites.FirstOverload(node, powerMw) is >= 0 and var period && DropNear([node], period) is { } job)
                shed.Add(job);
        }
        var shortfalls = supplied.Flows.Index().Where(flow => flow.Item is Shortfall).ToArray();
        foreach (var (t, flow) in shortfalls)
            ShedForGrid(supply.Grid!, t, flow.Cut);

        // A job of another period may have left a battery too little.
        if (shed.Count == 0 && shortfalls is [var (first, _), ..] && DropNear(supply.Grid!.Nodes, first) is { } distant)
            shed.Add(distant);
        schedule.Load([.. schedule.CellOf]);
        return shed;
    }

    private void ShedForGrid(GridSupply grid, int period, GridCut cut)
    {
        var gridMw = supply.OnGrid(powerMw);
        Demand Now() => grid.DemandOf(period, node => gridMw(node, period));
        for (var demand = Now(); shed.Count == 0 || cut.At(demand) > GridSupply.LimitToleranceMw; demand = Now())
        {
            var culprit = Enumerable.Range(0, grid.Nodes.Length).OrderByDescending(node => cut.PerMw[node] * demand.LeastMw[node])
                .Select(node => dropOne(grid.Nodes[node], period)).FirstOrDefault(job => job is not null);
            if (culprit is not { } job)
                break;
            shed.Add(job);
        }
    }

    /// <summary>Takes out a job that runs on one of some nodes in a period, or else shortly before it, or else after.</summary>
    private int? DropNear(int[] nodes, int period) =>
        Enumerable.Range(0, day.Horizon.Periods).Select(step => step <= period ? period - step : step)
            .SelectMany(_ => nodes, (t, node) => dropOne(node, t))
            .FirstOrDefault(job => job is not null);
}
