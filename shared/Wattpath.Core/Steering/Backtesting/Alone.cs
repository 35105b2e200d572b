using NodaTime;
using Wattpath.Core.Model;
using Wattpath.Core.Planning.Clusters;

namespace Wattpath.Core.Steering.Backtesting;

/// <summary>What tools for single jobs do: the cheapest node and start for a task's whole time limit, by the prices alone.</summary>
internal sealed class Alone
{
    private readonly Day known;
    private readonly Duration margin;
    private readonly Steps steps;
    private readonly CostLine[] lines;

    /// <summary>By node, the most slots that other work leaves.</summary>
    private readonly double[] widest;

    public Alone(Day known, Instant now, Duration margin)
    {
        (this.known, this.margin, steps) = (known, margin, new(known, now));
        lines = [.. known.Nodes.Select(LineOf)];
        widest = [.. known.Nodes.Select(node => ClusterHistory.MostRoomOf(known.Horizon, node))];
    }

    /// <summary>A task that can be in time nowhere is released at once, at its home.</summary>
    public (int Node, Instant At) Choose(ComputeTask task)
    {
        var allowed = Round.NodesFor(known, task);
        var (best, least) = ((allowed[0], 0.0), double.PositiveInfinity);
        foreach (var m in allowed.Where(m => task.Slots <= widest[m]))
        {
            var hours = known.Nodes[m].RunHours(task);
            var latest = steps.HoursAt(task.Deadline - margin) - hours;
            foreach (var start in steps.Edges.Take(steps.Count).TakeWhile(start => start <= latest))
            {
                if (lines[m].UpTo(start + hours) - lines[m].UpTo(start) is var cost && StartChooser.IsBelow(cost, least))
                    (best, least) = ((m, start), cost);
            }
        }
        return (best.Item1, steps.InstantAt(best.Item2));
    }

    private CostLine LineOf(Node node)
    {
        double[] prices =
            [.. Enumerable.Range(0, steps.Count).Select(step => node.SlotMw * known.DrawCostPerMwh(node, steps.PeriodOf(step)))];
        var line = new CostLine(steps) { TailPrice = prices.Average() };
        foreach (var (step, price) in prices.Index())
            line.Set(step, price);
        return line;
    }
}
