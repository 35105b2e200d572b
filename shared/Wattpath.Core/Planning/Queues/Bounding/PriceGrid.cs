using System.Numerics;

namespace Wattpath.Core.Planning.Queues.Bounding;

/// <summary>
/// The shape of the relaxation's prices. Each cell charges a job a piecewise linear function of its work, given by its value
/// at a few sizes, the knots. Tables hold a value for each slot: by period, then node, padded to whole vectors.
/// </summary>
internal sealed class PriceGrid
{
    public PriceGrid(Instance instance, int mostBands)
    {
        Instance = instance;
        Stride = StrideOf(instance);
        Slots = Stride * instance.Periods;
        Knots = [0, .. ChooseKnots([.. instance.Jobs.Select(job => job.Work).Order()], mostBands).TakeLast(mostBands)];
        FreeWork =
        [
            .. instance.Cells.Zip(PastDone, (cell, done) => (cell.Capacity - done) * cell.HoursPerWork > 1e-12 ? cell.Capacity - done : 0),
        ];
    }

    public Instance Instance { get; }

    public int Stride { get; }

    public int Slots { get; }

    /// <summary>Rising from 0 to the largest job's work. Band b lies between knots b and b + 1.</summary>
    public double[] Knots { get; }

    public int Bands => Knots.Length - 1;

    public double[] PastDone => Instance.PastDone;

    /// <summary>By cell, the capacity that history leaves.</summary>
    public double[] FreeWork { get; }

    public static int StrideOf(Instance instance) =>
        (instance.Nodes + Vector<double>.Count - 1) / Vector<double>.Count * Vector<double>.Count;

    public double Width(int band) => Knots[band + 1] - Knots[band];

    public int BandOf(double work) => Array.FindIndex(Knots, knot => knot >= work) - 1;

    public int SlotOf(in QueueCell cell) => cell.Period * Stride + cell.Node;

    /// <summary>
    /// Spaces the knots so that each band has an equal share of √work: closer where jobs are many, and where they are large.
    /// </summary>
    private static IEnumerable<double> ChooseKnots(double[] sortedWork, int count)
    {
        var (step, sum, last) = (sortedWork.Sum(Math.Sqrt) / count, 0.0, 0.0);
        foreach (var work in sortedWork)
        {
            sum += Math.Sqrt(work);
            if (sum >= step && work > 1.01 * last && 1.01 * work < sortedWork[^1])
            {
                (sum, last) = (0, work);
                yield return work;
            }
        }
        yield return sortedWork[^1];
    }
}
