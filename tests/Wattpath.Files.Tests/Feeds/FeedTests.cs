using System.Text;
using Wattpath.Core.Model;
using Wattpath.Files.Days;

namespace Wattpath.Files.Tests.Feeds;

public class FeedTests
{
    private const double None = double.NaN;

    [Theory]
    [InlineData(Downloads.EntsoeCsv, "prices", null, "2026-10-25T00:00", 2.5)]
    [InlineData(Downloads.EntsoeCsv, "prices", null, "2026-10-25T01:59", 3.5)]
    [InlineData(Downloads.EntsoeNewCsv, "prices", null, "2026-04-03T00:00", 11)]
    [InlineData(Downloads.EntsoeNewCsv, "prices", null, "2026-04-03T00:15", None)]
    [InlineData(Downloads.EntsoeNewCsv, "prices", null, "2026-10-25T01:00", 12)]
    [InlineData(Downloads.EntsoeNewCsv, "prices", "day-ahead sequence 2", "2026-04-03T00:00", 99)]
    [InlineData(Downloads.EntsoeWind, "renewables", "onshore", "2026-07-15T00:00", 7)]
    [InlineData(Downloads.EntsoeWind, "renewables", "onshore current", "2026-07-15T00:00", 8)]
    [InlineData(Downloads.EntsoeXml, "prices", null, "2026-07-15T02:00", 20)]
    [InlineData(Downloads.EntsoeXml, "prices", null, "2026-07-15T23:00", 40)]
    [InlineData(Downloads.Smard, "renewables", "photovoltaik", "2026-07-15T10:00", 4001)]
    [InlineData(Downloads.Smard, "renewables", "photovoltaik", "2026-07-15T10:15", None)]
    [InlineData(Downloads.SmardEnglish, "prices", null, "2026-07-15T11:00", 1050.25)]
    [InlineData(Downloads.NordPool, "prices", null, "2026-07-15T00:30", -4.5)]
    [InlineData(Downloads.NordPoolPortal, "prices", "x2", "2026-07-15T00:00", 2)]
    [InlineData(Downloads.Caiso, "renewables", "solar hub1", "2026-07-15T19:00", 5)]
    [InlineData(Downloads.Caiso, "renewables", "solar", "2026-07-15T18:00", 0)]
    [InlineData(Downloads.CaisoPrices, "prices", null, "2026-07-15T18:00", 31)]
    [InlineData(Downloads.Solcast, "renewables", null, "2026-07-15T04:30", 0.0111)]
    [InlineData(Downloads.Solcast, "renewables", "90", "2026-07-15T04:30", 0.02)]
    [InlineData(Downloads.Solcast, "renewables", null, "2026-07-15T05:00", None)]
    [InlineData(Downloads.SolcastCsv, "renewables", null, "2026-07-15T04:30", 0.0111)]
    [InlineData(Downloads.ForecastSolar, "renewables", null, "2026-07-14T22:00", 0)]
    [InlineData(Downloads.ForecastSolar, "renewables", null, "2026-07-15T03:30", 0.0002)]
    [InlineData(Downloads.ForecastSolar, "renewables", null, "2026-07-15T21:59", 0)]
    [InlineData(Downloads.Ninja, "renewables", null, "2026-07-15T00:00", 0.001234)]
    [InlineData(Downloads.Ninja, "renewables", null, "2026-07-15T02:00", None)]
    [InlineData(Downloads.NinjaJson, "renewables", null, "2026-07-15T00:00", 0.003)]
    [InlineData(Downloads.Pvgis, "renewables", null, "2026-07-15T08:00", 0.0015)]
    [InlineData(Downloads.ElectricityMaps, "carbon", "lca", "2026-07-15T00:00", 150)]
    [InlineData(Downloads.ElectricityMapsJson, "carbon", null, "2026-07-15T00:00", 210)]
    [InlineData(Downloads.WattTime, "carbon", null, "2026-07-15T00:04", 453.59237)]
    [InlineData(Downloads.CarbonIntensity, "carbon", null, "2026-07-15T00:00", 120)]
    [InlineData(Downloads.EntsoeUnpublished, "prices", null, "2026-07-14T22:00", 14)]
    [InlineData(Downloads.EntsoeUnpublished, "prices", null, "2026-07-14T23:00", None)]
    [InlineData(Downloads.EntsoeGeneration, "renewables", "Wind Onshore", "2026-07-15T00:00", 25)]
    [InlineData(Downloads.EntsoeGeneration, "renewables", null, "2026-07-15T00:00", 25)]
    [InlineData(Downloads.SmardOlder, "renewables", null, "2026-07-15T10:15", 4600)]
    [InlineData("Date;Time of day;NORD[€/MWH]\nJul 15, 2026;12:00 AM;40.25", "prices", null, "2026-07-14T22:00", 40.25)]
    [InlineData("Datum;Anfang;Ende;Wind [MWh]\n15.07.2026;12:00;13:00;1.100", "renewables", null, "2026-07-15T10:00", 1100)]
    [InlineData(Downloads.SolcastWeather, "renewables", "power", "2026-07-15T10:00", 1.5)]
    [InlineData(Downloads.EnergyChartsPrices, "prices", null, "2026-07-15T00:59", 61.5)]
    [InlineData(Downloads.EnergyChartsPrices, "prices", null, "2026-07-15T01:15", 53)]
    [InlineData(Downloads.EnergyChartsPrices, "prices", null, "2026-07-15T01:30", None)]
    [InlineData(Downloads.EnergyChartsPower, "renewables", "wind", "2026-07-15T00:15", 710)]
    [InlineData(Downloads.EnergyChartsCarbon, "carbon", null, "2026-07-15T00:15", 320)]
    [InlineData(Downloads.EnergyChartsCsv, "prices", "Day Ahead", "2026-07-15T00:00", 61.5)]
    [InlineData(Downloads.EnergyChartsCsv, "renewables", "solar", "2026-07-15T01:00", 4)]
    [InlineData(Downloads.Awattar, "prices", null, "2026-07-15T00:59", 61.5)]
    [InlineData(Downloads.Octopus, "prices", "value_exc_vat", "2026-07-15T00:00", 120)]
    [InlineData(Downloads.Octopus, "prices", "inc", "2026-07-15T00:30", 84)]
    [InlineData(Downloads.Tibber, "prices", null, "2026-07-15T22:00", 290)]
    [InlineData(Downloads.EnergiData, "prices", "eur", "2026-07-15T01:00", 52)]
    [InlineData(Downloads.EnergiData, "prices", "eur", "2026-07-15T02:00", None)]
    [InlineData(Downloads.Pjm, "prices", "total_lmp_da", "2026-07-03T04:00", 33.5)]
    [InlineData(Downloads.Plain, "prices", null, "2026-07-15T00:00", 125)]
    public void Each_provider_is_recognised_and_converted(string text, string kind, string? column, string utc, double value) =>
        Assert.Equal(value, Read(Encoding.UTF8.GetBytes(text), kind, column).ValueAt(TestDay.Utc(utc)));

    [Theory]
    [InlineData(Downloads.ElectricityMaps, "carbon", null, ": 'Carbon Intensity gCO₂eq/kWh (direct)', 'Carbon")]
    [InlineData(Downloads.EntsoeWind, "renewables", "wind", "'wind' matches several series")]
    [InlineData(Downloads.EntsoeWind, "renewables", "solar", "'solar' matches no series")]
    [InlineData(Downloads.EntsoeWind, "renewables", "offshore", "has no values")]
    [InlineData(Downloads.Solcast, "prices", null, "holds no prices, but renewables")]
    [InlineData(Downloads.PvgisJson, "renewables", null, "in the unit 'W/m2', which cannot be converted to MW")]
    [InlineData("""{ "forecasts": [] }""", "renewables", null, "it holds no data")]
    [InlineData(
        "<Acknowledgement_MarketDocument><Reason><text>No match</text></Reason></Acknowledgement_MarketDocument>", "prices", null,
        "'No match'")]
    public void A_choice_or_a_conversion_is_never_guessed(string text, string kind, string? column, string cause) =>
        Assert.Contains(cause, Assert.Throws<InvalidInputException>(() => Read(Encoding.UTF8.GetBytes(text), kind, column)).Message);

    [Theory]
    [InlineData(Downloads.OpenMeteoCsv, "", "2026-01-15T14:00", 0.4)]
    [InlineData(Downloads.OpenMeteoCsv, ",column=instant", "2026-01-15T14:00", 0.35)]
    [InlineData(Downloads.OpenMeteoJson, "", "2026-07-15T10:00", 0.75)]
    [InlineData(Downloads.OpenMeteoJson, "", "2026-07-15T12:00", None)]
    [InlineData(Downloads.SolcastWeather, ",column=ghi", "2026-07-15T10:00", 0.45)]
    [InlineData(Downloads.PvgisTypicalYear, "", "2026-07-15T09:00", 0.65)]
    public void Irradiance_is_scaled_and_stands_in_the_step_that_it_is_the_mean_of(string text, string column, string utc, double mw) =>
        Assert.Equal(mw, TestFeed.Read(text, $"renewables,scale=0.001{column}").ValueAt(TestDay.Utc(utc)));

    [Theory]
    [InlineData(Downloads.EntsoeLoad, null)]
    [InlineData(Downloads.EntsoeGeneration, "consumption")]
    [InlineData("MTU (UTC),Actual Total Load [MW] - BZN|XX\n15.07.2026 00:00 - 15.07.2026 01:00,9000", null)]
    [InlineData("MTU (UTC),Hydro - Actual Consumption [MW]\n15.07.2026 00:00 - 15.07.2026 01:00,90", "hydro")]
    [InlineData("Datum von;Gesamt (Netzlast) [MWh];Pumpspeicher [MWh]\n15.07.2026 12:00;9.000,00;80,00", "pump")]
    [InlineData(Downloads.EnergyChartsPower, "load")]
    [InlineData(Downloads.EnergyChartsPower, "cross border")]
    [InlineData("INTERVALSTARTTIME_GMT,INTERVALENDTIME_GMT,LABEL,MW\n2026-07-15T07:00Z,2026-07-15T08:00Z,Demand Forecast,9000", "MW")]
    [InlineData("time,demand_mw\n2026-07-15T00:00,9000", null)]
    [InlineData("time,kind,mw\n2026-07-15T00:00,Demand Forecast,9000", null)]
    public void Load_is_never_taken_for_generation(string text, string? column)
    {
        var refusal = Assert.Throws<InvalidInputException>(() => Read(Encoding.UTF8.GetBytes(text), "renewables", column));
        Assert.Contains("is load, consumption or trade", refusal.Message);
    }

    [Fact]
    public void A_point_that_is_left_out_is_a_gap_unless_the_curve_type_says_otherwise()
    {
        var steps = Read(Encoding.UTF8.GetBytes(Downloads.EntsoeXml.Replace("A03", "A01", StringComparison.Ordinal)), "prices");
        Assert.Equal([10, 20, None, 40, None], steps.Values[..5]);
    }

    [Fact]
    public void A_currency_in_a_column_of_its_own_is_held_against_the_days()
    {
        var day = new TestDay(""" "currency": "EUR", """).With(
            "feeds/prices/S1.csv", "MTU (UTC),Day-ahead Price [Currency/MWh],Currency\n15.07.2026 00:00 - 16.07.2026 00:00,400,PLN");
        Assert.Contains(day.Warnings(), warning => warning.Cause.StartsWith("these prices are in PLN", StringComparison.Ordinal));
    }

    [Fact]
    public void A_headers_letter_case_does_not_matter() =>
        Assert.Equal(1.5, Read(Encoding.UTF8.GetBytes(Downloads.EntsoeCsv.ToLowerInvariant()), "prices").Values[0]);

    [Fact]
    public void No_entity_is_expanded()
    {
        using var folder = new TestDay().With("price.txt", "77").Save();
        var xml = Downloads.EntsoeXml
            .Replace("?>", $"""?><!DOCTYPE x [<!ENTITY p SYSTEM "{new Uri(folder["price.txt"])}">]>""", StringComparison.Ordinal)
            .Replace(">10<", ">&p;<", StringComparison.Ordinal);
        Assert.Contains(
            "undeclared entity", Assert.Throws<InvalidInputException>(() => Read(Encoding.UTF8.GetBytes(xml), "prices")).Message);
    }

    [Fact]
    public void A_day_takes_downloads_by_their_names()
    {
        var day = new TestDay()
            .With("prices.csv", TestDay.Hourly("time,S1,S2", _ => "1,2"))
            .With("feeds/prices/S1,column=day%20ahead,scale=0.5.xml", Downloads.EntsoeXml);
        Assert.Equal([10, 2], day.Read().Nodes.Select(node => node.PricePerMwh[1]));
        Assert.Contains("takes its place", Assert.Single(day.Warnings()).Cause);
        Assert.Contains("keep one of the two", day.With("feeds/prices/S1.xml", Downloads.EntsoeXml).Problem());
    }

    [Theory]
    [InlineData("feeds/price/S1.xml", Downloads.EntsoeXml, "did you mean 'prices'?")]
    [InlineData("feeds/prices/S9.xml", Downloads.EntsoeXml, "'S9' is not a node")]
    [InlineData("feeds/prices/S1,scale=x.xml", Downloads.EntsoeXml, "'scale=x' is not an option")]
    [InlineData("feeds/carbon/S1.csv", Downloads.ElectricityMaps, "with ',column=TEXT' in the file's name")]
    [InlineData("feeds/prices/S1.json", Downloads.NordPool, "it lacks 2026-07-15T01:00:00+00:00 to 2026-07-16T00:00:00+00:00")]
    public void A_download_that_cannot_be_used_is_named(string name, string text, string cause)
    {
        var problem = Assert.Single(new TestDay().With(name, text).Problems());
        Assert.Equal(name, problem.File);
        Assert.Contains(cause, problem.Cause);
    }

    private static StepSeries Read(byte[] bytes, string kind, string? column = null) =>
        TestFeed.Read(bytes, column is null ? kind : $"{kind},column={column}");
}
