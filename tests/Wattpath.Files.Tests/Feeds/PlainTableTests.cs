using Wattpath.Core.Model;

namespace Wattpath.Files.Tests.Feeds;

/// <summary>Tables and JSON of no known provider. The day is in Berlin, two hours ahead of UTC.</summary>
public class PlainTableTests
{
    private const string Sites = """
        { "sites": [{ "site": "roof", "unit": "kW", "points": [{ "at": "2026-07-15T10:00Z", "output": { "mean": 500 } }] },
                    { "site": "field", "unit": "kW", "points": [{ "at": "2026-07-15T10:00Z", "output": { "mean": 900 } }] }] }
        """;

    private const string TwoTimes = "bid,delivery,price\n2026-07-14 09:00,2026-07-15 12:00,7\n2026-07-14 09:00,2026-07-15 13:00,8";

    [Theory]
    [InlineData("time (GMT+1),price\n2026-07-15 11:00,7", "prices")]
    [InlineData("time (UTC-05:30),price\n2026-07-15 04:30,7", "prices")]
    [InlineData("Date GMT+1,price\n2026-07-15 11:00,7", "prices")]
    [InlineData("Time zone: Europe/Lisbon\ntime,price\n2026-07-15 11:00,7", "prices")]
    [InlineData("# All times are in UTC\ntime,price\n2026-07-15 10:00,7", "prices")]
    [InlineData("timezone,GMT+1\ntime,price\n2026-07-15 11:00,7", "prices")]
    [InlineData("Prices (UTC)\n\ntime,price\n2026-07-15 10:00,7", "prices")]
    [InlineData("Day-ahead prices,GMT+1\ntime,price\n2026-07-15 11:00,7", "prices")]
    [InlineData("Prices in UTC\ntime,price\n2026-07-15 10:00,7", "prices")]
    [InlineData("time,price\nUTC,EUR/MWh\n2026-07-15 10:00,7\n2026-07-15 11:00,8", "prices")]
    [InlineData("""{ "meta": { "timezone": "UTC", "unit": "ct/kWh" }, "data": [{ "at": "2026-07-15 10:00", "p": 0.7 }] }""", "prices")]
    [InlineData("Converted from UTC\ntime,price\n2026-07-15 12:00,7", "prices")]
    [InlineData("Exported at 09:00 UTC\ntime,price\n2026-07-15 12:00,7", "prices")]
    [InlineData("Prices (Poland)\ntime,price\n2026-07-15 12:00,7", "prices")]
    [InlineData("time,timezone,price\n2026-07-15 06:00,America/New_York,7", "prices")]
    [InlineData("time (UTC),price\n2026-07-15 19:00,7", "prices,time-zone=Asia/Tokyo")]
    [InlineData("Country,Datetime (Local),Datetime (UTC),Price (EUR/MWhe)\nX,2026-07-15 13:00,2026-07-15 10:00,7", "prices")]
    [InlineData("date,time,price\n15.07.2026,12:00,7\n15.07.2026,13:00,8", "prices")]
    [InlineData("date,hour,price\n2026-07-15,12,7\n2026-07-15,13,8", "prices,time-column=date+hour")]
    [InlineData("interval_end,price\n2026-07-15 13:00,7\n2026-07-15 14:00,8", "prices")]
    [InlineData("time,price\n2026-07-15 13:00,7\n2026-07-15 14:00,8", "prices,time-marks=end")]
    [InlineData("from,to,price\n2026-07-15 12:00,2026-07-15 12:59,7", "prices")]
    [InlineData("time,price\n2026-07-15 12:00,7\n2026-07-15 12:00,\n2026-07-15 13:00,tba", "prices")]
    [InlineData("time,price\n2026-07-15 12:00,0.7", "prices,unit=ct/kWh")]
    [InlineData("time,load_mw\n2026-07-15 12:00,7", "renewables,column=load_mw")]
    [InlineData("time,load_factor\n2026-07-15 12:00,0.7", "renewables,scale=10")]
    [InlineData(TwoTimes, "prices,time-column=delivery")]
    [InlineData("""{ "rows": [[1784109600, 7], [1784113200, 8]] }""", "prices")]
    [InlineData("""{ "2026-07-15T10:00Z": 7, "2026-07-15T11:00Z": 8 }""", "prices")]
    [InlineData("""{ "at": ["2026-07-15T10:00Z", "2026-07-15T11:00Z"], "low": [1, 2], "high": [7, 8] }""", "prices,column=high")]
    [InlineData("{ \"at\": \"2026-07-15T10:00Z\", \"price\": 7 }\n{ \"at\": \"2026-07-15T11:00Z\", \"price\": 8 }", "prices")]
    public void Each_layout_gives_seven_from_ten_to_eleven_in_UTC(string text, string request)
    {
        var steps = TestFeed.Read(text, request);
        Assert.Equal([TestDay.Utc("2026-07-15T10:00"), TestDay.Utc("2026-07-15T11:00")], steps.Edges[..2]);
        Assert.Equal(7, steps.Values[0]);
    }

    [Theory]
    [InlineData(Downloads.Nyiso, "prices,column=LBMP,where=Name=south", "2026-07-03T05:00", 27.5)]
    [InlineData(Sites, "renewables,where=site=field,time-column=at,column=output.mean", "2026-07-15T10:00", 0.9)]
    [InlineData("time,price\n03/04/2026 02:00,7", "prices,date-order=mdy", "2026-03-04T01:00", 7)]
    [InlineData("time,price\n03/04/2026 02:00,7", "prices,date-order=dmy", "2026-04-03T00:00", 7)]
    public void Options_settle_what_the_file_does_not(string text, string request, string utc, double value) =>
        Assert.Equal(value, TestFeed.Read(text, request).ValueAt(TestDay.Utc(utc)));

    [Theory]
    [InlineData(Downloads.Nyiso, "prices", "choose one with ',where=Name=NORTH' in the file's name. That column has 'NORTH', 'SOUTH'")]
    [InlineData(Downloads.Nyiso, "prices,where=Name=WEST", "no row has 'WEST' here; the values are 'NORTH', 'SOUTH'")]
    [InlineData(Downloads.Nyiso, "prices,where=Nane=NORTH", "there is no column 'Nane'; did you mean 'Name'?")]
    [InlineData(Sites, "renewables", "where=site=roof")]
    [InlineData(TwoTimes, "prices", "several columns hold times, 'bid', 'delivery'")]
    [InlineData("time,price\n03/04/2026 02:00,7", "prices", "row 2, column time: '03/04/2026 02:00' could be 2026-04-03 or 2026-03-04")]
    [InlineData("date,hour,price\n2026-07-15,1,7\n2026-07-15,2,8", "prices,column=price", "time-column=DATE+hour")]
    [InlineData("date,hour,price\n2026-07-15,1,7\n2026-07-15,2,8", "prices,time-column=date+hour", "these hours are counted from 1")]
    [InlineData("time (Mars),price\n2026-07-15 12:00,7", "prices", "'Mars' is not a time zone")]
    [InlineData("time_pst,price\n2026-07-15 12:00,7", "prices", "'PST' is not a time zone; use a name such as")]
    [InlineData("time,centsPerKWh\n2026-07-15 12:00,7", "prices,unit=kW", "'kW' is not a unit for prices")]
    [InlineData("time,price\n2026-07-15 12:00,7\n2026-07-15 13:00,seven", "prices", "row 3, column price: 'seven' is not a number")]
    [InlineData("2026-07-15 12:00,7\n2026-07-15 13:00,8", "prices", "the table has no header")]
    [InlineData(Downloads.Smard, "renewables,time-zone=UTC", "the option time-zone does not apply to a file from SMARD")]
    public void What_is_not_settled_is_refused_with_its_remedy(string text, string request, string cause) =>
        Assert.Contains(cause, Assert.Throws<InvalidInputException>(() => TestFeed.Read(text, request)).Message);

    [Theory]
    [InlineData("time (GMT+1),S1")]
    [InlineData("Time zone: GMT+1\ntime,S1")]
    public void The_days_own_series_keep_to_a_stated_zone_too(string header) =>
        Assert.Equal(1, new TestDay().With("prices.csv", TestDay.Hourly(header, hour => $"{hour}", hours: 26)).Prices()[0]);

    [Theory]
    [InlineData("Time zone: Atlantis", "'Atlantis'")]
    [InlineData("Hours are Pacific Time", "'Pacific Time'")]
    [InlineData("Converted from UTC", "'UTC'")]
    public void A_zone_in_a_title_is_never_passed_over_in_silence(string title, string zone) => Assert.Contains(
        zone, Assert.Single(new TestDay().With("prices.csv", TestDay.Hourly($"{title}\ntime,S1,S2", _ => "1,2")).Warnings()).Cause);

    [Fact]
    public void An_offset_is_no_zone_for_a_day_and_its_opposite_is_not_suggested()
    {
        var problem = new TestDay(""" "timeZone": "GMT+1", """).Problem();
        Assert.Contains("'GMT+1' is an offset", problem);
        Assert.DoesNotContain("Etc/", problem);
    }
}
