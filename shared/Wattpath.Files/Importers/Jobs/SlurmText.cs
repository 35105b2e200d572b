using System.Text.RegularExpressions;
using NodaTime;
using Wattpath.Files.Text;

namespace Wattpath.Files.Importers.Jobs;

/// <summary>The values that Slurm prints: lengths of time, counts, states and lists of resources.</summary>
internal static partial class SlurmText
{
    private static readonly HashSet<string> NoValue = new(StringComparer.OrdinalIgnoreCase)
    {
        "Unknown", "INVALID", "UNLIMITED", "INFINITE", "Partition_Limit", "Partition_+", "Partition+", "NOT_SET",
    };

    /// <summary>Whether Slurm says that it has no value.</summary>
    public static bool IsUnset(string text) => NumberText.IsMissing(text) || NoValue.Contains(text);

    /// <summary>In columns, sacct ends a value that does not fit with '+'.</summary>
    public static bool IsCut(string text) => text.EndsWith('+') && !IsUnset(text);

    /// <summary>Whether a time is as <c>SLURM_TIME_FORMAT=relative</c> prints it, which gives no full date.</summary>
    public static bool IsRelativeTime(string text) => RelativeTime().IsMatch(text);

    /// <summary><c>[days-][hours:]minutes:seconds</c>, or a whole number of some unit.</summary>
    public static Duration? Length(string text, int secondsPerUnit)
    {
        var match = Clock().Match(text);
        var seconds = match.Success
            ? ((Part("days") * 24 + Part("hours")) * 60 + Part("minutes")) * 60 + Part("seconds")
            : NumberText.ParsePlain(text) is { } count && double.IsInteger(count) ? count * secondsPerUnit : -1;
        return seconds >= 0 && seconds <= JobLog.LongestRun.TotalSeconds ? Duration.FromSeconds(seconds) : null;

        double Part(string name) => NumberText.ParsePlain(match.Groups[name].ValueSpan) ?? 0;
    }

    /// <summary>Large counts are shortened, as in <c>2K</c> for 2,048.</summary>
    public static double? Amount(string text) => text switch
    {
        [.. var count, 'K'] => NumberText.ParsePlain(count) * 1024,
        [.. var count, 'M'] => NumberText.ParsePlain(count) * 1024 * 1024,
        _ => NumberText.ParsePlain(text),
    };

    /// <summary>From a state's name or code, which may be cut or have more after it, as in <c>CANCELLED by 7</c>.</summary>
    public static JobState State(string text) => text.Split(' ', '+')[0].ToUpperInvariant() switch
    {
        "PENDING" or "PD" => JobState.Pending,
        "RUNNING" or "R" or "SUSPENDED" or "S" => JobState.Running,
        "COMPLETED" or "CD" or "FAILED" or "F" or "CANCELLED" or "CA" or "TIMEOUT" or "TO" or "DEADLINE" or "DL"
            or "OUT_OF_MEMORY" or "OUT_OF_ME" or "OOM" => JobState.Ended,
        _ => JobState.Stopped,
    };

    /// <summary>The items of a list such as <c>cpu=4,gres/gpu=2</c>, or of the older <c>gpu:a100:2</c>. A cut item is left out.</summary>
    public static IEnumerable<(string Name, double Count)> Resources(string text) =>
        from item in text.Split(',', StringSplitOptions.TrimEntries)
        let mark = item.LastIndexOfAny(['=', ':'])
        let count = Amount(item[(mark + 1)..])
        where mark > 0 && count is not null
        select (item[mark] == ':' ? $"gres/{item[..mark]}" : item[..mark], count.Value);

    /// <summary>How many of something a list of resources holds, or 0.</summary>
    /// <param name="resources">The list.</param>
    /// <param name="size">What to count.</param>
    /// <param name="isWhole">False for a list that is cut, in which GPUs of some type may be missing.</param>
    public static double Width(IEnumerable<(string Name, double Count)> resources, JobSize size, bool isWhole = true)
    {
        var name = size switch { JobSize.Gpus => "gres/gpu", JobSize.Nodes => "node", _ => "cpu" };
        // Where Slurm tracks both, it lists the GPUs once in all and again by type.
        var total = resources.FirstOrDefault(item => item.Name == name).Count;
        return total > 0 || !isWhole
            ? total
            : resources.Where(item => item.Name.StartsWith($"{name}:", StringComparison.Ordinal)).Sum(item => item.Count);
    }

    [GeneratedRegex(@"^(((?<days>[0-9]{1,5})-)?(?<hours>[0-9]{1,5}):)?(?<minutes>[0-9]{2}):(?<seconds>[0-9]{2}(\.[0-9]+)?)$")]
    private static partial Regex Clock();

    [GeneratedRegex(@"^((Ystday|Tomorr|[A-Z][a-z]{2}|[0-9]{1,2} [A-Z][a-z]{2}) [0-9]{2}:[0-9]{2}|[0-9]{2}:[0-9]{2}:[0-9]{2})$")]
    private static partial Regex RelativeTime();
}
