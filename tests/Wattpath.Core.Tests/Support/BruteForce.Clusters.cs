using Wattpath.Core.Model;
using Wattpath.Core.Supply.Grids;

namespace Wattpath.Core.Tests;

/// <summary>The same for clusters: every node and start.</summary>
internal sealed partial class BruteForce
{
    private double[]? tailPrices;

    private double RunHours(ComputeTask task, int node) =>
        task.Work / task.Slots / day.Nodes[node].WorkPerHour * day.Nodes[node].Slots!.Value;

    private IEnumerable<(int Node, int Period)> StartsOf(ComputeTask task) =>
        from joins in CellsOf(task)
        from start in Enumerable.Range(joins.Period, day.Horizon.Periods - joins.Period)
        where start * step + RunHours(task, joins.Node) <= day.Horizon.HoursAt(task.Deadline) + 1e-9
        select (joins.Node, start);

    private double ClusterCost()
    {
        var (horizon, cost, powerMw) = (day.Horizon, 0.0, new double[day.Nodes.Count, day.Horizon.Periods]);
        foreach (var (m, node) in day.Nodes.Index())
        {
            (ComputeTask Task, double Start, double End)[] runs =
            [
                .. from task in day.Tasks.Index()
                   where chosen[task.Index]?.Node == m
                   let start = chosen[task.Index]!.Value.Period * step
                   select (task.Item, start, start + RunHours(task.Item, m)),
            ];
            for (var t = 0; t < horizon.Periods; t++)
            {
                var outages = node.Outages.Where(outage => outage.Start < horizon.StartOf(t + 1) && outage.End > horizon.StartOf(t));
                var (held, running) = (0, node.BusySlots[t]);
                foreach (var (task, _, end) in runs.Where(run => run.Start < (t + 0.5) * step && run.End > t * step + 1e-9))
                    (held, running) = (held + task.Slots, running + task.Slots * Math.Min(1, end / step - t));
                if (held > 0 && held + node.BusySlots[t] > node.Slots * outages.Select(outage => outage.SpeedFactor).Append(1).Min() + 1e-9)
                    return double.PositiveInfinity;
                powerMw[m, t] = node.PowerMw(running / node.Slots!.Value);
            }
            var slotMw = (node.PowerMw(1) - node.PowerMw(0)) / node.Slots!.Value;
            foreach (var (task, _, end) in runs)
            {
                cost += day.LatencyCostPerHour * (end - horizon.HoursAt(task.Arrival));
                cost += (tailPrices ??= TailPrices())[m] * slotMw * task.Slots * Math.Max(0, end - horizon.LengthHours);
            }
        }
        return cost + SupplyCost(powerMw);
    }

    private double[] TailPrices()
    {
        double IdleMw(int m, int t) => day.Nodes[m].PowerMw(day.Nodes[m].BusySlots[t] / day.Nodes[m].Slots!.Value);
        double GridMw(int m, int t) => day.Nodes[m].IsSite ? Math.Max(0, IdleMw(m, t) - day.Nodes[m].RenewableMw[t]) : IdleMw(m, t);
        var idle = grid?.Solve(GridMw, OptimalPowerFlow.Exact);
        double BusPrice(Node node, int t) => node.Bus is { } bus ? ((Dispatch)idle![t]).Prices[grid!.Network.IndexOf(bus)]!.Value : 0;
        var periods = Enumerable.Range(0, day.Horizon.Periods);
        return [.. day.Nodes.Select(node => periods.Average(t => day.DrawCostPerMwh(node, t) + BusPrice(node, t)))];
    }
}
