using NodaTime;
using Wattpath.Core.Model;

namespace Wattpath.Core.Planning.Clusters;

/// <summary>Some slots of a cluster, in use for a stretch of time. Times are counted in periods from the horizon's start.</summary>
internal readonly record struct Stint(int Slots, double Start, double Length)
{
    /// <summary>The first period that it touches. It may lie before the horizon.</summary>
    public int First => Whole(Math.Floor(Start + Horizon.Tolerance));

    /// <summary>The period after the last that it touches. Even the shortest touches one.</summary>
    public int End => First + Math.Max(1, Whole(Math.Ceiling(Start - First + Length - Horizon.Tolerance)));

    public static Stint Of(Horizon horizon, int slots, Instant start, double hours) =>
        new(slots, (start - horizon.Start).TotalMinutes / horizon.PeriodMinutes, hours / horizon.PeriodHours);

    public static Stint Of(Horizon horizon, Placement placement) =>
        Of(horizon, placement.Task.Slots, placement.Start, placement.Latency.ProcessingHours);

    /// <summary>The periods of a horizon that it touches.</summary>
    public (int First, int End) Within(int periods) => (Math.Clamp(First, 0, periods), Math.Clamp(End, 0, periods));

    /// <summary>The mean number of its slots that run in a period which it touches.</summary>
    public double RunningIn(int period) => Slots * Math.Max(0, Math.Min(Start - period + Length, 1) - Math.Max(Start - period, 0));

    /// <summary>The slots times periods that it runs from the start of a period on.</summary>
    public double RunningFrom(int period) => Slots * Math.Clamp(Start - period + Length, 0, Length);

    private static int Whole(double periods) => (int)Math.Clamp(periods, -5e8, 5e8);
}
