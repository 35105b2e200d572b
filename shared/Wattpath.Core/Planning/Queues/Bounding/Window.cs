using System.Numerics;
using System.Runtime.InteropServices;
using Wattpath.Core.Numerics;

namespace Wattpath.Core.Planning.Queues.Bounding;

/// <summary>One job's cost in every cell of its window, and its soft choice between them: the dense loops of the bound.</summary>
internal sealed class Window(int stride, int periods)
{
    /// <summary>The cost of a cell that cannot be used.</summary>
    public const double Closed = 1e30;

    /// <summary>A cell dearer than the cheapest by this many times the softness gets no share.</summary>
    public const double Reach = 14;

    private readonly int blocks = stride / Vector<double>.Count;
    private readonly Vector<double>[] values = new Vector<double>[stride / Vector<double>.Count * periods];
    private readonly int[] live = new int[stride / Vector<double>.Count * periods];
    private int start, end, liveCount;

    /// <summary>By node, the first period that the job can use. The caller fills it.</summary>
    public double[] FirstPeriod { get; } = [.. Enumerable.Repeat(double.PositiveInfinity, stride)];

    /// <summary>A cost from <see cref="Price"/>, by slot.</summary>
    public double this[int slot] => MemoryMarshal.Cast<Vector<double>, double>(values)[slot];

    /// <summary>Computes fixed + work × perWork for each cell in some periods, and returns the least.</summary>
    public double Price(ReadOnlySpan<double> fixedCost, ReadOnlySpan<double> perWork, double work, int firstPeriod, int endPeriod)
    {
        (start, end) = (firstPeriod * blocks, endPeriod * blocks);
        var a = MemoryMarshal.Cast<double, Vector<double>>(fixedCost)[start..end];
        var b = MemoryMarshal.Cast<double, Vector<double>>(perWork)[start..end];
        var costs = values.AsSpan(start..end);
        var first = MemoryMarshal.Cast<double, Vector<double>>(FirstPeriod);
        var (closed, size, period) = (new Vector<double>(Closed), new Vector<double>(work), new Vector<double>(firstPeriod));
        var least = closed;
        for (var row = 0; row < costs.Length; row += first.Length, period += Vector<double>.One)
        {
            var rowLeast = closed;
            for (var block = 0; block < first.Length; block++)
            {
                var cost = Vector.MultiplyAddEstimate(size, b[row + block], a[row + block]);
                costs[row + block] = cost = Vector.ConditionalSelect(Vector.GreaterThanOrEqual(period, first[block]), cost, closed);
                rowLeast = Vector.MinNative(rowLeast, cost);
            }
            least = Vector.MinNative(least, rowLeast);
        }
        return least.Lowest();
    }

    /// <summary>Turns the costs into weights, exp((least − cost) / softness), and returns their sum.</summary>
    public double Weigh(double least, double softness)
    {
        var (cutOff, count) = (new Vector<double>(least + Reach * softness), 0);
        for (var i = start; i < end; i++)
        {
            live[count] = i;
            count += Vector.LessThanAny(values[i], cutOff) ? 1 : 0;
        }
        liveCount = count;
        var (total, floor, sharpness) = (Vector<double>.Zero, new Vector<double>(least), new Vector<double>(1 / softness));
        foreach (var i in live.AsSpan(0, count))
            total += values[i] = Vector.Exp(Vector.MaxNative((floor - values[i]) * sharpness, new Vector<double>(-50)));
        return Vector.Sum(total);
    }

    /// <summary>Adds the weights, scaled, to two tables.</summary>
    public void Spread(Span<double> lower, double lowerScale, Span<double> upper, double upperScale)
    {
        var low = MemoryMarshal.Cast<double, Vector<double>>(lower);
        var high = MemoryMarshal.Cast<double, Vector<double>>(upper);
        foreach (var i in live.AsSpan(0, liveCount))
        {
            low[i] += values[i] * lowerScale;
            high[i] += values[i] * upperScale;
        }
    }
}
