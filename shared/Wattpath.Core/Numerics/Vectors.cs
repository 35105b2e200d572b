using System.Numerics;
using System.Runtime.CompilerServices;

namespace Wattpath.Core.Numerics;

internal static class Vectors
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Highest(this Vector<double> values)
    {
        if (Vector<double>.Count == 4)
            return double.MaxNative(double.MaxNative(values[0], values[1]), double.MaxNative(values[2], values[3]));
        var highest = values[0];
        for (var lane = 1; lane < Vector<double>.Count; lane++)
            highest = double.MaxNative(highest, values[lane]);
        return highest;
    }

    public static double Lowest(this Vector<double> values) => -Highest(-values);
}
