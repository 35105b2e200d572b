using Wattpath.Core.Model;

namespace Wattpath.Core.Supply.Grids;

/// <summary>A generator as the linear program sees it: a least output, and straight segments above that (31, 37).</summary>
internal sealed class DispatchUnit
{
    private readonly double[] corners;

    /// <param name="generator">The generator.</param>
    /// <param name="bus">The index of its bus.</param>
    /// <param name="reachMw">More than any dispatch can ask of it; stands in for an infinite limit.</param>
    public DispatchUnit(Generator generator, int bus, double reachMw)
    {
        (Cost, Bus) = (generator.Cost, bus);
        (MinMw, MaxMw) = (Math.Max(generator.MinMw, -reachMw), Math.Min(generator.MaxMw, reachMw));
        IsCurved = Cost.PerMwSquared > 0 && MaxMw > MinMw;
        corners = [.. Corners()];
    }

    public CostCurve Cost { get; }

    public int Bus { get; }

    public double MinMw { get; }

    public double MaxMw { get; }

    public bool IsCurved { get; }

    /// <summary>The ends of its segments. A curve is cut where its marginal cost has each of the given prices.</summary>
    public double[] Breakpoints(double[] prices) => IsCurved ? [MinMw, .. prices.Select(OutputAt), MaxMw] : corners;

    /// <summary>The slope of the chord between two outputs that no corner separates.</summary>
    public double Slope(double fromMw, double toMw) => Cost.PerMwSquared * (fromMw + toMw) + PieceAt((fromMw + toMw) / 2).Slope;

    /// <summary>The output at which it earns most at a price.</summary>
    public double OutputAt(double price) => IsCurved
        ? Math.Clamp((price - Cost.Pieces[0].Slope) / (2 * Cost.PerMwSquared), MinMw, MaxMw)
        : corners.MinBy(mw => Cost.PerHour(mw) - price * mw);

    /// <summary>Whether an output lies inside a straight segment, where the unit sets its bus's price.</summary>
    public bool IsBetweenCorners(double mw) => corners.All(corner => Math.Abs(mw - corner) > 1e-7);

    private (double Slope, double Intercept) PieceAt(double mw) =>
        Cost.Pieces.Count == 1 ? Cost.Pieces[0] : Cost.Pieces.MaxBy(piece => (piece.Slope * mw + piece.Intercept, piece.Slope));

    /// <summary>Walks along the highest of the pieces.</summary>
    private IEnumerable<double> Corners()
    {
        var (mw, piece) = (MinMw, PieceAt(MinMw));
        while (mw < MaxMw)
        {
            yield return mw;
            var (crossing, next) = (MaxMw, piece);
            foreach (var steeper in Cost.Pieces.Where(other => other.Slope > piece.Slope))
            {
                var at = (piece.Intercept - steeper.Intercept) / (steeper.Slope - piece.Slope);
                if (at < crossing)
                    (crossing, next) = (at, steeper);
            }
            (mw, piece) = (Math.Max(mw, crossing), next);
        }
        yield return MaxMw;
    }
}
