namespace Wattpath.Core.Steering;

/// <summary>A price that is 0 up to a level, and rises evenly from there.</summary>
internal static class Hinge
{
    /// <summary>The mean of max(0, x) as x goes from a value to that plus a width.</summary>
    public static double Mean(double from, double width)
    {
        var to = from + width;
        return from >= 0 ? from + width / 2 : to > 0 ? to * to / (2 * width) : 0;
    }
}
