namespace Wattpath.Files.Text;

/// <summary>The values that a number may take, both ends included.</summary>
internal readonly record struct Bounds(double Least, double Most)
{
    public static Bounds Any { get; } = new(-Limits.Magnitude, Limits.Magnitude);

    public static Bounds NotNegative { get; } = new(0, Limits.Magnitude);

    public static Bounds Positive { get; } = new(1 / Limits.Magnitude, Limits.Magnitude);

    public static Bounds Work { get; } = new(1 / Limits.Magnitude, Limits.WorkMagnitude);

    public static Bounds Slots { get; } = new(1, Limits.Slots);

    /// <summary>What is wrong with a value, or null.</summary>
    public string? Fault(double value)
    {
        if (value >= Least && value <= Most)
            return null;
        var rule = value switch
        {
            double.NaN => "must be a number",
            _ when value > Most => Invariant($"must be at most {Most:G6}"),
            <= 0 when Least > 0 => "must be more than 0",
            _ when Least == 0 => "must not be negative",
            _ => Invariant($"must be at least {Least:G6}"),
        };
        return $"the value {rule}, but is {NumberText.Format(value)}";
    }
}
