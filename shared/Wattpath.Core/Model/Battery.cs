namespace Wattpath.Core.Model;

/// <summary>A node's battery.</summary>
/// <param name="EnergyMwh">The most that it holds.</param>
/// <param name="PowerMw">The most that it charges and discharges together.</param>
public sealed record Battery(double EnergyMwh, double PowerMw)
{
    /// <summary>The share of what it takes in that it can give out again.</summary>
    public double Efficiency { get; init; } = 0.9;

    /// <summary>Its level at the horizon's start, and the least at its end. Half of its energy if null.</summary>
    public double? StartMwh { get; init; }

    /// <summary>What each MWh that it gives out costs.</summary>
    public double WearPerMwh { get; init; }

    /// <summary>In a revision, its measured level. That holds from the first period that is not past.</summary>
    public double? NowMwh { get; init; }

    internal static Battery None { get; } = new(0, 0);

    internal double UsualMwh => StartMwh ?? EnergyMwh / 2;
}
