using System.Text.RegularExpressions;
using NodaTime;
using Wattpath.Files.Importers.Jobs;
using Wattpath.Files.Text;
using Wattpath.Slurm.Controller;

namespace Wattpath.Slurm.Jobs;

/// <summary>What a job's comment asks for, as in <c>wattpath within=18h</c>.</summary>
/// <param name="Due">The earliest of the deadlines that it gives, if any.</param>
/// <param name="Fault">Why it cannot be understood, if it cannot.</param>
internal sealed partial record Mark(Instant? Due = null, string? Fault = null)
{
    private static readonly string[] Keys = ["within", "deadline"];

    /// <summary>
    /// Null if the comment lacks the word that it needs. Other words are the owner's own, but a setting that is unknown may be a slip.
    /// </summary>
    public static Mark? In(string comment, Instant submitted, DateTimeZone zone, bool needsWord = true)
    {
        var words = Words().Matches(comment).Select(word => word.Value).ToList();
        var first = words.FindIndex(word => word.TrimEnd(':', '.').Equals("wattpath", StringComparison.OrdinalIgnoreCase));
        if (first < 0 && needsWord)
            return null;
        first = first < 0 ? words.Count : first;
        var mark = new Mark();
        foreach (var (place, word) in words.Index())
        {
            var (key, value) = word.Split('=', 2) is [var left, var right]
                ? (left.ToLowerInvariant(), right)
                : (word.ToLowerInvariant(), null);
            var isKnown = Keys.Contains(key.Split(':')[0].TrimStart('-'));
            if (isKnown ? value is null && place < first : value is null || place < first)
                continue;
            if (!Keys.Contains(key) || value is null)
                return new(Fault: $"{Quote(word)} is no setting; write within=18h or deadline=2026-06-15T08:00");
            var (due, wanted) = key == "within"
                ? (submitted + Length(value), "a length such as 18h or 1h30m")
                : (Time(value, submitted, zone), "one time, such as 2026-06-15T08:00");
            if (due is null)
                return new(Fault: $"{Quote(value)} is not {wanted}");
            mark = mark.Due <= due ? mark : new(due);
        }
        return mark;
    }

    /// <summary>A bare number is refused, since Slurm would take it for minutes and many people for hours.</summary>
    private static Duration? Length(string text)
    {
        if (text.Contains(':', StringComparison.Ordinal))
            return text.Count(c => c == ':') == 2 ? Fields.LengthOf(text) : null;
        var match = Parts().Match(text);
        static int SecondsIn(string unit) => char.ToLowerInvariant(unit[0]) switch { 'd' => 86400, 'h' => 3600, 'm' => 60, _ => 1 };
        var seconds = match.Groups["count"].Captures
            .Zip(match.Groups["unit"].Captures, (count, unit) => NumberText.ParsePlain(count.Value) * SecondsIn(unit.Value)).Sum();
        return match.Success && seconds <= JobLog.LongestRun.TotalSeconds ? Duration.FromSeconds(seconds.Value) : null;
    }

    /// <summary>A time of day alone is the first such after the submission.</summary>
    private static Instant? Time(string text, Instant submitted, DateTimeZone zone)
    {
        if (TimeText.ParseClock(text) is not { } time)
            return TimeText.ParseCertain(text)?.InstantsIn(zone) is [var instant] ? instant : null;
        var local = submitted.InZone(zone);
        return zone.AtLeniently(local.Date.PlusDays(time > local.TimeOfDay ? 0 : 1) + time).ToInstant();
    }

    /// <summary>A word, with any that follow and begin with a digit, so that <c>within=1h 30m</c> is not taken for an hour.</summary>
    [GeneratedRegex(@"(?i:wattpath):|[^\s,;=]*=[^\s,;]*([ ,][0-9][^\s,;]*)*|[^\s,;]+")]
    private static partial Regex Words();

    [GeneratedRegex(@"^( ?(?<count>[0-9]{1,9}(\.[0-9]{1,9})?)(?<unit>d|days?|h|hrs?|hours?|m|mins?|minutes?|s|secs?|seconds?))+\z",
        RegexOptions.IgnoreCase)]
    private static partial Regex Parts();
}
