namespace Wattpath.Core.Planning;

/// <summary>A schedule that can be supplied, with its objective. <paramref name="Score"/> adds the cost of changes to that.</summary>
internal sealed record Solution(int[] CellOf, int Held, double Objective, double Score)
{
    /// <summary>No saving pays for a rejected task.</summary>
    public bool Beats(Solution other) => Held > other.Held || (Held == other.Held && Score < other.Score - 1e-12 * Math.Abs(other.Score));
}
