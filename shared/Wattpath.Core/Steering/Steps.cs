using NodaTime;
using Wattpath.Core.Model;

namespace Wattpath.Core.Steering;

/// <summary>The rest of a horizon, in steps of one or more periods. Times are hours from now, and the first step begins now.</summary>
internal sealed class Steps
{
    private readonly Horizon horizon;
    private readonly int firstPeriod, periodsEach;

    /// <summary>Where the first step would begin if it were whole.</summary>
    private readonly double origin;

    public Steps(Day day, Instant now)
    {
        (horizon, Now) = (day.Horizon, now);
        var present = horizon.PeriodAt(now);
        var perHour = 60 / horizon.PeriodMinutes;
        periodsEach = Enumerable.Range(1, perHour).Last(count => count == 1 || (perHour % count == 0 && LosesNothing(day, present, count)));
        firstPeriod = present - present % periodsEach;
        (Count, Hours) = ((horizon.Periods - firstPeriod) / periodsEach, periodsEach * horizon.PeriodHours);
        origin = HoursAt(horizon.StartOf(firstPeriod));
        Edges = [.. Enumerable.Range(0, Count + 1).Select(step => Math.Max(0, origin + step * Hours))];
    }

    public Instant Now { get; }

    public int Count { get; }

    /// <summary>The length of every step but the first.</summary>
    public double Hours { get; }

    /// <summary>Where each step begins, and where the last ends.</summary>
    public double[] Edges { get; }

    public double End => Edges[Count];

    public double LengthOf(int step) => Edges[step + 1] - Edges[step];

    /// <summary>The step that holds a time, or <see cref="Count"/> from the end on.</summary>
    public int At(double hours) => (int)double.MinNative(Count, (hours - origin) / Hours + Horizon.Tolerance);

    /// <summary>How many steps begin before a time.</summary>
    public int Before(double hours) => (int)Math.Clamp(Math.Ceiling((hours - origin) / Hours - Horizon.Tolerance), 0, Count);

    /// <summary>A step's first period.</summary>
    public int PeriodOf(int step) => firstPeriod + step * periodsEach;

    /// <summary>A period's step. Periods that are past count as the first.</summary>
    public int StepOf(int period) => Math.Max(0, period - firstPeriod) / periodsEach;

    public double HoursAt(Instant time) => (time - Now).TotalHours;

    public Instant InstantAt(double hours) => Now + Duration.FromMilliseconds(Math.Round(hours * 3_600_000));

    /// <summary>Adds, for a stretch of time, the mean number of slots that it takes in each step.</summary>
    public void Spread(double[] load, double from, double hours, double slots)
    {
        for (var (step, end) = (At(from), from + hours); step < Count && Edges[step] < end; step++)
            load[step] += slots * (double.MinNative(end, Edges[step + 1]) - double.MaxNative(from, Edges[step])) / LengthOf(step);
    }

    /// <summary>Hourly prices need no finer steps than hours, whatever the periods. A peak or a limit is metered in each period.</summary>
    private static bool LosesNothing(Day day, int present, int count)
    {
        bool IsEven(Series series)
        {
            for (var t = present - present % count; t < day.Horizon.Periods && !series.IsConstant; t++)
            {
                if (series[t] != series[t - t % count])
                    return false;
            }
            return true;
        }

        return day.Horizon.Periods % count == 0 && day.Nodes.All(node =>
            node is { PeakPricePerMw: 0, ImportLimitMw: null }
            && IsEven(node.PricePerMwh) && IsEven(node.CarbonGramsPerKwh) && IsEven(node.RenewableMw)
            && IsEven(node.BusySlots) && IsEven(node.ExportPricePerMwh));
    }
}
