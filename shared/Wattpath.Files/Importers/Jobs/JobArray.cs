using System.Globalization;
using System.Text.RegularExpressions;

namespace Wattpath.Files.Importers.Jobs;

/// <summary>Slurm keeps the jobs of an array that have not started in one record, with a list of their indices.</summary>
internal static partial class JobArray
{
    /// <summary>The jobs' ids, or null if the list is cut short or damaged.</summary>
    /// <param name="arrayId">The array's own id.</param>
    /// <param name="list">As in <c>1,4-8,10-20:2%5</c>, where <c>%5</c> limits how many run at once; or a mask, <c>0x7C</c>.</param>
    public static IEnumerable<string>? Ids(string arrayId, string list) =>
        Indices(list.Split('%')[0])?.Select(index => Invariant($"{arrayId}_{index}"));

    /// <summary>What to tell of a list that gave no ids.</summary>
    public static string Fault(string text) =>
        $"the list of array jobs in {Quote(text)} is cut short, so they cannot be counted; " +
        "run sacct with SLURM_BITSTR_LEN=0 and --parsable2";

    private static IEnumerable<int>? Indices(string list)
    {
        if (list is ['0', 'x', _, ..] && list[2..].All(char.IsAsciiHexDigit))
            return Enumerable.Range(0, 4 * (list.Length - 2)).Where(bit => (DigitAt(^(1 + bit / 4)) >> bit % 4 & 1) == 1);
        var ranges = new List<(int First, int Last, int Step)>();
        foreach (var match in list.Split(',').Select(part => Range().Match(part)))
        {
            var first = Number(match, "first") ?? 0;
            ranges.Add((first, Number(match, "last") ?? first, Number(match, "step") ?? 1));
            if (!match.Success || ranges[^1].Last < first || ranges[^1].Step == 0)
                return null;
        }
        return ranges.SelectMany(
            range => Enumerable.Range(0, (range.Last - range.First) / range.Step + 1).Select(place => range.First + place * range.Step));

        int DigitAt(Index place) => Convert.ToInt32(list[place].ToString(), 16);

        static int? Number(Match match, string group) =>
            match.Groups[group] is { Success: true } digits ? int.Parse(digits.ValueSpan, CultureInfo.InvariantCulture) : null;
    }

    [GeneratedRegex(@"^(?<first>[0-9]{1,9})(-(?<last>[0-9]{1,9})(:(?<step>[0-9]{1,9}))?)?\z")]
    private static partial Regex Range();
}
