namespace Wattpath.Core.Steering;

/// <summary>The running sum of a price over the steps, from which any stretch of time has its cost at once.</summary>
internal sealed class CostLine(Steps steps)
{
    private readonly double[] prices = new double[steps.Count + 1], sums = new double[steps.Count + 1];

    /// <summary>The price after the last step.</summary>
    public double TailPrice
    {
        set => prices[^1] = value;
    }

    /// <summary>Steps are set in order, from any first one.</summary>
    public void Set(int step, double price) => (prices[step], sums[step + 1]) = (price, sums[step] + price * steps.LengthOf(step));

    /// <summary>The sum up to a time, but for a constant.</summary>
    public double UpTo(double hours)
    {
        var step = steps.At(hours);
        return sums[step] + prices[step] * (hours - steps.Edges[step]);
    }
}
