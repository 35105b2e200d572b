using System.Globalization;
using System.Text.RegularExpressions;

namespace Wattpath.Slurm.Controller;

/// <summary>Slurm's short form for many hosts, as in <c>gpu[01-04,09],rack[1-2]-n[1-8]</c>.</summary>
internal static partial class HostList
{
    private const int MostHosts = 1_000_000;

    public static string[] Expand(string list) => [.. Item().Matches(list).SelectMany(item => ExpandItem(item.Value)).Take(MostHosts)];

    private static IEnumerable<string> ExpandItem(string item) => Ranges().Match(item) is { Success: true } ranges
        ? from range in ranges.Groups["range"].Captures
          from number in Numbers(range.Value.Split('-'))
          from rest in ExpandItem(item[(ranges.Index + ranges.Length)..])
          select item[..ranges.Index] + number + rest
        : [item];

    private static IEnumerable<string> Numbers(string[] ends)
    {
        var (first, last) = (int.Parse(ends[0], CultureInfo.InvariantCulture), int.Parse(ends[^1], CultureInfo.InvariantCulture));
        return Enumerable.Range(first, Math.Max(0, last - first + 1)).Select(number => Invariant($"{number}").PadLeft(ends[0].Length, '0'));
    }

    [GeneratedRegex(@"([^,\[]|\[[^\]]*\])+")]
    private static partial Regex Item();

    [GeneratedRegex(@"\[((?<range>[0-9]{1,9}(-[0-9]{1,9})?)(,|(?=\])))+\]")]
    private static partial Regex Ranges();
}
