using System.Text.RegularExpressions;
using NodaTime;
using Wattpath.Files.Days;
using Wattpath.Files.Text;

namespace Wattpath.Files.Feeds;

/// <summary>The providers whose downloads are tables. Each gives null for a table that is not its own.</summary>
internal static partial class TableProviders
{
    private static readonly string[] TimeColumns = ["MTU", "Datum von", "Start date", "INTERVALSTARTTIME_GMT", "period_end"];

    public static bool IsTimeColumn(string header) =>
        SeriesFile.IsTimeColumn(header) || TimeColumns.Any(name => Table.IsNamed(header, name));

    /// <param name="table">The table.</param>
    /// <param name="text">The whole file, since some providers state their units above the table.</param>
    public static Download? Read(Table table, string text) =>
        EntsoeCsv.Read(table) ?? Smard.Read(table) ?? Caiso(table) ?? Solcast(table) ?? Pvgis(table) ?? ElectricityMaps(table)
        ?? RenewablesNinja(table, text);

    private static Download? Caiso(Table table)
    {
        var (start, end) = (table.Find("INTERVALSTARTTIME_GMT"), table.Find("INTERVALENDTIME_GMT"));
        var value = table.Find("MW", "PRC", "VALUE");
        var (source, priceType) = (table.Find("RENEWABLE_TYPE"), table.Find("LMP_TYPE"));
        if (start < 0 || end < 0 || value < 0 || (source < 0 && priceType < 0))
            return null;
        var feed = new TableFeed(table, start, DateTimeZone.Utc);
        feed.TimeOf = row => (feed.StampAt(row, start), feed.StampAt(row, end)) is ({ } from, { } to) ? new(from, to.Since(from)) : null;
        int[] labelColumns = [table.Find("TRADING_HUB", "NODE"), source, priceType, table.Find("MARKET_RUN_ID")];
        // A price report calls its prices 'MW' too. Beside each price, 'LMP', it lists the parts of that price.
        var tracks = feed.Labels(LabelOf).Select(label => feed.Track(value, source >= 0 ? "MW" : "USD/MWh", label, LabelOf));
        return new("CAISO", [.. tracks.Select(track => track with { IsPreferred = track.Name.Split(' ').Contains("LMP") })]);

        string LabelOf(Row row) => string.Join(' ', labelColumns.Select(column => row[column]).Where(part => part.Length > 0));
    }

    private static Download? Solcast(Table table)
    {
        var (end, period) = (table.Find("period_end"), table.Find("period"));
        if (end < 0 || period < 0)
            return null;
        var feed = new TableFeed(table, end, DateTimeZone.Utc);
        feed.TimeOf = row =>
        {
            var length = TimeText.ParseLength(row[period], table.Log, row.Line);
            return feed.StampAt(row, end) is { } stamp
                ? new(stamp with { Local = stamp.Local.PlusTicks(-length.BclCompatibleTicks) }, length)
                : null;
        };
        return JsonProviders.SolcastOf(feed.Columns.Select(column => feed.Track(column.Index, unit: null)));
    }

    private static Download? Pvgis(Table table)
    {
        if (table.Find("time") is not (>= 0 and var time) || !table.Body.Take(1).Any(row => PvgisStamp().IsMatch(row[time])))
            return null;
        // A legend follows the rows.
        var feed = new TableFeed(table.Where(row => row[time] is [>= '0' and <= '9', ..]), time, DateTimeZone.Utc);
        return JsonProviders.PvgisOf(feed.Columns.Select(column => feed.Track(column.Index, unit: null)));
    }

    private static Download? ElectricityMaps(Table table)
    {
        if (table.Find("Datetime (UTC)") is not (>= 0 and var time) || !table.Columns.Any(IsIntensity))
            return null;
        var feed = new TableFeed(table, time, DateTimeZone.Utc);
        var tracks = feed.Columns.Select(column => feed.Track(column.Index, "gCO2eq/kWh"));
        return new("Electricity Maps", [.. tracks.Where(track => IsIntensity(track.Name))]);

        static bool IsIntensity(string header) => Names.Key(header).StartsWith("carbonintensityg", StringComparison.Ordinal);
    }

    private static Download? RenewablesNinja(Table table, string text)
    {
        var preamble = text[..Math.Min(text.Length, 4000)];
        var isNinja = preamble.Contains("Renewables.ninja", StringComparison.OrdinalIgnoreCase)
            || (table.Find("electricity") >= 0 && table.Find("local_time") >= 0);
        if (!isNinja || table.Find("time") is not (>= 0 and var time))
            return null;
        var feed = new TableFeed(table, time, DateTimeZone.Utc);
        var unit = NinjaUnit().Match(preamble) is { Success: true } stated ? stated.Groups[1].Value : "kW";
        // Its files for whole countries have no such column, and hold shares of the installed capacity.
        var shares = feed.Columns.Where(column => !Table.IsNamed(column.Header, "local_time"));
        return new("Renewables.ninja", table.Find("electricity") is >= 0 and var power
            ? [feed.Track(power, unit)]
            : [.. shares.Select(column => feed.Track(column.Index, "share of capacity"))]);
    }

    [GeneratedRegex(@"^[0-9]{8}:[0-9]{4}$")]
    private static partial Regex PvgisStamp();

    [GeneratedRegex(@"electricity in (\w+)")]
    private static partial Regex NinjaUnit();
}
