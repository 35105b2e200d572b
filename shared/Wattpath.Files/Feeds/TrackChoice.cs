using Wattpath.Files.Days;
using Wattpath.Files.Text;

namespace Wattpath.Files.Feeds;

/// <summary>Finds the series of a download that a request means. Where it could mean several, none is guessed.</summary>
internal static class TrackChoice
{
    private const int MostChoicesShown = 30;

    public static Track Choose(Download download, FeedRequest request, ProblemLog log)
    {
        var fitting = download.Tracks.Where(track => request.Unit is not null || (KindOf(track) ?? request.Kind) == request.Kind).ToList();
        if (fitting.Count == 0)
        {
            var held = download.Tracks.Select(track => KindOf(track)!.Name).Distinct().ToList();
            var instead = held.Count > 0 ? $", but {string.Join(" and ", held)}" : "";
            throw log.Refusal($"this file ({download.Provider}) holds no {request.Kind.Name}{instead}");
        }
        var barred = fitting.FindAll(track => request.Kind == SeriesKind.Renewables && track.IsNotGeneration);
        fitting.RemoveAll(barred.Contains);

        // In the user's own table, a name is only a sign of what a column holds.
        if (download.IsPlain && barred.Find(track => track.Name == request.Column) is { } insisted)
        {
            log.Warn("this looks like load; it is taken as generation only because it is named in full", column: insisted.Name);
            return insisted;
        }
        var matching = Matching(fitting.FindAll(track => !track.IsSpare), request.Column) is [_, ..] main
            ? main
            : Matching(fitting, request.Column);
        if (matching.Count == 0 && Matching(barred, request.Column) is [var load, ..])
        {
            var remedy = download.IsPlain
                ? $"if it is generation after all, name it in full with {request.HowToGive("column", load.Name)}"
                : "download generation instead";
            throw log.Refusal($"the series {Quote(load.Name)} is load, consumption or trade, and not generation; {remedy}");
        }
        // What is left beside a load may be anything, unless its unit says that it is power.
        if (matching is [var only] && (request.Column is not null || barred.Count == 0 || only.Unit is not null))
            return only;
        if (matching.FindAll(track => track.IsPreferred) is [var preferred])
            return preferred;

        var offered = matching.Count > 0 ? matching : fitting.Count > 0 ? fitting : barred;
        var choices = QuoteAll(offered.Select(track => track.Name), MostChoicesShown);
        var cause = request.Column is null ? $"this file ({download.Provider}) holds several series"
            : $"{Quote(request.Column)} matches {(matching.Count == 0 ? "no" : "several")} series";
        throw log.Refusal($"{cause}; choose one by a part of its name, with {request.HowToGive("column", "TEXT")}: {choices}");
    }

    /// <summary>The series that a text names most closely: in full, up to the unit, in part, or by all its words.</summary>
    private static List<Track> Matching(List<Track> tracks, string? text)
    {
        if (text is null)
            return tracks;
        var key = Names.Key(text);
        var words = text.Split([' ', ',', '/', ':'], StringSplitOptions.RemoveEmptyEntries).Select(Names.Key).ToList();
        Predicate<Track>[] tests =
        [
            track => track.Name == text,
            track => Names.Key(track.Name) == key || Names.Key(track.Name.Split('[')[0]) == key,
            track => Names.SplitNote(track.Name) is var (name, note) && note == track.Unit && Names.Key(name) == key,
            track => Names.Key(track.Name).Contains(key, StringComparison.Ordinal),
            track => words.TrueForAll(Names.Key(track.Name).Contains),
        ];
        return tests.Select(tracks.FindAll).FirstOrDefault(found => found.Count > 0) ?? [];
    }

    private static SeriesKind? KindOf(Track track) => track.Unit is { } text ? Unit.Parse(text)?.Kind : null;
}
