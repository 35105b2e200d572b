namespace Wattpath.Core.Steering.Learning;

/// <summary>How much of its time limit a task has yet to run.</summary>
/// <param name="Shares">Outcomes that are equally likely, rising.</param>
/// <param name="HeldShare">What room is booked for.</param>
internal sealed record RunTime(double[] Shares, double HeldShare)
{
    public double MeanShare { get; } = Shares.Average();
}
