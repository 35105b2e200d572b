using System.Text.RegularExpressions;
using Wattpath.Files.Days;
using Wattpath.Files.Text;

namespace Wattpath.Files.Feeds;

/// <summary>The unit of a plain table's column: from a row of units, its name, a column of units, or the provider's documents.</summary>
internal sealed partial class PlainUnits(Table table, Row? unitRow, Layout layout, FeedRequest request)
{
    private readonly Lazy<string?> ofRows = new(() => request.Unit is null ? OnlyValue(table, request, "unit", "units", "uom") : null);
    private readonly Lazy<string?> currency = new(() => request.Unit is null ? OnlyValue(table, request, "currency") : null);

    /// <summary>Null if nothing states one.</summary>
    public string? Of(int column)
    {
        var header = table.Columns[column];
        var named = InName(header);
        var unit = InUnitRow(unitRow?[column] ?? "", header)
            ?? (named is not null && Unit.Parse(named) is not null ? named : null)
            ?? InColumn() ?? named ?? layout.UnitOf(header);
        return unit is ['/', ..] ? $"{currency.Value ?? "currency"}{unit}" : unit;
    }

    /// <summary>As in <c>solar (kW)</c>, <c>solar_kw</c> or <c>price_eur_per_kwh</c>.</summary>
    private static string? InName(string header) =>
        Names.SplitNote(header).Note
        ?? Enumerable.Range(0, Math.Min(header.Length, Limits.IdLength))
            .Where(start => start == 0 || header[start - 1] is '_' or ' ' or '.')
            .Select(start => header[start..])
            .FirstOrDefault(end => Unit.Parse(end) is not null)
        ?? Brackets().Matches(header).Select(match => match.Groups[1].Value).FirstOrDefault(note => Unit.Parse(note) is not null)
        // A name such as 'centsPerKWh' holds a unit that is not understood, and must not pass as having none.
        ?? (Kilo().IsMatch(header) ? header : null);

    /// <summary>Energy-Charts gives all columns on one axis of its chart the same text, such as 'Price (EUR/MWh, EUR/tCO2)'.</summary>
    private static string? InUnitRow(string cell, string header)
    {
        var units = (Names.SplitNote(cell).Note ?? cell.Trim('[', ']', '(', ')')).Split(',', StringSplitOptions.TrimEntries);
        var unit = Array.Find(units, unit => IsOfCarbon(unit) == IsOfCarbon(header)) ?? units[0];
        return NumberText.IsMissing(unit) ? null : unit;

        static bool IsOfCarbon(string text) => text.Contains("CO2", StringComparison.OrdinalIgnoreCase);
    }

    /// <summary>The one value that a column has in every row that has any.</summary>
    private static string? OnlyValue(Table table, FeedRequest request, params string[] names)
    {
        if (table.Find(names) is not (>= 0 and var column))
            return null;
        var values = table.Body.Select(row => row[column]).Where(text => text.Length > 0).Distinct().Take(Limits.Columns).ToList();
        return values.Count <= 1 ? values.FirstOrDefault() : throw table.Log.Refusal(
            $"the rows differ here, with {QuoteAll(values)}; keep those of one series with {request.HowToGive("where", "COLUMN=VALUE")}",
            column: table.Columns[column]);
    }

    /// <summary>Beside a currency, a unit of energy is what a price is for.</summary>
    private string? InColumn() =>
        request.Kind == SeriesKind.Prices && ofRows.Value is { } unit && Unit.Parse(unit) is { IsEnergy: true }
        && currency.Value is not null
            ? $"/{unit}"
            : ofRows.Value;

    [GeneratedRegex(@"[\[(]([^\[\]()]{1,30})[\])]")]
    private static partial Regex Brackets();

    [GeneratedRegex("(?i:kwh)|kW|K[Ww](?![a-z])")]
    private static partial Regex Kilo();
}
