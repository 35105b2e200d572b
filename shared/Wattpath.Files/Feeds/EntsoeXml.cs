using System.Globalization;
using System.Xml.Linq;
using NodaTime;
using Wattpath.Files.Text;

namespace Wattpath.Files.Feeds;

/// <summary>Documents from the ENTSO-E Transparency Platform's API: prices (A44), and generation by source.</summary>
internal static class EntsoeXml
{
    /// <summary>Any other source goes by its code.</summary>
    private static readonly Dictionary<string, string> Sources =
        new() { ["B16"] = "Solar", ["B18"] = "Wind Offshore", ["B19"] = "Wind Onshore" };

    /// <summary>A <c>Period</c> element, with what its <c>TimeSeries</c> says of it.</summary>
    private sealed record Curve(XElement Element, string Name, string Unit, bool OmitsRepeats, Instant Start, Instant End, Duration Step);

    public static Download? Read(XElement root, ProblemLog log)
    {
        if (root.Name.LocalName == "Acknowledgement_MarketDocument")
            throw log.Refusal($"ENTSO-E sent no data, and says: {Quote(root.TextAt("Reason", "text") ?? "")}");
        if (!root.Name.LocalName.EndsWith("_MarketDocument", StringComparison.Ordinal))
            return null;
        var curves = root.Named("TimeSeries").SelectMany(series => CurvesOf(series, log)).ToList();
        Limits.Require(curves.Sum(curve => (long)((curve.End - curve.Start) / curve.Step)), Limits.Rows, "points", log);
        // Some areas publish each day twice, by the hour and by the quarter-hour, which makes two series.
        var tracks =
            from series in curves.GroupBy(curve => (curve.Name, curve.Unit))
            let byStep = series.GroupBy(curve => curve.Start).Any(day => day.DistinctBy(curve => curve.Step).Count() > 1)
            from track in series.GroupBy(curve => byStep ? Invariant($"{curve.Name} PT{curve.Step.TotalMinutes}M") : curve.Name)
            select new Track(track.Key, series.Key.Unit, track.SelectMany(curve => Readings(curve, log)))
            {
                IsPreferred = track.Key.StartsWith("Day-ahead", StringComparison.Ordinal)
                    && !track.Key.Contains("sequence", StringComparison.Ordinal),
                IsNotGeneration = OtherThanGeneration(track.First().Element.Parent!) is not null,
            };
        return new("ENTSO-E", [.. tracks]);
    }

    private static IEnumerable<Curve> CurvesOf(XElement series, ProblemLog log)
    {
        var currency = series.TextAt("currency_Unit.name");
        var measure = series.TextAt("price_Measure_Unit.name") ?? series.TextAt("quantity_Measure_Unit.name") ?? "";
        var unit = (currency is null ? "" : $"{currency}/") + measure switch { "MAW" => "MW", "MWH" => "MWh", _ => measure };
        var source = series.TextAt("MktPSRType", "psrType") is { } code ? Sources.GetValueOrDefault(code, code) : null;
        var other = OtherThanGeneration(series);
        string?[] name =
        [
            currency is null ? source ?? (other is null ? "Generation" : null)
                : series.TextAt("contract_MarketAgreement.type") is null or "A01" ? "Day-ahead price" : "Intraday price",
            currency is null ? other : null,
            series.TextAt("MktPSRType", "PowerSystemResources", "name"),
            series.TextAt("in_Domain.mRID") ?? series.TextAt("inBiddingZone_Domain.mRID") ?? series.TextAt("outBiddingZone_Domain.mRID"),
            series.TextAt("classificationSequence_AttributeInstanceComponent.position") is { } sequence and not "1"
                ? $"sequence {sequence}"
                : null,
        ];
        var omitsRepeats = series.TextAt("curveType") == "A03";
        foreach (var period in series.Named("Period"))
        {
            var (start, end) = (TimeAt(period, "start", log), TimeAt(period, "end", log));
            var step = TimeText.ParseLength(period.TextAt("resolution") ?? "", log, period.Line());
            if (end <= start)
                throw log.Refusal("the period must end after it starts", period.Line());
            yield return new(period, string.Join(' ', name.OfType<string>()), unit, omitsRepeats, start, end, step);
        }
    }

    /// <summary>What a series is, if not generation. Power that goes out of a zone is its load, or what its plants draw.</summary>
    private static string? OtherThanGeneration(XElement series)
    {
        var type = series.Parent?.TextAt("type");
        if (type == "A65" || series.TextAt("businessType") == "A04")
            return "Load";
        if (series.TextAt("outBiddingZone_Domain.mRID") is not null && series.TextAt("inBiddingZone_Domain.mRID") is null)
            return "Consumption";
        return series.TextAt("out_Domain.mRID") is not null ? "Exchange" : null;
    }

    private static Instant TimeAt(XElement period, string name, ProblemLog log) =>
        TimeText.ParseUtc(period.TextAt("timeInterval", name) ?? "", log, period.Line(), name);

    private static IEnumerable<Reading> Readings(Curve curve, ProblemLog log)
    {
        var count = (int)((curve.End - curve.Start) / curve.Step);
        var points = new Dictionary<int, (double Value, int Line)>();
        foreach (var point in curve.Element.Named("Point"))
        {
            var (place, amount) = (point.TextAt("position") ?? "", point.TextAt("price.amount") ?? point.TextAt("quantity") ?? "");
            if ((NumberText.IsMissing(amount) ? double.NaN : NumberText.ParsePlain(amount)) is not { } value)
                log.Error($"{Quote(amount)} is not a number", point.Line());
            else if (!int.TryParse(place, CultureInfo.InvariantCulture, out var position) || position < 1 || position > count)
                log.Error(Invariant($"the position {Quote(place)} is not one of its period's, 1 to {count}"), point.Line());
            else if (!points.TryAdd(position, (value, point.Line())))
                log.Error(Invariant($"the position {position} is given twice"), point.Line());
        }
        (double Value, int Line) held = (double.NaN, curve.Element.Line());
        for (var position = 1; position <= count; position++)
        {
            held = points.GetValueOrDefault(position, curve.OmitsRepeats ? held : (double.NaN, held.Line));
            yield return new(curve.Start + curve.Step * (long)(position - 1), curve.Step, held.Value, held.Line);
        }
    }
}
