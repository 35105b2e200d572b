using System.Globalization;
using Wattpath.Core.Model;
using Wattpath.Core.Numerics;

namespace Wattpath.Core.Synthetic;

/// <summary>Seeded random numbers and shapes over a horizon.</summary>
internal sealed class Noise(int seed, Horizon horizon)
{
    private SplitMix random = new((ulong)seed);

    /// <summary>To four significant digits, so that files are easy to read.</summary>
    public static double Tidy(double value) =>
        double.Parse(value.ToString("G4", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);

    public int Below(int count) => random.Below(count);

    public double Between(double low, double high) => low + (high - low) * random.Fraction();

    public double Normal() => Math.Sqrt(-2 * Math.Log(random.Fraction())) * Math.Cos(2 * Math.PI * random.Fraction());

    /// <summary>More arrive in working hours, and the last with time to finish.</summary>
    public double ArrivalMinutes()
    {
        var lastHour = Math.Min(23.9, horizon.LengthHours - 3.5);
        return 60 * lastHour * (Below(3) == 0 ? Between(0, 1) : (Between(0, 1) + Between(0, 1)) / 2);
    }

    public double DataGb() => Tidy(40 * Math.Exp(0.6 * Normal()));

    /// <summary>By period, a standard normal value that takes about four hours to forget itself, as weather does.</summary>
    public double[] Drift()
    {
        var (values, memory) = (new double[horizon.Periods], Math.Exp(-horizon.PeriodHours / 4));
        for (var t = 0; t < values.Length; t++)
            values[t] = t == 0 ? Normal() : memory * values[t - 1] + Math.Sqrt(1 - memory * memory) * Normal();
        return values;
    }

    /// <summary>A series from a function of the hour of the day and the period, rounded to some decimals.</summary>
    public Series Shape(int decimals, Func<double, int, double> value) =>
        Series.PerPeriod(
            Enumerable.Range(0, horizon.Periods).Select(t => Math.Round(value((t + 0.5) * horizon.PeriodHours % 24, t), decimals) + 0.0));
}
