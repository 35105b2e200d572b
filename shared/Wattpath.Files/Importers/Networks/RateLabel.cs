using System.Text.RegularExpressions;
using Wattpath.Files.Text;

namespace Wattpath.Files.Importers.Networks;

/// <summary>A line's rate as a map's legend words it: <c>45 Mbps DS-3</c>, <c>OC48/STM16</c>, <c>2x10Gb/s</c> or <c>GigE</c>.</summary>
/// <param name="Text">The label.</param>
/// <param name="Mbps">The sum of the lines that it adds up, or else the lowest rate that it names.</param>
/// <param name="IsBundle">Whether it counts several lines.</param>
/// <param name="IsVague">Whether it gives a range, a bound or rates that differ.</param>
internal sealed partial record RateLabel(string Text, double Mbps, bool IsBundle, bool IsVague)
{
    private const double OpticalCarrierMbps = 51.84;

    /// <summary>Names for one line differ by rounding, as 2.5 Gbps and OC-48 do.</summary>
    private const double SameLine = 1.1;

    private static readonly Dictionary<string, double> Carriers = new()
    {
        ["t1"] = 1.544,
        ["ds1"] = 1.544,
        ["t3"] = 44.736,
        ["ds3"] = 44.736,
        ["e1"] = 2.048,
        ["e2"] = 8.448,
        ["e3"] = 34.368,
        ["e4"] = 139.264,
        ["fe"] = 100,
        ["fastethernet"] = 100,
        ["ge"] = 1000,
        ["gbe"] = 1000,
        ["gige"] = 1000,
        ["gigabitethernet"] = 1000,
    };

    /// <summary>Null if the text names no rate.</summary>
    public static RateLabel? Read(string? text)
    {
        if (text is null || text.Length > Limits.IdLength)
            return null;
        var parts = text.Split('+').Select(Alone).OfType<RateLabel>().ToList();
        return parts.Sum(part => part.Mbps) is > 0 and <= Limits.Magnitude and var mbps
            ? new(text, mbps, parts.Count > 1 || parts[0].IsBundle, parts.Exists(part => part.IsVague))
            : null;
    }

    private static RateLabel? Alone(string text)
    {
        var matches = Rate().Matches(text).Where(match => MbpsOfOne(match) > 0).ToList();
        if (matches.Count == 0)
            return null;
        // A figure is taken before the name of a standard, and in '2 x STM-1 (155 Mbps)' the count holds for both.
        var rates = matches.OrderBy(match => !match.Groups["amount"].Success).Select(MbpsOfOne).ToList();
        var counted = matches.Find(match => match.Groups["lines"].Success);
        var agree = rates.Max() <= SameLine * rates.Min();
        var lines = counted is null ? 1 : Number(counted, "lines");
        var totals = matches.ConvertAll(match => MbpsOfOne(match) * (match.Groups["lines"].Success ? Number(match, "lines") : 1));
        var isVague = (!agree && totals.Max() > SameLine * totals.Min())
            || text.AsSpan().ContainsAny("<>≤≥") || matches.Exists(match => match.Groups["upper"].Success);
        return new(text, agree ? rates[0] * lines : totals.Min(), lines > 1, isVague);
    }

    private static double MbpsOfOne(Match match)
    {
        if (match.Groups["carrier"].Success)
            return Carriers.GetValueOrDefault(Names.Key(match.Groups["carrier"].Value));
        if (match.Groups["level"].Success)
            return Math.Round(Number(match, "level") * OpticalCarrierMbps * (match.Groups["stm"].Success ? 3 : 1), 2);
        var amount = Number(match, "amount");
        return char.ToUpperInvariant(match.Groups["prefix"].Value[0]) switch
        {
            'K' => amount / 1e3,
            'M' => amount,
            'G' => amount * 1e3,
            _ => amount * 1e6,
        };
    }

    /// <summary>A comma is a decimal mark, as in 2,5 Gbps, unless three digits follow it.</summary>
    private static double Number(Match match, string group) =>
        NumberText.Parse(match.Groups[group].Value, '.') ?? NumberText.Parse(match.Groups[group].Value, ',') ?? 0;

    [GeneratedRegex("""
        (?<![a-z0-9.])
        ((?<lines>[0-9]{1,3}) \s? [x×*] \s?)?
        (   (OC|STS|(?<stm>STM)) [-\s]? (?<level>[0-9]{1,4}) c?
          | (?<amount>[0-9]{1,7}([.,][0-9]{1,3})?) (\s? (-|–|/|to) \s? (?<upper>[0-9]{1,7}([.,][0-9]{1,3})?))? [-\s]?
            (   (?<prefix>[kmgt]) (ilo|ega|iga|era)? (bps|bits?|b) (/s(ec)?|ps)? (\s?Ethernet)?
              | (?<prefix>G) (b?E|ig(-?E)?)
              | (?<prefix>(?-i:[MG])) )
          | (?<carrier>(DS|T|E)-?[1-4] | FE | Fast[-\s]?Ethernet | Gb?E | Gig-?E | Gigabit[-\s]?Ethernet) )
        (\s? [x×*] \s? (?<lines>[0-9]{1,3}))?
        (?![a-z0-9])
        """, RegexOptions.IgnoreCase | RegexOptions.CultureInvariant | RegexOptions.IgnorePatternWhitespace | RegexOptions.ExplicitCapture)]
    private static partial Regex Rate();
}
