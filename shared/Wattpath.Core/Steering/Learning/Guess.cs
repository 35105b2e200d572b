using Wattpath.Core.Model;

namespace Wattpath.Core.Steering.Learning;

/// <summary>Carries a series on past what has been published.</summary>
internal static class Guess
{
    /// <summary>How much of the past a guess can use.</summary>
    public const int DaysUsed = 35;

    /// <summary>The share of a day's departure from the usual that is left on the next.</summary>
    private const double Persistence = 0.35;

    /// <summary>A series over a horizon, from the known part of a longer one.</summary>
    /// <param name="horizon">The periods that are wanted.</param>
    /// <param name="series">The longer series.</param>
    /// <param name="first">Where the horizon begins in it.</param>
    /// <param name="known">How many of its values may be used: at least one.</param>
    /// <param name="isWeekly">Whether the day of the week matters, as it does to prices and not to the weather.</param>
    public static Series Over(Horizon horizon, Series series, int first, int known, bool isWeekly)
    {
        if (series.IsConstant)
            return series;
        var (perDay, end) = (24 * 60 / horizon.PeriodMinutes, first + horizon.Periods);
        var from = Math.Max(0, known - DaysUsed * perDay);
        var guesses = known >= end
            ? []
            : After([.. Enumerable.Range(from, known - from).Select(t => series[t])], end - known, perDay, isWeekly);
        return Series.PerPeriod(Enumerable.Range(first, horizon.Periods).Select(t => t < known ? series[t] : guesses[t - known]));
    }

    /// <summary>
    /// The usual value for the time of day and the day of the week, plus what is left of the last known day's departure from that.
    /// With less than a day known, it is their mean. It stays within the range of what is known.
    /// </summary>
    private static double[] After(double[] known, int count, int perDay, bool isWeekly)
    {
        var (least, most, length) = (known.Min(), known.Max(), known.Length);
        if (length < perDay)
            return [.. Enumerable.Repeat(known.Average(), count)];

        // The mean of the last few known values that lie a whole number of strides from a period.
        double Mean(int period, int stride, int values)
        {
            var (sum, taken) = (0.0, 0);
            for (var t = period + (int)Math.Floor((length - 1.0 - period) / stride) * stride; t >= 0 && taken < values; t -= stride)
                (sum, taken) = (sum + known[t], taken + 1);
            return sum / taken;
        }

        var weeks = Math.Min(length / perDay, DaysUsed) / 7;
        double Usual(int period) => Mean(period, perDay, 7)
            + (isWeekly && weeks > 0 ? weeks / (weeks + 1.0) * (Mean(period, 7 * perDay, weeks) - Mean(period, perDay, 7 * weeks)) : 0);

        var guesses = new double[count];
        for (var i = 0; i < count; i++)
        {
            var last = length - perDay + i % perDay;
            var departure = Math.Pow(Persistence, 1 + i / perDay) * (known[last] - Usual(last));
            guesses[i] = Math.Clamp(Usual(length + i) + departure, least, most);
        }
        return guesses;
    }
}
