using System.Globalization;
using System.Text.RegularExpressions;
using Wattpath.Files.Text;

namespace Wattpath.Files.Days;

/// <summary>A unit that a file states, and how to turn its values into the canonical unit of their kind.</summary>
/// <param name="Kind">The kind of series that it measures.</param>
/// <param name="Factor">Canonical units in one of this.</param>
/// <param name="IsEnergy">Whether a value is the energy of its step, and so must be divided by the step's hours.</param>
/// <param name="Currency">The currency that a price names, if any.</param>
internal sealed partial record Unit(SeriesKind Kind, decimal Factor, bool IsEnergy = false, string? Currency = null)
{
    private static readonly Dictionary<string, decimal> Megawatts = new() { ["w"] = 1e-6m, ["kw"] = 1e-3m, ["mw"] = 1, ["gw"] = 1e3m };

    private static readonly Dictionary<string, decimal> Grams = new()
    {
        ["g"] = 1,
        ["kg"] = 1e3m,
        ["t"] = 1e6m,
        ["lb"] = 453.59237m,
        ["lbs"] = 453.59237m,
    };

    private static readonly Dictionary<string, decimal> Megabits = new() { ["k"] = 1e-3m, ["m"] = 1, ["g"] = 1e3m, ["t"] = 1e6m };

    /// <summary>The unit that a text such as <c>kW</c>, <c>€/MWh</c> or <c>lbs_co2_per_mwh</c> names, or null.</summary>
    public static Unit? Parse(string text)
    {
        if (text.Length > Limits.IdLength)
            return null;
        if (BitRate().Match(text) is { Success: true } rate)
            return new(SeriesKind.LinkRates, Megabits[rate.Groups[1].Value.ToLowerInvariant()]);
        var plain = Filler().Replace(text.ToLowerInvariant(), "").Replace("per", "/", StringComparison.Ordinal);
        plain = WattHours().Replace(plain.Replace("megawatt", "mw", StringComparison.Ordinal), "wh");
        return plain.Split('/') switch
        {
            [var power] when Megawatts.TryGetValue(power, out var mw) => new(SeriesKind.Renewables, mw),
            [[.. var power, 'h']] when Megawatts.TryGetValue(power, out var mw) => new(SeriesKind.Renewables, mw, IsEnergy: true),
            [var amount, [.. var power, 'h']] when Megawatts.TryGetValue(power, out var mwh) => PerEnergy(amount, mwh),
            _ => null,
        };
    }

    /// <summary>This unit's currency, if it is plainly not the one that a day's label names.</summary>
    public string? OtherCurrencyThan(string label) => CurrencyCode(label) is { } own && own != Currency ? Currency : null;

    /// <summary>A currency's three-letter code, where a sign stands for one. Null for a label that is neither.</summary>
    private static string? CurrencyCode(string label) => label switch
    {
        "€" or "euro" => "EUR",
        "$" or "us$" => "USD",
        "£" => "GBP",
        _ => label.Length == 3 && label.All(char.IsAsciiLetter) ? label.ToUpperInvariant() : null,
    };

    /// <summary>Multiplies in decimal where that is exact, so that 0.0111 kW becomes 0.0000111 MW and not a neighbour of it.</summary>
    public static double Times(double value, double factor)
    {
        return IsShort(value) && IsShort(factor)
            ? NumberText.ParsePlain(((decimal)value * (decimal)factor).ToString(CultureInfo.InvariantCulture))!.Value
            : value * factor;

        static bool IsShort(double number) => Math.Abs(number) is > 1e-7 and < 1e12 && (double)(decimal)number == number;
    }

    public double ToCanonical(double value, double stepHours) => Times(value, (double)Factor) / (IsEnergy ? stepHours : 1);

    private static Unit? PerEnergy(string amount, decimal mwh)
    {
        if (Grams.TryGetValue(amount, out var grams))
            return new(SeriesKind.Carbon, grams / (1000 * mwh));
        if (amount is "ct" or "c" or "cent" or "cents" or "p" or "öre" or "øre" or "ore")
            return new(SeriesKind.Prices, 0.01m / mwh, Currency: amount == "p" ? "GBP" : null);
        var currency = CurrencyCode(amount);
        return currency is not null || amount is "" or "currency" ? new(SeriesKind.Prices, 1 / mwh, Currency: currency) : null;
    }

    [GeneratedRegex(@"^([kKMmGgTt])(bps|bit/s|b/s)\z")]
    private static partial Regex BitRate();

    /// <summary>As in MWHr, or MWhe for electricity.</summary>
    [GeneratedRegex(@"w-?h(rs?|ours?|el?)?\z")]
    private static partial Regex WattHours();

    [GeneratedRegex(@"[\s_]|co[2₂](-?eq?)?")]
    private static partial Regex Filler();
}
