using System.Numerics.Tensors;
using Wattpath.Core.Model;

namespace Wattpath.Core.Supply.Grids;

/// <summary>One rule of the grid as a linear function of the buses' net injections p: Min ≤ Sensitivity · p ≤ Max.</summary>
/// <param name="Id">Islands come first, then lines, then bus angles.</param>
/// <param name="Sensitivity">By bus.</param>
/// <param name="Min">May be negative infinity.</param>
/// <param name="Max">May be infinity.</param>
/// <param name="LoadTerm">Sensitivity · Pd.</param>
/// <param name="ShuntTerm">Sensitivity · Gs.</param>
internal sealed record GridRule(int Id, double[] Sensitivity, double Min, double Max, double LoadTerm, double ShuntTerm);

/// <summary>A grid's physics (32-36), with buses numbered from 0.</summary>
internal sealed class DcNetwork
{
    /// <summary>Gives an angle's rule the scale of a line's.</summary>
    private const double MwPerRadian = 100;

    private readonly Dictionary<int, int> indexOf;
    private readonly (int From, int To)[] ends;
    private readonly (double MinMw, double MaxMw)[] flowLimits;
    private readonly double[] shiftMw;
    private readonly List<int> references = [];
    private readonly Susceptance susceptance;

    public DcNetwork(Grid grid)
    {
        Grid = grid;
        indexOf = grid.Buses.Index().ToDictionary(bus => bus.Item.Id, bus => bus.Index);
        ends = [.. grid.Lines.Select(line => (indexOf[line.From], indexOf[line.To]))];
        flowLimits = [.. grid.Lines.Select(line => line.FlowLimits)];
        IslandOf = FindIslands();
        susceptance = new(grid, ends, [.. IslandOf.Select((island, bus) => references[island] == bus)]);

        // A phase shift acts as a pair of injections at its line's ends.
        shiftMw = new double[grid.Buses.Count];
        foreach (var (line, (from, to)) in grid.Lines.Zip(ends))
        {
            shiftMw[from] += line.MwPerRadian * line.ShiftRadians;
            shiftMw[to] -= line.MwPerRadian * line.ShiftRadians;
        }
    }

    public Grid Grid { get; }

    public int[] IslandOf { get; }

    public int Islands => references.Count;

    public int IndexOf(int busId) => indexOf[busId];

    /// <summary>Each bus's angle in radians.</summary>
    public double[] Angles(double[] injectionMw)
    {
        var angles = new double[injectionMw.Length];
        TensorPrimitives.Add(injectionMw, shiftMw, angles);
        susceptance.Solve(angles);
        return angles;
    }

    /// <summary>(33): flow = (θ from − θ to − shift) × baseMVA / (x · tap).</summary>
    public double FlowMw(int line, double[] angles) =>
        Grid.Lines[line].MwPerRadian * (angles[ends[line].From] - angles[ends[line].To] - Grid.Lines[line].ShiftRadians);

    /// <summary>The limits on lines (32) and angles (35) that these angles break.</summary>
    public IEnumerable<(int Rule, double ExcessMw)> Broken(double[] angles, double toleranceMw)
    {
        for (var line = 0; line < ends.Length; line++)
        {
            var flow = FlowMw(line, angles);
            var excess = Math.Max(flowLimits[line].MinMw - flow, flow - flowLimits[line].MaxMw);
            if (excess > toleranceMw)
                yield return (Islands + line, excess);
        }
        for (var bus = 0; bus < angles.Length; bus++)
        {
            if (Math.Abs(angles[bus]) > Math.PI + 1e-10)
                yield return (Islands + ends.Length + bus, (Math.Abs(angles[bus]) - Math.PI) * MwPerRadian);
        }
    }

    public GridRule Rule(int id)
    {
        var sensitivity = new double[Grid.Buses.Count];
        var line = id - Islands;
        double min = 0, max = 0, offset = 0;
        if (id < Islands)
        {
            // (34), summed over the island.
            sensitivity = [.. IslandOf.Select(island => island == id ? 1.0 : 0)];
        }
        else
        {
            if (line < ends.Length)
            {
                sensitivity[ends[line].From] += Grid.Lines[line].MwPerRadian;
                sensitivity[ends[line].To] -= Grid.Lines[line].MwPerRadian;
                (min, max) = flowLimits[line];
                offset = -Grid.Lines[line].MwPerRadian * Grid.Lines[line].ShiftRadians;
            }
            else
            {
                sensitivity[line - ends.Length] = MwPerRadian;
                (min, max) = (-Math.PI * MwPerRadian, Math.PI * MwPerRadian);
            }
            susceptance.Solve(sensitivity);
            offset += TensorPrimitives.Dot(sensitivity, shiftMw);
        }
        var weighted = Grid.Buses.Zip(sensitivity, (bus, share) => (Load: bus.LoadMw * share, Shunt: bus.ShuntMw * share)).ToArray();
        return new(id, sensitivity, min - offset, max - offset, weighted.Sum(bus => bus.Load), weighted.Sum(bus => bus.Shunt));
    }

    /// <summary>Says how a rule is broken. A positive amount is what the injections fall short by.</summary>
    public string Describe(int rule, double shortMw)
    {
        var (line, amount) = (rule - Islands, Math.Abs(shortMw));
        if (rule < Islands)
        {
            var place = Islands == 1 ? "the grid" : Invariant($"the island of bus {Grid.Buses[references[rule]].Id}");
            return shortMw > 0
                ? Invariant($"{place} is {amount:0.######} MW short of generation")
                : Invariant($"the generators' least output is {amount:0.######} MW more than {place} can take");
        }
        if (line >= ends.Length)
            return Invariant($"the angle of bus {Grid.Buses[line - ends.Length].Id} would pass 180°");
        var broken = Grid.Lines[line];
        var limit = Math.Abs(shortMw > 0 ? flowLimits[line].MinMw : flowLimits[line].MaxMw);
        var kind = limit == broken.RatingMw ? "rating" : "angle limit";
        return Invariant(
            $"line {broken.Row} (bus {broken.From} to {broken.To}) would carry {amount:0.######} MW more than its {kind} allows");
    }

    /// <summary>An island's reference is its bus of type 3, or else its first.</summary>
    private int[] FindIslands()
    {
        var neighbours = ends.Concat(ends.Select(end => (From: end.To, To: end.From))).ToLookup(end => end.From, end => end.To);
        var islandOf = new int[Grid.Buses.Count];
        Array.Fill(islandOf, -1);
        foreach (var reference in Enumerable.Range(0, islandOf.Length).OrderBy(bus => !Grid.Buses[bus].IsReference))
        {
            if (islandOf[reference] >= 0)
                continue;
            var open = new Stack<int>([reference]);
            while (open.TryPop(out var bus))
            {
                islandOf[bus] = references.Count;
                foreach (var next in neighbours[bus].Where(next => islandOf[next] < 0))
                    open.Push(next);
            }
            references.Add(reference);
        }
        return islandOf;
    }
}
