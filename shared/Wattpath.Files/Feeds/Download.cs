using System.Text.RegularExpressions;
using NodaTime;
using Wattpath.Files.Text;

namespace Wattpath.Files.Feeds;

/// <summary>A provider's file, understood: the series that it offers.</summary>
/// <param name="Provider">Its name, for people.</param>
/// <param name="Tracks">The series to choose from.</param>
internal sealed record Download(string Provider, IReadOnlyList<Track> Tracks)
{
    /// <summary>How its times were understood, where no provider's rule settles that.</summary>
    public string? Times { get; init; }

    /// <summary>Whether it is of no known provider.</summary>
    public bool IsPlain { get; init; }
}

/// <summary>One series of a download.</summary>
/// <param name="Name">What <c>--column</c> matches.</param>
/// <param name="Unit">As the file or its provider states it; null if neither does.</param>
/// <param name="Readings">In any order. They are read only if the series is chosen.</param>
internal sealed partial record Track(string Name, string? Unit, IEnumerable<Reading> Readings)
{
    /// <summary>Whether it is taken where a choice leaves several, as a forecast's central estimate is.</summary>
    public bool IsPreferred { get; init; }

    /// <summary>Whether it is taken only where no other series matches, as the weather beside a plant's output is.</summary>
    public bool IsSpare { get; init; }

    /// <summary>Whether it is load, a plant's consumption or trade. These are in MW too, and must never pass as renewable output.</summary>
    public bool IsNotGeneration { get; init; } = NamesLoad(Name);

    /// <summary>Whether a name says so. A load factor is a plant's output, and 'Last' alone is German for load.</summary>
    public static bool NamesLoad(string name) => Names.Words(name) is var words && !words.Contains("factor")
        && (words is ["last"] or ["last", "mw" or "gw"] || words.Exists(LoadWord().IsMatch));

    /// <summary>Makes one series of those with the same name and unit, as of several days.</summary>
    public static List<Track> Joined(IEnumerable<Track> tracks) =>
    [
        .. tracks.GroupBy(track => (track.Name, track.Unit))
            .Select(parts => parts.First() with { Readings = parts.SelectMany(part => part.Readings) }),
    ];

    [GeneratedRegex(@"^(load|demand|demanda|netzlast|residuallast|trading|nettoexport)\z|consum|consommation|verbrauch|stromhandel")]
    private static partial Regex LoadWord();
}

/// <summary>One value of a series.</summary>
/// <param name="Start">When its step starts.</param>
/// <param name="Length">Null where the file does not say, for the series' usual step.</param>
/// <param name="Value">NaN where the provider has none.</param>
/// <param name="Line">Its line in the file.</param>
internal readonly record struct Reading(Instant Start, Duration? Length, double Value, int? Line)
{
    /// <summary>The commonest distance between readings that are in order of time, or null if there is none.</summary>
    public static Duration? UsualStep(List<Reading> readings) =>
        readings.Zip(readings.Skip(1), (first, second) => second.Start - first.Start).Where(distance => distance > Duration.Zero)
            .CountBy(distance => distance).OrderByDescending(entry => (entry.Value, -entry.Key))
            .Select(entry => (Duration?)entry.Key).FirstOrDefault();
}
