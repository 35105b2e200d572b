using Wattpath.Core.Model;

namespace Wattpath.Core.Supply.Grids;

/// <summary>Solves B θ = p, with θ = 0 at the reference buses (36), by sparse elimination of the least connected bus first.</summary>
internal sealed class Susceptance
{
    private readonly List<(int Bus, double Pivot, int[] Neighbours, double[] Shares)> steps = [];
    private readonly bool[] isReference;

    public Susceptance(Grid grid, (int From, int To)[] ends, bool[] isReference)
    {
        this.isReference = isReference;
        var ties = grid.Buses.Select(_ => new Dictionary<int, double>()).ToArray();
        void Tie(int bus, int other, double mwPerRadian)
        {
            if (bus != other)
                ties[bus][other] = ties[bus].GetValueOrDefault(other) + mwPerRadian;
        }
        foreach (var (line, (from, to)) in grid.Lines.Zip(ends))
        {
            Tie(from, to, line.MwPerRadian);
            Tie(to, from, line.MwPerRadian);
        }

        var done = (bool[])isReference.Clone();
        var open = new PriorityQueue<int, (int Degree, int Bus)>(ties.Select((near, bus) => (bus, (near.Count, bus))));
        while (open.TryDequeue(out var bus, out var rank))
        {
            if (done[bus] || rank.Degree != ties[bus].Count)
                continue;
            done[bus] = true;
            var near = ties[bus];
            var pivot = near.Values.Sum();
            if (Math.Abs(pivot) <= 1e-12 * near.Values.Sum(Math.Abs))
            {
                throw new InvalidInputException(
                    Invariant($"the reactances around bus {grid.Buses[bus].Id} cancel out, so no power flow exists"));
            }

            steps.Add((bus, pivot, [.. near.Keys], [.. near.Values.Select(tie => tie / pivot)]));
            foreach (var (neighbour, tie) in near)
            {
                ties[neighbour].Remove(bus);
                foreach (var (other, otherTie) in near)
                    Tie(neighbour, other, tie * otherTie / pivot);
                open.Enqueue(neighbour, (ties[neighbour].Count, neighbour));
            }
        }
    }

    /// <summary>Turns each bus's injection in MW into its angle in radians.</summary>
    public void Solve(Span<double> values)
    {
        foreach (var (bus, _, neighbours, shares) in steps)
        {
            for (var i = 0; i < neighbours.Length; i++)
                values[neighbours[i]] += values[bus] * shares[i];
        }
        for (var bus = 0; bus < values.Length; bus++)
        {
            if (isReference[bus])
                values[bus] = 0;
        }
        for (var step = steps.Count - 1; step >= 0; step--)
        {
            var (bus, pivot, neighbours, shares) = steps[step];
            values[bus] /= pivot;
            for (var i = 0; i < neighbours.Length; i++)
                values[bus] += values[neighbours[i]] * shares[i];
        }
    }
}
