using System.Numerics;

namespace Wattpath.Core.Planning.Queues;

/// <summary>The cells that a task could join if it were alone: a row of bits for each node, one for each period of its window.</summary>
internal readonly struct Candidates
{
    private readonly ulong[] bits;

    /// <summary>The nodes that have a row, in order, if they are few among many. Otherwise every node has one.</summary>
    private readonly int[]? few;

    /// <param name="allNodes">How many the day has.</param>
    /// <param name="nodes">Those that the task may use, in order.</param>
    /// <param name="firstPeriod">Included.</param>
    /// <param name="endPeriod">Not included.</param>
    public Candidates(int allNodes, int[] nodes, int firstPeriod, int endPeriod)
    {
        few = RowsFor(allNodes, nodes.Length) < allNodes ? nodes : null;
        (Rows, FirstPeriod, EndPeriod) = (few?.Length ?? allNodes, firstPeriod, endPeriod);
        bits = new ulong[(Area + 63) / 64];
    }

    public int Rows { get; }

    public int FirstPeriod { get; }

    /// <summary>Not included.</summary>
    public int EndPeriod { get; }

    /// <summary>Its rows times its periods.</summary>
    public long Area => (long)Rows * (EndPeriod - FirstPeriod);

    public bool IsSparse => few is not null;

    public int Count
    {
        get
        {
            var count = 0;
            foreach (var word in bits)
                count += BitOperations.PopCount(word);
            return count;
        }
    }

    public static int RowsFor(int allNodes, int allowedNodes) => allNodes > 32 + 4 * allowedNodes ? allowedNodes : allNodes;

    public int NodeOf(int row) => few is null ? row : few[row];

    /// <summary>Adds a node's periods from one up to, but not including, another.</summary>
    public void Add(int node, int fromPeriod, int endPeriod)
    {
        for (var (bit, end) = (Bit(RowOf(node), fromPeriod), Bit(RowOf(node), endPeriod)); bit < end; bit = (bit | 63) + 1)
            bits[bit >> 6] |= ulong.MaxValue >> (64 - Math.Min(64, end - bit)) << bit;
    }

    public bool Contains(int node, int period) => RowOf(node) is >= 0 and var row && RowHas(row, period);

    public bool Contains(in QueueCell cell) => Contains(cell.Node, cell.Period);

    public bool RowHas(int row, int period) =>
        period >= FirstPeriod && period < EndPeriod && (bits[Bit(row, period) >> 6] >> Bit(row, period) & 1) != 0;

    /// <summary>The first period at a node, or <see cref="EndPeriod"/> if there is none.</summary>
    public int FirstAt(int node)
    {
        var row = RowOf(node);
        for (var (bit, end) = (Bit(row, FirstPeriod), Bit(row, EndPeriod)); row >= 0 && bit < end; bit = (bit | 63) + 1)
        {
            if (bits[bit >> 6] >> bit is not 0 and var rest)
                return Math.Min(EndPeriod, EndPeriod - (end - bit) + BitOperations.TrailingZeroCount(rest));
        }
        return EndPeriod;
    }

    /// <summary>The last period at a node that has any.</summary>
    public int LastAt(int node)
    {
        var (row, period) = (RowOf(node), EndPeriod - 1);
        while (period > FirstPeriod && !RowHas(row, period))
            period--;
        return period;
    }

    private int RowOf(int node) => few is null ? node : few.AsSpan().IndexOf(node);

    private int Bit(int row, int period) => row * (EndPeriod - FirstPeriod) + period - FirstPeriod;
}
