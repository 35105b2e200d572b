using System.Numerics;
using Wattpath.Core.Numerics;

namespace Wattpath.Core.Planning.Clusters.Bounding;

/// <summary>
/// The jobs' side of the relaxation, for one thread: a job's cost at every start, and its soft choice between them.
/// These are the dense loops of the bound.
/// </summary>
internal sealed class StartPricing(ClusterInstance instance, SlotPrices prices)
{
    /// <summary>A start dearer than the cheapest by this many times the softness gets no share.</summary>
    private const double Reach = 12;

    private static readonly int Lanes = Vector<double>.Count;

    private Block[] blocks = new Block[64];
    private int count;
    private double[]? begun, ended, idle, doubt;

    /// <summary>The least that a job can cost.</summary>
    public double Cheapest(int job) => Price(job, reach: 0);

    /// <summary>Forgets the demand of earlier choices.</summary>
    public void Clear(bool wantsDoubt)
    {
        var length = prices.Sums.Length;
        foreach (var table in new[] { begun ??= new double[length], ended ??= new double[length], idle ??= new double[length] })
            Array.Clear(table);
        doubt = wantsDoubt ? new double[length] : null;
    }

    /// <summary>Adds a job's soft choice to the demand, and returns its softmin: −τ ln Σ exp(−cost / τ).</summary>
    public double Choose(int job, double softness)
    {
        var least = Price(job, Reach * softness);
        var total = Weigh(least, softness);
        var (slots, scale) = (instance.Jobs[job].Slots, instance.Jobs[job].Slots / total);
        foreach (ref readonly var block in blocks.AsSpan(0, count))
        {
            ref readonly var window = ref instance.Windows[block.Window];
            var (first, demand) = (window.Node * instance.Stride + block.Period, block.Values * scale);
            Add(begun!, first, demand);
            Add(ended!, first + window.Periods, demand);
            Add(idle!, first + window.Periods - 1, demand * (1 - window.LastShare));
            if (doubt is null)
                continue;

            // A softmin's curvature is the variance of its demand over its softness.
            var variance = demand * (Vector<double>.One - block.Values / total) * (slots / softness);
            Add(doubt, first, variance);
            Add(doubt, first + window.Periods, -variance);
        }
        return least - softness * Math.Log(total);
    }

    /// <summary>Draws a start with the chances of the job's soft choice.</summary>
    public Start Draw(int job, double softness, double fraction)
    {
        var (left, last) = (fraction * Weigh(Price(job, Reach * softness), softness), Start.None);
        foreach (ref readonly var block in blocks.AsSpan(0, count))
        {
            for (var lane = 0; lane < Lanes && left > 0; lane++)
            {
                if (block.Values[lane] > 0)
                    (left, last) = (left - block.Values[lane], new(block.Window, block.Period + lane));
            }
        }
        return last;
    }

    /// <summary>Adds a node's demand to tables by period.</summary>
    /// <param name="node">The node.</param>
    /// <param name="held">The slots that the choices hold.</param>
    /// <param name="running">Those that they keep running.</param>
    /// <param name="curvature">How fast that demand falls as a price rises, if that was wanted.</param>
    public void AddDemand(int node, Span<double> held, Span<double> running, Span<double> curvature)
    {
        var (row, slots, variance) = (node * instance.Stride, 0.0, 0.0);
        for (var t = 0; t < held.Length; t++)
        {
            slots += begun![row + t] - ended![row + t];
            (held[t], running[t]) = (held[t] + slots, running[t] + slots - idle![row + t]);
        }
        for (var t = 0; doubt is not null && t < curvature.Length; t++)
            curvature[t] += variance += doubt[row + t];
    }

    private static void Add(double[] table, int index, Vector<double> values) =>
        (new Vector<double>(table, index) + values).CopyTo(table, index);

    /// <summary>Keeps the blocks of starts that may lie within a reach of the cheapest, and returns the cheapest's cost.</summary>
    private double Price(int job, double reach)
    {
        var (slots, firstWindow, endWindow, _) = instance.Jobs[job];
        var (sums, running, perPeriod) = (prices.Sums, prices.Running, instance.LatencyCostPerPeriod);
        var (least, closed, step) = (double.MaxValue, new Vector<double>(double.MaxValue), new Vector<double>(Lanes * perPeriod));
        count = 0;
        for (var index = firstWindow; index < endWindow; index++)
        {
            ref readonly var window = ref instance.Windows[index];
            if (blocks.Length <= count + window.Count / Lanes + 1)
                Array.Resize(ref blocks, 2 * (count + window.Count / Lanes + 1));
            var (row, idleShare) = (window.Node * instance.Stride, 1 - window.LastShare);
            var latency = new Vector<double>(window.FixedCost) + perPeriod * (Vector<double>.Indices + new Vector<double>(window.First));
            var floor = window.FixedCost + slots * (window.Periods - idleShare) * prices.Cheapest[window.Node];

            // Latency only grows, so once a start is out of reach at the node's lowest price, so are all later ones.
            for (var start = window.First; start < window.End && floor + perPeriod * start <= least + reach; start += Lanes)
            {
                var (first, end) = (row + start, row + start + window.Periods);
                var perSlot = new Vector<double>(sums, end) - new Vector<double>(sums, first);
                var cost = latency + slots * (perSlot - idleShare * new Vector<double>(running, end - 1));
                latency += step;
                if (window.End - start is var left && left < Lanes)
                    cost = Vector.ConditionalSelect(Vector.LessThan(Vector<double>.Indices, new Vector<double>(left)), cost, closed);
                if (!Vector.LessThanOrEqualAny(cost, new Vector<double>(least + reach)))
                    continue;
                least = double.MinNative(least, cost.Lowest());
                blocks[count++] = new() { Values = cost, Window = index, Period = start };
            }
        }
        return least;
    }

    /// <summary>Turns the costs within reach into weights, exp((least − cost) / softness), and returns their sum.</summary>
    private double Weigh(double least, double softness)
    {
        var (floor, cutOff) = (new Vector<double>(least), new Vector<double>(least + Reach * softness));
        var (total, kept) = (Vector<double>.Zero, 0);
        foreach (ref readonly var block in blocks.AsSpan(0, count))
        {
            if (!Vector.LessThanOrEqualAny(block.Values, cutOff))
                continue;
            var weights = Vector.Exp((floor - Vector.MinNative(block.Values, cutOff)) * (1 / softness));
            weights = Vector.ConditionalSelect(Vector.LessThanOrEqual(block.Values, cutOff), weights, Vector<double>.Zero);
            blocks[kept++] = block with { Values = weights };
            total += weights;
        }
        count = kept;
        return Vector.Sum(total);
    }

    /// <summary>As many starts in a row as a vector has lanes.</summary>
    private struct Block
    {
        public Vector<double> Values;
        public int Window, Period;
    }
}
