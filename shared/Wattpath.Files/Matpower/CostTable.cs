using Wattpath.Core.Model;
using Wattpath.Files.Text;

namespace Wattpath.Files.Matpower;

/// <summary>A row of <c>gencost</c>: model, startup, shutdown, n, then n coefficients or n points. What follows is padding.</summary>
internal static class CostTable
{
    public const int Piecewise = 1;
    public const int Polynomial = 2;

    private const int FirstValue = 4;
    private const int MostPoints = 1000;

    /// <summary>How far, as a share of the largest cost, rounding may leave a point below the convex curve.</summary>
    private const double Rounding = 1e-3;

    /// <param name="row">The generator's row of costs.</param>
    /// <param name="hasRange">Whether its output can vary, so that its cost needs a slope.</param>
    public static CostCurve? Read(CaseFields row, bool hasRange)
    {
        var model = row.Whole(0, "model", Piecewise, Polynomial);
        var count = row.Whole(3, "n", 0, MostPoints) * (model == Piecewise ? 2 : 1);
        if (row.Values.Length < FirstValue + count)
        {
            row.Error(Invariant($"n calls for {count} numbers after it, but there are {row.Values.Length - FirstValue}"), "n");
            return null;
        }
        double[] values = [.. Enumerable.Range(FirstValue, count).Select(column => row.Number(column, "cost", Bounds.Any))];
        return model == Piecewise ? ReadPoints(row, values, hasRange) : ReadCoefficients(row, values);
    }

    private static CostCurve? ReadCoefficients(CaseFields row, double[] highestFirst)
    {
        double[] padded = [0, 0, 0, .. highestFirst];
        if (padded[..^3].Any(coefficient => coefficient != 0))
            row.Error("the cost has a term above P squared; only costs up to degree 2, or piecewise linear ones, can be planned");
        else if (padded[^3] < 0)
            row.Error("the cost is not convex, as its P squared term is negative");
        else
            return CostCurve.Quadratic(padded[^3], padded[^2], padded[^1]);
        return null;
    }

    private static CostCurve? ReadPoints(CaseFields row, double[] values, bool hasRange)
    {
        List<(double Mw, double Cost)> points = [.. values.Chunk(2).Select(pair => (pair[0], pair[1]))];
        // Converters pad the table by repeating the last point, which for a generator with a fixed output is its only one.
        if (!hasRange && points.Distinct().ToList() is [var only])
            return CostCurve.Quadratic(0, 0, only.Cost);
        if (points.Count < 2 || points.Zip(points.Skip(1)).Any(pair => pair.Second.Mw < pair.First.Mw))
        {
            row.Error("a piecewise linear cost needs at least two points, in order of rising output");
            return null;
        }
        var curve = CostCurve.Piecewise(points);
        var allowed = Rounding * points.Max(point => Math.Abs(point.Cost));
        if (curve.Pieces.Any(piece => Math.Abs(piece.Slope) > Limits.Magnitude))
            row.Error("the piecewise linear cost has a piece that is as good as vertical");
        else if (points.TrueForAll(point => Math.Abs(curve.PerHour(point.Mw) - point.Cost) <= allowed))
            return curve;
        else if (points.Distinct().Count() == 1)
            row.Error("the piecewise linear cost repeats one point, but the generator has a range; give its cost at Pmin and at Pmax");
        else if (points.Distinct().CountBy(point => point.Mw).FirstOrDefault(output => output.Value > 1) is { Value: > 1, Key: var mw })
            row.Error(Invariant($"the piecewise linear cost repeats the point at {mw} MW with another cost; keep one of them"));
        else
            row.Error("the piecewise linear cost is not convex: each piece must be at least as steep as the one before");
        return null;
    }
}
