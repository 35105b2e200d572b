namespace Wattpath.Files.Tests.Feeds;

/// <summary>Small downloads in each provider's layout, with made-up values.</summary>
internal static class Downloads
{
    public const string EntsoeCsv = """
        "MTU (CET/CEST)","Day-ahead Price [EUR/MWh]","Currency","BZN|XX"
        "25.10.2026 01:00 - 25.10.2026 02:00","1.5","EUR"
        "25.10.2026 02:00 - 25.10.2026 03:00","2.5","EUR"
        "25.10.2026 02:00 - 25.10.2026 03:00","3.5","EUR"
        """;

    public const string EntsoeNewCsv = """
        "MTU (CET/CEST)","Area","Sequence","Day-ahead Price (EUR/MWh)","Intraday Period (CET/CEST)","Intraday Price (EUR/MWh)"
        "03/04/2026 02:00:00 - 03/04/2026 02:15:00","BZN|XX","Sequence 1","11","",""
        "03/04/2026 02:00:00 - 03/04/2026 02:15:00","BZN|XX","Sequence 2","99","",""
        "25/10/2026 02:00:00 (CET) - 25/10/2026 02:15:00 (CET)","BZN|XX","Sequence 1","12","",""
        """;

    public const string EntsoeWind = """
        MTU (UTC),Generation - Wind Offshore [MW] Day Ahead/ BZN|XX,Generation - Wind Onshore [MW] Day Ahead/ BZN|XX,Generation - Wind Onshore [MW] Current / BZN|XX
        15.07.2026 00:00 - 15.07.2026 01:00,n/e,7,8
        """;

    public const string EntsoeXml = """
        <?xml version="1.0" encoding="utf-8"?>
        <Publication_MarketDocument xmlns="urn:example"><TimeSeries>
          <currency_Unit.name>EUR</currency_Unit.name><price_Measure_Unit.name>MWH</price_Measure_Unit.name><curveType>A03</curveType>
          <Period><timeInterval><start>2026-07-15T00:00Z</start><end>2026-07-16T00:00Z</end></timeInterval><resolution>PT60M</resolution>
            <Point><position>1</position><price.amount>10</price.amount></Point>
            <Point><position>2</position><price.amount>20</price.amount></Point>
            <Point><position>4</position><price.amount>40</price.amount></Point>
        </Period></TimeSeries></Publication_MarketDocument>
        """;

    public const string Smard = """
        Datum von;Datum bis;Photovoltaik und Wind [MWh] Originalauflösungen;Photovoltaik [MWh] Originalauflösungen
        15.07.2026 12:00;15.07.2026 12:15;9.000,00;1.000,25
        15.07.2026 12:15;15.07.2026 12:30;9.000,00;-
        """;

    public const string SmardEnglish = """
        Start date;End date;Belgium [€/MWh] Original resolutions
        Jul 15, 2026 1:00 PM;Jul 15, 2026 2:00 PM;1,050.25
        """;

    public const string NordPool = """
        [{ "deliveryArea": "X1", "unit": "EUR/MWh", "blockPrices": [{ "blockStart": "2026-07-15T00:00:00Z", "averagePrice": 9 }],
           "prices": [{ "price": -4.5, "deliveryStart": "2026-07-15T00:00:00Z", "deliveryEnd": "2026-07-15T01:00:00Z" }] }]
        """;

    public const string NordPoolPortal = """
        { "currency": "NOK", "multiAreaEntries": [
          { "deliveryStart": "2026-07-15T00:00:00Z", "deliveryEnd": "2026-07-15T00:15:00Z", "entryPerArea": { "X1": 1, "X2": 2 } }] }
        """;

    public const string Caiso = """
        INTERVALSTARTTIME_GMT,INTERVALENDTIME_GMT,TRADING_HUB,RENEWABLE_TYPE,MW,MARKET_RUN_ID
        2026-07-15T19:00:00-00:00,2026-07-15T20:00:00-00:00,HUB1,Solar,5,DAM
        2026-07-15T18:00:00-00:00,2026-07-15T19:00:00-00:00,HUB1,Wind,6,DAM
        2026-07-15T18:00:00-00:00,2026-07-15T19:00:00-00:00,HUB1,Solar,-0.5,DAM
        """;

    public const string CaisoPrices = """
        INTERVALSTARTTIME_GMT,INTERVALENDTIME_GMT,NODE,LMP_TYPE,MW
        2026-07-15T18:00:00-00:00,2026-07-15T19:00:00-00:00,HUB1,MCC,2
        2026-07-15T18:00:00-00:00,2026-07-15T19:00:00-00:00,HUB1,LMP,31
        """;

    public const string Solcast = """
        { "forecasts": [{ "pv_estimate": 11.1, "pv_estimate10": 5, "pv_estimate90": 20,
                          "period_end": "2026-07-15T05:00:00.0000000Z", "period": "PT30M" }] }
        """;

    public const string SolcastCsv = "PvEstimate,PvEstimate10,PeriodEnd,Period\n11.1,5,2026-07-15T05:00:00Z,PT30M";

    public const string ForecastSolar = """
        { "result": {
            "watts": { "2026-07-15 05:30:00": 0, "2026-07-15 06:00:00": 400, "2026-07-15 07:00:00": 0 },
            "watt_hours_period": { "2026-07-15 05:30:00": 0, "2026-07-15 06:00:00": 100, "2026-07-15 07:00:00": 200 } },
          "message": { "info": { "timezone": "Europe/Berlin" } } }
        """;

    public const string Ninja = """
        # Renewables.ninja Wind power (Point API)
        # Units: time in UTC, local_time in Europe/Berlin, electricity in kW
        # {"units": {"time": "UTC", "local_time": "Europe/Berlin", "electricity": "kW"}}
        time,local_time,electricity
        2026-07-15 00:00,2026-07-15 02:00,1.234
        2026-07-15 01:00,2026-07-15 03:00,2
        2026-07-15 03:00,2026-07-15 05:00,4
        """;

    public const string NinjaJson =
        """{ "data": { "1784073600000": { "electricity": 3 } }, "metadata": { "units": { "electricity": "kW" } } }""";

    public const string Pvgis =
        "Elevation (m):\t10\n\ntime,P,G(i),T2m\n20260715:0810,1500,300,20\n\nP: PV system power (W)\n\nPVGIS (c) European Union, 2026";

    public const string PvgisJson = """{ "outputs": { "hourly": [{ "time": "20260715:0810", "G(i)": 300, "T2m": 20 }] } }""";

    public const string ElectricityMaps = """
        Datetime (UTC),Zone Id,Carbon Intensity gCO₂eq/kWh (direct),Carbon Intensity gCO₂eq/kWh (LCA),Renewable Percentage
        2026-07-15 00:00:00,XX,100,150,50
        """;

    public const string ElectricityMapsJson = """
        { "forecast": [{ "carbonIntensity": 210, "datetime": "2026-07-15T00:00:00.000Z", "updatedAt": "2026-07-01T00:00:00.000Z" }] }
        """;

    public const string WattTime = """
        { "data": [{ "point_time": "2026-07-15T00:00:00+00:00", "value": 1000 }, { "point_time": "2026-07-15T00:05:00+00:00", "value": 0 }],
          "meta": { "units": "lbs_co2_per_mwh" } }
        """;

    public const string CarbonIntensity = """
        { "data": [{ "from": "2026-07-15T00:00Z", "to": "2026-07-15T00:30Z", "intensity": { "forecast": 120, "actual": null } }] }
        """;

    public const string EntsoeUnpublished = """
        "MTU (CET/CEST)","Area","Sequence","Day-ahead Price (EUR/MWh)"
        "15/07/2026 00:00:00 - 15/07/2026 01:00:00","BZN|XX","Sequence Sequence 2","99"
        "15/07/2026 00:00:00 - 15/07/2026 01:00:00","BZN|XX","Sequence Sequence 1","14"
        "15/07/2026 01:00:00 - 15/07/2026 02:00:00","BZN|XX","","-"
        "15/07/2026 02:00:00 - 15/07/2026 03:00:00","BZN|XX","n/e",""
        """;

    public const string EntsoeGeneration = $"""
        <GL_MarketDocument><type>A75</type>
          <TimeSeries><outBiddingZone_Domain.mRID>XX</outBiddingZone_Domain.mRID>{WindUpToQuantity}0.3{AfterQuantity}
          <TimeSeries><inBiddingZone_Domain.mRID>XX</inBiddingZone_Domain.mRID>{WindUpToQuantity}25{AfterQuantity}
        </GL_MarketDocument>
        """;

    public const string EntsoeLoad = $"""
        <GL_MarketDocument><type>A65</type>
          <TimeSeries><outBiddingZone_Domain.mRID>XX</outBiddingZone_Domain.mRID>{UpToQuantity}9000{AfterQuantity}
        </GL_MarketDocument>
        """;

    public const string SmardOlder = """
        Date;Time of day;Photovoltaics[MWh]
        Jul 15, 2026;12:00 PM;1,100
        Jul 15, 2026;12:15 PM;1,150
        """;

    public const string SolcastWeather = """
        air_temp,ghi,period_end,period,power,power_p10
        20,450,2026-07-15 10:30:00,PT30M,1.5,1
        """;

    public const string PvgisTypicalYear = """{ "outputs": { "tmy_hourly": [{ "time(UTC)": "20260715:0900", "G(h)": 650, "RH": 60 }] } }""";

    public const string EnergyChartsPrices =
        """{ "unix_seconds": [1784073600, 1784077200, 1784078100, 1784079000], "price": [61.5, 52, 53, null], "unit": "EUR / MWh" }""";

    public const string EnergyChartsPower = """
        { "unix_seconds": [1784073600, 1784074500], "production_types": [
          { "name": "Wind onshore", "data": [700, 710] }, { "name": "Residual load", "data": [9000, 9100] },
          { "name": "Cross border electricity trading", "data": [50, 60] }, { "name": "Renewable share of generation", "data": [40, 41] }] }
        """;

    public const string EnergyChartsCarbon =
        """{ "unix_seconds": [1784073600, 1784074500], "co2eq": [310, null], "co2eq_forecast": [null, 320] }""";

    public const string EnergyChartsCsv = """
        Date (GMT+2),Solar,Day Ahead Auction,CO2 Emission Allowances
        ,Power (MW),"Price (EUR/MWh, EUR/tCO2)","Price (EUR/MWh, EUR/tCO2)"
        2026-07-15T02:00+02:00,3,61.5,70
        2026-07-15T03:00+02:00,4,52,70
        """;

    public const string Awattar = """
        { "data": [{ "start_timestamp": 1784073600000, "end_timestamp": 1784077200000, "marketprice": 61.5, "unit": "Eur/MWh" }] }
        """;

    public const string Octopus = """
        { "count": 2, "results": [
          { "value_exc_vat": 8, "value_inc_vat": 8.4, "valid_from": "2026-07-15T00:30:00Z", "valid_to": "2026-07-15T01:00:00Z" },
          { "value_exc_vat": 12, "value_inc_vat": 12.6, "valid_from": "2026-07-15T00:00:00Z", "valid_to": "2026-07-15T00:30:00Z" }] }
        """;

    public const string Tibber = """
        { "data": { "viewer": { "homes": [{ "currentSubscription": { "priceInfo": {
          "today": [{ "total": 0.31, "tax": 0.2, "startsAt": "2026-07-15T23:00:00.000+02:00" }],
          "tomorrow": [{ "total": 0.29, "tax": 0.2, "startsAt": "2026-07-16T00:00:00.000+02:00" }] } } }] } } }
        """;

    public const string EnergiData = """
        HourUTC;HourDK;PriceArea;SpotPriceDKK;SpotPriceEUR
        2026-07-15 00:00;2026-07-15 02:00;DK1;458,80;61,50
        2026-07-15 01:00;2026-07-15 03:00;DK1;387,90;52,00
        2026-07-15 04:00;2026-07-15 06:00;DK1;373,00;50,00
        """;

    public const string Pjm = """
        datetime_beginning_utc,datetime_beginning_ept,pnode_name,total_lmp_da
        7/3/2026 4:00:00 AM,7/3/2026 12:00:00 AM,HUB,33.5
        """;

    public const string Nyiso = """
        "Time Stamp","Name","PTID","LBMP ($/MWHr)","Marginal Cost Losses ($/MWHr)"
        "07/03/2026 00:00","NORTH",1,31.5,1
        "07/03/2026 00:00","SOUTH",2,28.5,1
        "07/03/2026 01:00","NORTH",1,30.5,1
        "07/03/2026 01:00","SOUTH",2,27.5,1
        """;

    public const string OpenMeteoCsv = """
        latitude,longitude,elevation,utc_offset_seconds,timezone,timezone_abbreviation
        40.7,-74.0,32.0,-14400,America/New_York,GMT-4

        time,wind_speed_100m (km/h),shortwave_radiation (W/m²),shortwave_radiation_instant (W/m²)
        2026-01-15T10:00,10,300,350
        2026-01-15T11:00,20,400,450
        """;

    public const string OpenMeteoJson = """
        { "utc_offset_seconds": 0, "hourly_units": { "time": "iso8601", "shortwave_radiation": "W/m²" },
          "hourly": { "time": ["2026-07-15T11:00", "2026-07-15T12:00", "2026-07-15T13:00"], "shortwave_radiation": [750, 650, null] } }
        """;

    public const string Plain = "timestamp;price_ct_per_kwh\n15.07.2026 02:00;12,5";

    private const string WindUpToQuantity = $"<MktPSRType><psrType>B19</psrType></MktPSRType>{UpToQuantity}";

    private const string UpToQuantity = """
        <quantity_Measure_Unit.name>MAW</quantity_Measure_Unit.name>
        <Period><timeInterval><start>2026-07-15T00:00Z</start><end>2026-07-15T01:00Z</end></timeInterval><resolution>PT60M</resolution>
        <Point><position>1</position><quantity>
        """;

    private const string AfterQuantity = "</quantity></Point></Period></TimeSeries>";
}
