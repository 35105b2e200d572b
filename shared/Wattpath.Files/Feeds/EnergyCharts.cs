using System.Text.Json;
using NodaTime;
using Wattpath.Files.Text;
using static Wattpath.Files.Text.JsonFile;

namespace Wattpath.Files.Feeds;

/// <summary>The API of Energy-Charts: one list of times, and lists of values beside it. Its CSV is a plain table.</summary>
internal static class EnergyCharts
{
    public static Download? Read(JsonFeed feed)
    {
        var root = feed.Root;
        var times = Items(At(root, "unix_seconds")).ToList();
        if (times.Count == 0)
            return null;
        Limits.Require(times.Count, Limits.Rows, "values", feed.Log);

        var tracks = new List<Track>();
        Add("price", TextAt(root, "unit") ?? "EUR/MWh", At(root, "price"));
        Add(TextAt(root, "production_type") ?? "forecast_values", "MW", At(root, "forecast_values"));
        foreach (var source in Items(At(root, "production_types")).Take(Limits.Columns))
        {
            var name = TextAt(source, "name") ?? "";
            Add(name, Names.Words(name).Contains("share") ? "%" : "MW", At(source, "data"));
        }
        // The forecast takes over where the measurements end.
        Add("co2eq", "g/kWh", At(root, "co2eq"), At(root, "co2eq_forecast"));
        if (Items(At(root, "co2eq")).Any())
            Add("co2eq_forecast", "g/kWh", At(root, "co2eq_forecast"));
        return tracks.Count > 0 ? new("Energy-Charts", tracks) : null;

        void Add(string name, string unit, params JsonElement[] lists)
        {
            if (lists.Any(list => list.ValueKind == JsonValueKind.Array))
                tracks.Add(new(name, unit, Readings(feed, times, lists)) { IsPreferred = name == "co2eq" });
        }
    }

    /// <summary>Each time has the first value that any of the lists gives for it.</summary>
    private static IEnumerable<Reading> Readings(JsonFeed feed, List<JsonElement> times, JsonElement[] lists)
    {
        var values = Array.ConvertAll(lists, list => Items(list).ToList());
        if (Array.Find(values, list => list.Count > times.Count) is { } longer)
            throw feed.Log.Refusal("this list has more values than there are times", feed.LineOf(longer[0]));
        var starts = times.ConvertAll(time => TimeText.ParseUtc(TextOf(time), feed.Log, feed.LineOf(time), "unix_seconds"));
        foreach (var (place, start) in starts.Index())
        {
            // Prices went from hours to quarter-hours within one series, so each step has its own length.
            var neighbour = Math.Min(place, starts.Count - 2);
            Duration? length = neighbour < 0 ? null : Duration.Min(Duration.FromHours(1), starts[neighbour + 1] - starts[neighbour]);
            var value = values.Select(list => feed.Number(list.ElementAtOrDefault(place))).FirstOrDefault(double.IsFinite, double.NaN);
            yield return new(start, length, value, feed.LineOf(times[place]));
        }
    }
}
