using NodaTime;
using Wattpath.Files.Text;

namespace Wattpath.Files.Feeds;

/// <summary>What a provider's documents say of a plain table, and the table itself does not. The user's options go before it.</summary>
/// <param name="Provider">Its name, for people.</param>
/// <param name="Marks">The columns by which it is recognised.</param>
internal sealed record Layout(string Provider, params string[] Marks)
{
    private static readonly Layout[] Known =
    [
        new("aWATTar", "start_timestamp", "marketprice") { UnitOf = _ => "EUR/MWh" },
        new("Octopus", "valid_from", "value_exc_vat") { UnitOf = _ => "p/kWh" },
        new("Tibber", "startsAt", "total") { UnitOf = _ => "/kWh", Preferred = "total" },
        new("Energi Data Service", "PriceArea")
        {
            UnitOf = column => Names.Words(column) is [.., "price", "eur" or "dkk"] ? $"{column[^3..]}/MWh" : null,
        },
        new("CAISO", "INTERVALSTARTTIME_GMT"),
        new("PJM", "datetime_beginning_utc")
        {
            DateOrder = Text.DateOrder.MonthFirst,
            UnitOf = column => Names.Words(column).Any(word => word is "lmp" or "price") ? "USD/MWh" : null,
        },
        new("NYISO", "Time Stamp", "PTID")
        {
            DateOrder = Text.DateOrder.MonthFirst,
            Zone = DateTimeZoneProviders.Tzdb["America/New_York"],
            Preferred = "LBMP",
            // Its hourly prices are stamped at their start, and those of five minutes at their end.
            MarksEnds = (column, step) => Table.IsNamed(column, "LBMP") && step < Duration.FromHours(1),
        },
    ];

    public static Layout Unknown { get; } = new("a plain table");

    public DateTimeZone? Zone { get; init; }

    public DateOrder? DateOrder { get; init; }

    /// <summary>The column that is taken where a choice leaves several.</summary>
    public string? Preferred { get; init; }

    /// <summary>The unit of a column that states none, by its name.</summary>
    public Func<string, string?> UnitOf { get; init; } = _ => null;

    /// <summary>Whether a column's values are stamped at the end of their step, by its name and the usual step.</summary>
    public Func<string, Duration, bool> MarksEnds { get; init; } = (_, _) => false;

    public static Layout Of(Table table) =>
        Array.Find(Known, layout => layout.Marks.All(mark => table.Columns.Any(column => Table.IsNamed(column, mark)))) ?? Unknown;
}
