using Google.OrTools.LinearSolver;

namespace Wattpath.Core.Numerics;

/// <summary>Rounding can make GLOP cycle for ever. Pivots are limited, not time, so that every run gives the same plan.</summary>
internal static class Simplex
{
    /// <summary>The settings with that limit. A warm try gives up early, as a fresh start follows it.</summary>
    public static string Limited(Solver solver, string settings, bool isWarm)
    {
        var pivots = (isWarm ? 2L : 20L) * (500 + solver.NumVariables() + solver.NumConstraints());
        return Invariant($"{settings} max_number_of_iterations:{pivots}");
    }
}
