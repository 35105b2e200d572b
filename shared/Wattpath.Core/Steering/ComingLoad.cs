using Wattpath.Core.Steering.Learning;
using static Wattpath.Core.Steering.SteeringTuning;

namespace Wattpath.Core.Steering;

/// <summary>
/// The work that has yet to arrive, as flows that will be steered too. Each spreads over its starts by a softmin of their costs, and the
/// prices that it sees move towards those of the load that results, much as in Sinkhorn's method. So room is kept where it will be wanted.
/// </summary>
internal sealed class ComingLoad
{
    private readonly Steps steps;
    private readonly Outlook[] nodes;
    private readonly (Inflow Flow, int[] Nodes)[] flows;
    private readonly double[] rhythm, weightSums, demand;
    private readonly double[][] prices, weights, changes;
    private readonly CostLine[] lines;
    private readonly double softness;

    public ComingLoad(Steps steps, Outlook[] nodes, Arrivals arrivals, double usualPrice)
    {
        (this.steps, this.nodes, rhythm, softness) = (steps, nodes, arrivals.Rhythm(steps), Softness * usualPrice);
        flows =
        [
            .. from flow in arrivals.Flows(steps.Now)
               let allowed = Enumerable.Range(0, nodes.Length).Where(m => flow.Sample.MayRunOn(nodes[m].Node.Id)).ToArray()
               where allowed.Length > 0
               select (flow, allowed),
        ];
        double[][] ByNode() => Array.ConvertAll(nodes, _ => new double[steps.Count + 2]);
        (prices, weights, changes) = (ByNode(), ByNode(), ByNode());
        (weightSums, demand, lines) =
            (new double[steps.Count + 1], new double[steps.Count + 1], Array.ConvertAll(nodes, _ => new CostLine(steps)));
        foreach (var (m, node) in nodes.Index())
        {
            node.Reprice();
            for (var step = 0; step < steps.Count; step++)
                prices[m][step] = node.PriceOf(step, node.Load[step], 1);
        }
    }

    /// <summary>Lets the flows answer the load of the tasks that are known.</summary>
    public void Respond()
    {
        for (var turn = 0; turn < Responses && flows.Length > 0; turn++)
        {
            foreach (var (m, line) in lines.Index())
            {
                Array.Clear(changes[m]);
                line.TailPrice = prices[m].Take(steps.Count).Average();
                for (var step = 0; step < steps.Count; step++)
                    line.Set(step, prices[m][step]);
            }
            foreach (var (flow, allowed) in flows)
                Spread(flow, allowed);
            for (var m = 0; m < nodes.Length; m++)
                Settle(m);
        }
        foreach (var node in nodes)
            node.Reprice();
    }

    private void Spread(Inflow flow, int[] allowed)
    {
        // The weight of a start is e^(−cost of a slot-hour / softness), kept within a range in which sums lose no start.
        const double Range = 20;
        var (count, least) = (steps.Count, double.PositiveInfinity);
        foreach (var m in allowed)
        {
            var (line, costs, hours) = (lines[m], weights[m], flow.RunHours / nodes[m].Speed);
            for (var step = 0; step < count; step++)
            {
                costs[step] = (line.UpTo(steps.Edges[step] + hours) - line.UpTo(steps.Edges[step])) / (flow.RunHours * softness);
                least = double.MinNative(least, costs[step]);
            }
        }
        for (var step = 0; step < count; step++)
        {
            weightSums[step + 1] = weightSums[step];
            foreach (var m in allowed)
                weightSums[step + 1] += weights[m][step] = Math.Exp(double.MaxNative(-Range, least - weights[m][step]));
        }

        // What arrives in one step may start from the next. Of a window that passes the last step, only its share inside counts.
        var window = 1 + (int)Math.Min(count, flow.SlackHours / steps.Hours);
        for (var step = 1; step < count; step++)
        {
            var end = Math.Min(count, step + window);
            var slots = flow.WorkPerHour / flow.RunHours * rhythm[step - 1] * steps.LengthOf(step - 1) * (end - step) / window;
            demand[step] = demand[step - 1] + slots / (weightSums[end] - weightSums[step]);
        }
        foreach (var m in allowed)
        {
            var (change, length) = (changes[m], Math.Min(count, flow.RunHours / nodes[m].Speed / steps.Hours));
            var (whole, part) = ((int)length, length % 1);
            for (var step = 1; step < count; step++)
            {
                var (slots, end) = (weights[m][step] * (demand[step] - demand[Math.Max(0, step - window)]), Math.Min(count, step + whole));
                change[step] += slots;
                change[end] -= slots * (1 - part);
                change[end + 1] -= slots * part;
            }
        }
    }

    /// <summary>Moves each price to where the load that it would leave has just that price, by a secant step.</summary>
    private void Settle(int m)
    {
        var (node, price, slots) = (nodes[m], prices[m], 0.0);
        for (var step = 0; step < steps.Count; step++)
        {
            slots += changes[m][step];
            var coming = Math.Max(0, slots);
            double Excess(double rise) => node.PriceOf(step, node.Load[step] + coming * Math.Exp(-rise / softness), 1) - price[step] - rise;
            var excess = Excess(0);
            var far = Math.Clamp(excess, -softness, 2 * softness);
            var beyond = Math.Abs(far) > 1e-3 * softness ? Excess(far) : 0;
            var move = excess * beyond < 0 ? far * excess / (excess - beyond) : far;
            node.Coming[step] = coming * Math.Exp(-move / softness);
            price[step] += move;
        }
        node.Costs.AgreeOnPeak(node.Expected);
    }
}
