using System.Numerics.Tensors;

namespace Wattpath.Core.Supply.Grids;

/// <summary>
/// A blend of cuts that stands for the grid in one period of the bound. Any weights are valid that are not negative and,
/// for the cost cuts, sum to 1. The best are found by shifting weight from the lowest cut to the highest.
/// </summary>
internal sealed class CutMix(int nodes)
{
    private const int NewCuts = 12;
    private const int MostShifts = 12;

    private readonly double[] drawMw = new double[nodes], direction = new double[nodes], trial = new double[nodes];
    private GridCut[] cuts = [];
    private double[] weights = [];
    private double loadFactor;

    /// <summary>The blend's slope at each node.</summary>
    public double[] PricePerMwh { get; } = new double[nodes];

    public double ConstantPerHour { get; private set; }

    /// <summary>Keeps the cuts in use, and adds those that are highest at a demand.</summary>
    public void Refresh(GridSupply supply, Demand demand)
    {
        var inUse = cuts.Zip(weights).Where(cut => cut.Second > 0).ToDictionary();
        cuts =
        [
            .. supply.Highest(demand, NewCuts)
                .Concat(supply.LimitCuts.OrderByDescending(cut => cut.At(demand)).Take(NewCuts))
                .Union(inUse.Keys),
        ];
        weights = [.. cuts.Select((cut, j) => inUse.Count == 0 && j == 0 ? 1 : inUse.GetValueOrDefault(cut))];
        loadFactor = demand.LoadFactor;
        Blend();
    }

    /// <param name="draw">Fills its second argument with what the nodes would draw at the prices in its first.</param>
    /// <param name="tolerance">A gain per hour that is not worth a shift.</param>
    public void Improve(Action<double[], double[]> draw, double tolerance)
    {
        for (var shift = 0; shift < MostShifts; shift++)
        {
            draw(PricePerMwh, drawMw);
            var (up, down, room, slope) = SteepestShift();
            if (room * slope <= tolerance)
                break;
            for (var i = 0; i < nodes; i++)
                direction[i] = (up < 0 ? 0 : cuts[up].PerMw[i]) - (down < 0 ? 0 : cuts[down].PerMw[i]);
            var amount = BestAmount(draw, room, slope, slope - TensorPrimitives.Dot(direction, drawMw));
            if (up >= 0)
                weights[up] += amount;
            if (down >= 0)
                weights[down] -= amount;
            Blend();
        }
    }

    /// <summary>Which cut should gain weight and which lose it, -1 being none; how much can move; and the gain per unit moved.</summary>
    private (int Up, int Down, double Room, double Slope) SteepestShift()
    {
        (int Up, int Down, double Room, double Slope) best = (-1, -1, 0, 0);
        Span<double> values = stackalloc double[cuts.Length];
        var (highest, priceScale) = (0, 1 + (nodes == 0 ? 0 : Math.Abs(TensorPrimitives.MaxMagnitude(PricePerMwh))));
        for (var j = 0; j < cuts.Length; j++)
        {
            values[j] = cuts[j].Intercept(loadFactor) + TensorPrimitives.Dot(cuts[j].PerMw, drawMw);
            highest = !cuts[j].IsLimit && values[j] > values[highest] ? j : highest;
        }
        for (var j = 0; j < cuts.Length; j++)
        {
            (int Up, int Down, double Room, double Slope) shift = !cuts[j].IsLimit ? (highest, j, weights[j], values[highest] - values[j])
                : values[j] > 0 ? (j, -1, Math.Min(priceScale, 1e7 - weights[j]), values[j])
                : (-1, j, weights[j], -values[j]);
            best = shift.Room * shift.Slope > best.Room * best.Slope ? shift : best;
        }
        return best;
    }

    /// <summary>The gain's slope falls as weight moves. Finds where it reaches 0, by false position and bisection in turn.</summary>
    private double BestAmount(Action<double[], double[]> draw, double room, double slopeAtStart, double constant)
    {
        var (low, high, lowSlope, highSlope, amount) = (0.0, room, slopeAtStart, 0.0, room);
        for (var step = 0; step < 16; step++)
        {
            TensorPrimitives.MultiplyAdd(direction, amount, PricePerMwh, trial);
            draw(trial, drawMw);
            var slope = constant + TensorPrimitives.Dot(direction, drawMw);
            if (Math.Abs(slope) <= 0.02 * slopeAtStart || (step == 0 && slope > 0))
                return amount;
            (low, lowSlope, high, highSlope) = slope > 0 ? (amount, slope, high, highSlope) : (low, lowSlope, amount, slope);
            amount = low + (high - low) * (step % 2 == 0 ? lowSlope / (lowSlope - highSlope) : 0.5);
        }
        return low;
    }

    private void Blend()
    {
        Array.Clear(PricePerMwh);
        ConstantPerHour = 0;
        for (var j = 0; j < cuts.Length; j++)
        {
            if (weights[j] == 0)
                continue;
            TensorPrimitives.MultiplyAdd(cuts[j].PerMw, weights[j], PricePerMwh, PricePerMwh);
            ConstantPerHour += weights[j] * cuts[j].Intercept(loadFactor);
        }
    }
}
