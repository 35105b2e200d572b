using System.Text.RegularExpressions;
using NodaTime;
using NodaTime.TimeZones;

namespace Wattpath.Files.Text;

/// <summary>Time zones by name, from the database that ships with the program and never from the machine's.</summary>
internal static partial class Zones
{
    private static readonly Dictionary<string, string> Pairs = new(StringComparer.OrdinalIgnoreCase)
    {
        ["CET/CEST"] = "Europe/Brussels",
        ["EET/EEST"] = "Europe/Athens",
        ["WET/WEST"] = "Europe/Lisbon",
    };

    /// <summary>Short names that markets use, and the database does not have.</summary>
    private static readonly Dictionary<string, string> Markets = new(StringComparer.OrdinalIgnoreCase)
    {
        ["EPT"] = "America/New_York",
        ["CPT"] = "America/Chicago",
        ["MPT"] = "America/Denver",
        ["PPT"] = "America/Los_Angeles",
        ["CEST"] = "Europe/Brussels",
        ["MEZ"] = "Europe/Berlin",
        ["MEZ/MESZ"] = "Europe/Berlin",
    };

    private static IDateTimeZoneProvider Known => DateTimeZoneProviders.Tzdb;

    public static DateTimeZone? Find(string name) => Known.GetZoneOrNull(
        Pairs.GetValueOrDefault(name) ?? Known.Ids.FirstOrDefault(id => id.Equals(name, StringComparison.OrdinalIgnoreCase), name));

    /// <summary>A zone as a file or an option states it for some times: by name, or by an offset such as <c>GMT+1</c>.</summary>
    public static DateTimeZone? FindStated(string text) => FromOffset(text) ?? Find(Markets.GetValueOrDefault(text, text));

    /// <summary>The zone that is always this far ahead of UTC, or null if none can be.</summary>
    public static DateTimeZone? AtOffset(double seconds) =>
        Math.Abs(seconds) <= Offset.MaxValue.Seconds ? DateTimeZone.ForOffset(Offset.FromSeconds((int)seconds)) : null;

    public static string Fault(string name)
    {
        // The database has names such as Etc/GMT+1, but their sign is the opposite of everybody else's.
        if (FromOffset(name) is not null)
            return $"{Quote(name)} is an offset, and says nothing of summer time; use a name such as 'Europe/Berlin' or 'UTC'";
        var meant = TzdbDateTimeZoneSource.Default.WindowsToTzdbIds.GetValueOrDefault(name)
            ?? Known.Ids.FirstOrDefault(id => id.EndsWith($"/{name}", StringComparison.OrdinalIgnoreCase))
            // Abbreviations that differ by a letter are hours apart.
            ?? (name.Length > "AEST".Length ? Names.Closest(name, Known.Ids) : null);
        var hint = meant is null ? "use a name such as 'Europe/Berlin' or 'UTC'" : $"did you mean '{meant}'?";
        return $"{Quote(name)} is not a time zone; {hint}";
    }

    private static DateTimeZone? FromOffset(string text)
    {
        if (OffsetText().Match(text) is not { Success: true } match)
            return null;
        var minutes = NumberText.ParsePlain(match.Groups["hours"].Value) * 60 + (NumberText.ParsePlain(match.Groups["minutes"].Value) ?? 0);
        return AtOffset(minutes!.Value * (match.Groups["sign"].Value == "+" ? 60 : -60));
    }

    [GeneratedRegex(
        @"^(?i:UTC|GMT)? ?(?<sign>[-+\u2212]) ?(?<hours>[0-9]{1,2})(:?(?<minutes>[0-5][0-9]))?\z", RegexOptions.CultureInvariant)]
    private static partial Regex OffsetText();
}
