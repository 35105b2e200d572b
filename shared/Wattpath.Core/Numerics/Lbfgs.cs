using System.Numerics.Tensors;

namespace Wattpath.Core.Numerics;

/// <summary>Climbs a smooth concave function by limited-memory BFGS.</summary>
/// <param name="point">Where to start. It is moved.</param>
/// <param name="evaluate">Returns the value at its first argument, and writes the gradient to its second.</param>
/// <param name="precondition">Multiplies a vector by an estimate of the inverse Hessian at the point last evaluated.</param>
/// <param name="box">Limits on each coordinate, if there are any. One that presses against its limit is held there.</param>
internal sealed class Lbfgs(
    double[] point, Func<double[], double[], double> evaluate, Action<double[]> precondition, (double[] Least, double[] Most)? box = null)
{
    private const int Memory = 8;

    private readonly double[] gradient = new double[point.Length], direction = new double[point.Length];
    private readonly double[] trial = new double[point.Length], trialGradient = new double[point.Length];
    private readonly List<(double[] Step, double[] Fall, double Curvature)> pairs = [];
    private double height, scale = 1;

    /// <summary>
    /// Climbs until ten steps gain less than is worthwhile, or it must stop. The function may have changed since the last climb.
    /// </summary>
    public void Climb(double worthwhile, Func<bool> mustStop)
    {
        var values = new Queue<double>();
        Restart();
        while (!mustStop() && Step(mustStop))
        {
            values.Enqueue(height);
            if (values.Count > 10 && height - values.Dequeue() < worthwhile)
                break;
        }
    }

    private void Restart()
    {
        pairs.Clear();
        (height, scale) = (evaluate(point, gradient), 0.5);
    }

    /// <summary>Returns false if no step goes up.</summary>
    private bool Step(Func<bool> mustStop)
    {
        FindDirection();
        var slope = TensorPrimitives.Dot(gradient, direction);
        for (var (length, tries) = (LongestStep(), 0); slope > 0 && tries < 8; tries++)
        {
            TensorPrimitives.MultiplyAdd(direction, length, point, trial);
            if (box is var (least, most))
                TensorPrimitives.Clamp<double>(trial, least, most, trial);
            var value = evaluate(trial, trialGradient);
            if (value >= height + 1e-4 * length * slope)
            {
                Remember();
                height = value;
                return true;
            }

            if (mustStop())
                return false;

            // The top of the parabola through what is known.
            length *= double.IsFinite(value) ? Math.Clamp(length * slope / (2 * (height + length * slope - value)), 0.1, 0.5) : 0.1;
        }
        var hadMemory = pairs.Count > 0;
        Restart();
        return hadMemory;
    }

    /// <summary>Where the function is flat, a full step can land so far out that its value is only rounding.</summary>
    private double LongestStep()
    {
        const double MostGrowth = 1e3;
        var (size, step) = (TensorPrimitives.Norm<double>(point), TensorPrimitives.Norm<double>(direction));
        return size > 0 && step > MostGrowth * size ? MostGrowth * size / step : 1;
    }

    private void FindDirection()
    {
        Span<double> shares = stackalloc double[Memory];
        gradient.CopyTo(direction, 0);
        Hold(direction);
        for (var i = pairs.Count - 1; i >= 0; i--)
        {
            shares[i] = TensorPrimitives.Dot(pairs[i].Step, direction) / pairs[i].Curvature;
            TensorPrimitives.MultiplyAdd(pairs[i].Fall, -shares[i], direction, direction);
        }
        Hold(direction);
        precondition(direction);
        TensorPrimitives.Multiply(direction, scale, direction);
        for (var i = 0; i < pairs.Count; i++)
        {
            TensorPrimitives.MultiplyAdd(
                pairs[i].Step,
                shares[i] - TensorPrimitives.Dot(pairs[i].Fall, direction) / pairs[i].Curvature,
                direction,
                direction);
        }
        Hold(direction);
    }

    /// <summary>Takes the coordinates that press against their limits out of a vector.</summary>
    private void Hold(double[] vector)
    {
        if (box is not var (least, most))
            return;
        for (var i = 0; i < vector.Length; i++)
        {
            if (gradient[i] <= 0 ? point[i] <= least[i] : point[i] >= most[i])
                vector[i] = 0;
        }
    }

    private void Remember()
    {
        var (step, fall, _) = pairs.Count == Memory ? pairs[0] : (new double[point.Length], new double[point.Length], 0);
        if (pairs.Count == Memory)
            pairs.RemoveAt(0);
        TensorPrimitives.Subtract(trial, point, step);
        TensorPrimitives.Subtract(gradient, trialGradient, fall);
        trial.CopyTo(point, 0);
        trialGradient.CopyTo(gradient, 0);
        for (var i = 0; box is not null && i < step.Length; i++)
            fall[i] = step[i] == 0 ? 0 : fall[i];
        var curvature = TensorPrimitives.Dot(step, fall);
        if (curvature <= 0)
            return;
        pairs.Add((step, fall, curvature));
        fall.CopyTo(direction, 0);
        precondition(direction);
        scale = curvature / TensorPrimitives.Dot(fall, direction);
    }
}
