namespace Wattpath.Core.Planning.Queues;

/// <summary>Each job's cheapest cells at the relaxation's prices, cheapest first. They start empty.</summary>
internal sealed class Shortlists(int jobs)
{
    private const int Length = 32;

    private readonly int[] cells = new int[jobs * Length];
    private readonly float[] shares = new float[jobs * Length];
    private readonly byte[] counts = new byte[jobs];

    public ReadOnlySpan<int> CellsOf(int job) => cells.AsSpan(job * Length, counts[job]);

    /// <summary>How much of the job the relaxation puts in each of those cells. The rest of it is left out.</summary>
    public ReadOnlySpan<float> SharesOf(int job) => shares.AsSpan(job * Length, counts[job]);

    /// <param name="job">The job.</param>
    /// <param name="candidates">Its cells. They are reordered.</param>
    /// <param name="costs">What each costs. They are reordered too.</param>
    /// <param name="softness">A cell that costs this much more gets 1/e of the share.</param>
    /// <param name="leftOutCost">The cost of leaving the job out.</param>
    public void Set(int job, Span<int> candidates, Span<double> costs, double softness, double leftOutCost)
    {
        var count = 0;
        for (var i = 0; i < candidates.Length; i++)
        {
            var (cell, cost) = (candidates[i], costs[i]);
            if (count == Length && cost >= costs[Length - 1])
                continue;
            var place = count < Length ? count++ : Length - 1;
            for (; place > 0 && costs[place - 1] > cost; place--)
                (candidates[place], costs[place]) = (candidates[place - 1], costs[place - 1]);
            (candidates[place], costs[place]) = (cell, cost);
        }

        var least = Math.Min(costs[0], leftOutCost);
        var total = Math.Exp((least - leftOutCost) / softness);
        for (var i = 0; i < count; i++)
            total += costs[i] = Math.Exp((least - costs[i]) / softness);
        for (var i = 0; i < count; i++)
            (cells[job * Length + i], shares[job * Length + i]) = (candidates[i], (float)(costs[i] / total));
        counts[job] = (byte)count;
    }
}
