using System.Numerics.Tensors;

namespace Wattpath.Core.Supply.Grids;

/// <summary>
/// How a dispatch answers to prices while the same rules bind. With s a unit's sensitivities to those rules and w the MW by which
/// it answers a unit of price, the matrix K = Σ w s sᵀ turns a change in the rules' duals into a change in their flows.
/// What comes from here only steers, so a poor answer costs time and never accuracy.
/// </summary>
internal sealed class PriceResponse(DispatchUnit[] units, GridRule[] binding, double[] outputMw, double[] busPrices)
{
    private const int NewtonSteps = 4;

    /// <summary>A straight segment holds its bus's price like a curve that is this flat.</summary>
    private const double StraightMwPerPrice = 1e9;

    private readonly double[] solvedPrices = [.. units.Select(unit => busPrices[unit.Bus])];

    /// <summary>Predicts each unit's exact price from a solve with straightened costs, by Newton's method.</summary>
    public double[] ExactPrices()
    {
        double[] prices = [.. solvedPrices];
        for (var step = 0; step < NewtonSteps; step++)
        {
            // The units' answers to the prices must leave every binding rule where the solve left it.
            var change = new double[binding.Length];
            foreach (var (g, unit) in units.Index())
            {
                var surplusMw = unit.IsCurved
                    ? unit.OutputAt(prices[g]) - outputMw[g]
                    : (prices[g] - solvedPrices[g]) * MwPerPrice(g, prices[g]);
                for (var i = 0; i < binding.Length; i++)
                    change[i] -= surplusMw * binding[i].Sensitivity[unit.Bus];
            }
            var factor = Factor(prices);
            SolveLower(factor, change);
            for (var i = binding.Length - 1; i >= 0; i--)
            {
                change[i] = factor[i][i] == 0 ? 0 : change[i] / factor[i][i];
                TensorPrimitives.MultiplyAdd(factor[i].AsSpan(0, i), -change[i], change.AsSpan(0, i), change.AsSpan(0, i));
                for (var g = 0; g < units.Length; g++)
                    prices[g] += change[i] * binding[i].Sensitivity[units[g].Bus];
            }
        }
        return prices;
    }

    /// <summary>
    /// Rows z, the largest first, such that a change δ in the draws at some buses costs Σ (z · δ)² / 2 more than the prices say.
    /// </summary>
    public double[][] Bends(int[] buses)
    {
        if (!units.Any(unit => unit.IsCurved))
            return [];
        var factor = Factor(solvedPrices);
        var byBus = Array.ConvertAll(buses, bus => SolveLower(factor, [.. binding.Select(rule => rule.Sensitivity[bus])]));
        return
        [
            .. binding.Select((_, i) => Array.ConvertAll(byBus, column => column[i]))
                .OrderByDescending(row => TensorPrimitives.SumOfSquares<double>(row)),
        ];
    }

    private static double[] SolveLower(double[][] factor, double[] values)
    {
        for (var i = 0; i < values.Length; i++)
        {
            values[i] =
                factor[i][i] == 0
                    ? 0
                    : (values[i] - TensorPrimitives.Dot<double>(factor[i].AsSpan(0, i), values.AsSpan(0, i))) / factor[i][i];
        }

        return values;
    }

    private double MwPerPrice(int g, double price)
    {
        var unit = units[g];
        if (!unit.IsCurved)
            return unit.IsBetweenCorners(outputMw[g]) ? StraightMwPerPrice : 0;
        return unit.OutputAt(price) > unit.MinMw && unit.OutputAt(price) < unit.MaxMw ? 0.5 / unit.Cost.PerMwSquared : 0;
    }

    /// <summary>Cholesky's lower factor of K. A rule that no unit can move gets a zero on the diagonal.</summary>
    private double[][] Factor(double[] prices)
    {
        var lower = Array.ConvertAll(binding, _ => new double[binding.Length]);
        foreach (var (g, unit) in units.Index())
        {
            var weight = MwPerPrice(g, prices[g]);
            for (var i = 0; i < binding.Length && weight > 0; i++)
            {
                for (var j = 0; j <= i; j++)
                    lower[i][j] += weight * binding[i].Sensitivity[unit.Bus] * binding[j].Sensitivity[unit.Bus];
            }
        }
        for (var i = 0; i < lower.Length; i++)
        {
            var before = SolveLower(lower, lower[i][..i]);
            before.CopyTo(lower[i], 0);
            var pivot = lower[i][i] - TensorPrimitives.SumOfSquares<double>(before);
            lower[i][i] = pivot > 1e-13 * lower[i][i] + 1e-12 ? Math.Sqrt(pivot) : 0;
        }
        return lower;
    }
}
