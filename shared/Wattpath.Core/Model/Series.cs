namespace Wattpath.Core.Model;

/// <summary>A quantity with one value for each period: that period's time-weighted mean.</summary>
public sealed class Series
{
    private readonly double[]? values;
    private readonly double constant;
    private readonly Func<int, string, Problem>? locate;

    private Series(double[]? values, double constant, Func<int, string, Problem>? locate = null) =>
        (this.values, this.constant, this.locate) = (values, constant, locate);

    /// <summary>Zero in every period.</summary>
    public static Series Zero { get; } = Constant(0);

    internal bool IsConstant => values is null;

    /// <summary>Whether it is anything but the constant 0 that stands for a series which is left out.</summary>
    internal bool IsGiven => !IsConstant || constant != 0;

    /// <summary>The value in a period, counted from 0.</summary>
    public double this[int period] => values is null ? constant : values[period];

    /// <summary>The same value in every period.</summary>
    public static Series Constant(double value) => new(null, value);

    /// <summary>One value for each period of the horizon.</summary>
    public static Series PerPeriod(IEnumerable<double> values) => new([.. values], 0);

    /// <summary>The same values, with a way to say where a period's came from.</summary>
    internal Series From(Func<int, string, Problem> place) => new(values, constant, place);

    /// <summary>A problem with a period's value, at its file and row if those are known.</summary>
    internal Problem ProblemAt(int period, string cause) => locate?.Invoke(period, cause) ?? new(cause);

    /// <summary>Whether every one of a horizon's periods has a finite value.</summary>
    internal bool Covers(Horizon horizon) =>
        values is null ? double.IsFinite(constant) : values.Length == horizon.Periods && values.All(double.IsFinite);
}
