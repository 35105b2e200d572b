namespace Wattpath.Core.Planning.Proving;

/// <summary>What an exact method has shown so far: first how many jobs fit, and then what that many must cost.</summary>
internal sealed class Proof
{
    private (int Held, double Value) bound = (-1, double.NegativeInfinity);

    /// <summary>The most jobs that any plan holds, once that is proven.</summary>
    public int? MostHeld { get; set; }

    /// <summary>Whether the best solution is known to be the best there is.</summary>
    public bool IsComplete { get; set; }

    /// <summary>What has been proven of the objective of plans that hold this many jobs.</summary>
    public double BoundFor(int held) => held == bound.Held ? bound.Value : double.NegativeInfinity;

    public void Raise(int held, double least) => bound = (held, Math.Max(least, BoundFor(held)));
}
