namespace Wattpath.Core.Numerics;

/// <summary>The path from 0 through a row of gates whose steps have the least sum of squares: a string pulled taut.</summary>
internal static class TautString
{
    /// <summary>Writes the steps. Their sum up to and including each lies between that gate's low and high.</summary>
    public static void Pull(ReadOnlySpan<double> low, ReadOnlySpan<double> high, Span<double> steps)
    {
        for (var (first, level) = (0, 0.0); first < steps.Length;)
        {
            var (step, last) = NextBend(low[first..], high[first..], level);
            steps.Slice(first, last + 1).Fill(step);
            (first, level) = (first + last + 1, level + step * (last + 1));
        }
    }

    /// <summary>Narrows the range of straight lines that pass the gates, until one gate lies outside it.</summary>
    private static (double Step, int Last) NextBend(ReadOnlySpan<double> low, ReadOnlySpan<double> high, double level)
    {
        (double Step, int Last) least = (double.NegativeInfinity, 0), most = (double.PositiveInfinity, 0);
        for (var i = 0; i < low.Length; i++)
        {
            var (under, over) = ((low[i] - level) / (i + 1), (high[i] - level) / (i + 1));
            if (under > most.Step)
                return most;
            if (over < least.Step)
                return least;
            least = under >= least.Step ? (under, i) : least;
            most = over <= most.Step ? (over, i) : most;
        }
        return least.Step > 0 ? least : most.Step < 0 ? most : (0, low.Length - 1);
    }
}
