using System.Globalization;
using System.Text.RegularExpressions;

namespace Wattpath.Files.Text;

/// <summary>Numbers as people write them: with a decimal point or comma, and with or without marks between thousands.</summary>
internal static partial class NumberText
{
    private const NumberStyles Plain = NumberStyles.AllowLeadingSign | NumberStyles.AllowDecimalPoint | NumberStyles.AllowExponent;
    private const int Longest = 100;

    private static readonly HashSet<string> NoValue = new(StringComparer.OrdinalIgnoreCase)
    {
        "", "-", "\u2013", "nan", "na", "n/a", "#n/a", "n/e", "null", "none",
        "--", "\u2014", "n.a.", "n.e.", "k.a.", "#nv", "tba", "tbd",
    };

    /// <summary>Whether a cell says that there is no value.</summary>
    public static bool IsMissing(string text) => NoValue.Contains(text);

    /// <summary>Whether a text is a number under either decimal mark.</summary>
    public static bool IsNumber(string text) => (Parse(text, '.') ?? Parse(text, ',')) is not null;

    /// <summary>The shortest text that reads back as the same number.</summary>
    public static string Format(double value) => (value + 0.0).ToString("R", CultureInfo.InvariantCulture);

    /// <summary>A finite number as programs write it, or null.</summary>
    public static double? ParsePlain(ReadOnlySpan<char> text) =>
        double.TryParse(text, Plain, CultureInfo.InvariantCulture, out var value) && double.IsFinite(value) ? value : null;

    /// <summary>The number that a text means where <paramref name="decimalMark"/> is the decimal mark, or null.</summary>
    public static double? Parse(string text, char decimalMark)
    {
        if (text.Length > Longest)
            return null;
        var mayBePlain = decimalMark == '.' || !text.Contains('.', StringComparison.Ordinal);
        if (mayBePlain && ParsePlain(text.Replace(decimalMark, '.')) is { } plain)
            return plain;

        if (!(decimalMark == '.' ? WithPoint() : WithComma()).IsMatch(text))
            return null;
        var kept = text.Replace('\u2212', '-').Where(c => c == decimalMark || char.IsAsciiDigit(c) || c is '-' or '+' or 'e' or 'E');
        return ParsePlain(string.Concat(kept).Replace(',', '.'));
    }

    /// <summary>Whether the text is like <c>1,234</c> or <c>1.234</c>, which each decimal mark reads in its own way.</summary>
    public static bool IsAmbiguous(string text) => text is [.., '.' or ',', _, _, _] && OneGroup().IsMatch(text);

    /// <summary>The decimal mark that a text proves, if it is a number under one mark only.</summary>
    public static char? ProvenMark(string text) => text.AsSpan().ContainsAny('.', ',') && !IsAmbiguous(text)
        ? (Parse(text, '.'), Parse(text, ',')) switch { (not null, null) => '.', (null, not null) => ',', _ => null }
        : null;

    [GeneratedRegex(@"^[-+\u2212]?[1-9][0-9]{0,2}[.,][0-9]{3}$")]
    private static partial Regex OneGroup();

    [GeneratedRegex(@"^[-+\u2212]?([0-9]*|[1-9][0-9]{0,2}([, '\u2019\u00a0\u202f][0-9]{3})+)(\.[0-9]*)?([eE][-+]?[0-9]+)?$")]
    private static partial Regex WithPoint();

    [GeneratedRegex(@"^[-+\u2212]?([0-9]*|[1-9][0-9]{0,2}([. '\u2019\u00a0\u202f][0-9]{3})+)(,[0-9]+)?([eE][-+]?[0-9]+)?$")]
    private static partial Regex WithComma();
}
