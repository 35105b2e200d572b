using System.Text.Json;
using NodaTime;
using Wattpath.Files.Text;
using static Wattpath.Files.Feeds.JsonFeed;
using static Wattpath.Files.Text.JsonFile;

namespace Wattpath.Files.Feeds;

/// <summary>The providers whose downloads are JSON. Each gives null for a file that is not its own.</summary>
internal static class JsonProviders
{
    public static Download? Read(JsonFeed feed) =>
        ForecastSolar.Read(feed) ?? RenewablesNinja(feed) ?? Pvgis(feed) ?? Solcast(feed) ?? NordPool(feed)
        ?? ElectricityMaps(feed) ?? WattTime(feed) ?? CarbonIntensity(feed) ?? EnergyCharts.Read(feed);

    /// <summary>Solcast's series, from JSON or CSV. Its rooftop estimates are in kW, and its advanced model's in MW.</summary>
    public static Download SolcastOf(IEnumerable<Track> fields) => new("Solcast",
    [
        .. from field in fields
           let key = Names.Key(field.Name)
           let isPv = key.StartsWith("pv", StringComparison.Ordinal)
           let isIrradiance = Names.Words(field.Name).Exists(word => word is "ghi" or "dni" or "dhi" or "gti" or "ebh")
           where isPv || isIrradiance || key.Contains("power", StringComparison.Ordinal)
           select field with
           {
               Unit = isPv ? (key.Contains("advanced", StringComparison.Ordinal) ? "MW" : "kW") : isIrradiance ? "W/m2" : null,
               IsPreferred = !isIrradiance && !char.IsAsciiDigit(key[^1]),
               IsSpare = !isPv,
           },
    ]);

    /// <summary>PVGIS's series, from JSON or CSV. Each sample is taken some minutes past the hour for which it stands.</summary>
    public static Download PvgisOf(IEnumerable<Track> fields) => new("PVGIS",
    [
        .. from field in fields
           where field.Name is "P" or ['G', ..]
           let hourly = field.Readings.Select(
               reading => reading with { Start = StartOfHour(reading.Start), Length = Duration.FromHours(1) })
           select new Track(field.Name, field.Name == "P" ? "W" : "W/m2", hourly) { IsPreferred = field.Name == "P" },
    ]);

    private static Instant StartOfHour(Instant instant) => instant.WithOffset(Offset.Zero).With(TimeAdjusters.TruncateToHour).ToInstant();

    private static Download? Pvgis(JsonFeed feed)
    {
        // A typical year has other names than a series of real years.
        var (list, time) = Items(At(feed.Root, "outputs", "tmy_hourly")).Any() ? ("tmy_hourly", "time(UTC)") : ("hourly", "time");
        var records = Records(At(feed.Root, "outputs", list), time);
        return records.Any()
            ? PvgisOf(FieldNames(records).Select(name => new Track(name, null, feed.Readings(records, time, null, name))))
            : null;
    }

    private static Download? Solcast(JsonFeed feed)
    {
        var records = Records(feed.Root, "period_end", "period");
        return records.Any() ? SolcastOf(FieldNames(records).Select(name => new Track(name, null, Readings(name)))) : null;

        IEnumerable<Reading> Readings(string name) =>
            from record in records
            let length = TimeText.ParseLength(TextAt(record, "period") ?? "", feed.Log, feed.LineOf(record))
            select new Reading(feed.Time(record, "period_end") - length, length, feed.Number(At(record, name)), feed.LineOf(record));
    }

    private static Download? RenewablesNinja(JsonFeed feed)
    {
        if (TextAt(feed.Root, "metadata", "units", "electricity") is not { } unit)
            return null;
        var readings =
            from hour in FieldsOf(At(feed.Root, "data"))
            let line = feed.LineOf(hour.Value)
            select new Reading(TimeText.ParseUtc(hour.Name, feed.Log, line), null, feed.Number(At(hour.Value, "electricity")), line);
        return new("Renewables.ninja", [new("electricity", unit, readings)]);
    }

    /// <summary>Its market data API lists each area's prices; its data portal lists every area in each step.</summary>
    private static Download? NordPool(JsonFeed feed)
    {
        var byArea =
            from day in Records(feed.Root, "deliveryArea", "prices")
            let prices = Records(At(day, "prices"), "deliveryStart")
            select new Track(
                TextAt(day, "deliveryArea") ?? "", UnitOf(day), feed.Readings(prices, "deliveryStart", "deliveryEnd", "price"));
        var byStep =
            from day in Records(feed.Root, "multiAreaEntries")
            let steps = Records(At(day, "multiAreaEntries"), "deliveryStart")
            from area in FieldNames(steps.Select(step => At(step, "entryPerArea")))
            select new Track(area, UnitOf(day), feed.Readings(steps, "deliveryStart", "deliveryEnd", "entryPerArea", area));
        var tracks = Track.Joined(byArea.Concat(byStep));
        return tracks.Count > 0 ? new("Nord Pool", tracks) : null;

        static string UnitOf(JsonElement day) => TextAt(day, "unit") ?? $"{TextAt(day, "currency")}/MWh";
    }

    private static Download? ElectricityMaps(JsonFeed feed)
    {
        var records = Records(feed.Root, "datetime", "carbonIntensity");
        return records.Any()
            ? new("Electricity Maps", [new("carbonIntensity", "gCO2eq/kWh", feed.Readings(records, "datetime", null, "carbonIntensity"))])
            : null;
    }

    private static Download? WattTime(JsonFeed feed)
    {
        var records = Records(feed.Root, "point_time", "value");
        var unit = TextAt(feed.Root, "meta", "units") ?? "lbs_co2_per_mwh";
        return records.Any() ? new("WattTime", [new("value", unit, feed.Readings(records, "point_time", null, "value"))]) : null;
    }

    private static Download? CarbonIntensity(JsonFeed feed)
    {
        var records = Records(feed.Root, "from", "to", "intensity");
        return records.Any()
            ? new("Carbon Intensity (UK)", [Intensity("forecast") with { IsPreferred = true }, Intensity("actual")])
            : null;

        Track Intensity(string name) => new(name, "gCO2/kWh", feed.Readings(records, "from", "to", "intensity", name));
    }

    private static IEnumerable<string> FieldNames(IEnumerable<JsonElement> records) =>
        records.SelectMany(FieldsOf).Select(field => field.Name).Distinct().Take(Limits.Columns);
}
