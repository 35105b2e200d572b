using NodaTime;
using Wattpath.Core.Model;
using Wattpath.Files.Days;
using Wattpath.Files.Feeds;
using Wattpath.Files.Histories;
using Wattpath.Files.Importers;
using static Wattpath.Files.Tests.TestDay;

namespace Wattpath.Files.Tests.Histories;

public class HistoryReaderTests
{
    private const string Tasks = """
        id,arrival,deadline,slots,hours,actual_hours
        late,2026-07-17T06:00,2026-07-18T06:00,4,2,3
        early,2026-07-15T23:59,2026-07-16T18:00,4,2,0.5
        unknown,2026-07-16T00:00,2026-07-16T18:00,4,2,
        """;

    private static readonly string Prices = Hourly("time,S1,S2", hour => $"{hour + 1},7", hours: 5 * 24);

    [Fact]
    public void A_history_has_its_tasks_in_order_their_real_run_times_and_what_really_happened()
    {
        var (history, options, _) = Read(History(""" "steering": { "caution": 2, "pricesKnownAt": "9:30" }, """)
            .With("renewables.csv", Hourly("time,S1,S2", _ => "0.1,0.2", 120))
            .With("Actual/Renewables.csv", Hourly("time,S1", _ => "0.3", 120)));

        Assert.Equal([("early", 0.25), ("unknown", 1), ("late", 1)], history.Forecast.Tasks.Select(task => task.Id).Zip(history.SharesRun));
        Assert.Equal(
            [0.1, 0.3, 0.2], [history.Forecast.Nodes[0].RenewableMw[99], .. history.ActualNodes.Select(node => node.RenewableMw[99])]);
        Assert.Equal((120, 2, new(9, 30), new(18, 0)), (history.Horizon.Periods, options.Caution, options.PricesAt, options.ForecastsAt));
    }

    [Fact]
    public void From_and_until_choose_tasks_by_the_local_day_of_their_arrival()
    {
        var history = Read(History(""" "timeZone": "Asia/Tokyo", """), new(2026, 7, 16), new(2026, 7, 17)).History;

        Assert.Equal(("unknown", new(2026, 7, 16)), (Assert.Single(history.Forecast.Tasks).Id, history.Horizon.Date));
    }

    [Theory]
    [InlineData("2026-07-16T05:00:00,30,7\n", "", "prices.csv, row 30", "hole from 2026-07-16T05:00")]
    [InlineData(":00,30,7", ":00,,7", "column S1", "hole in the series from 2026-07-16T05:00")]
    [InlineData("2026-07-15T00:00:00,1,7\n", "", "prices.csv", "--from 2026-07-16")]
    [InlineData("06:00,4,2,3", "06:00,17,2,3", "tasks.csv, row 2", "needs 17 slots, and the largest node that it may use has 16")]
    [InlineData("06:00,4,2,3", "06:00,4,2,-3", "tasks.csv, row 2, column actual_hours", "-3")]
    [InlineData("06:00,4,2,3", "06:00,4,999,999", "prices.csv", "--until 2026-07-17")]
    public void What_a_run_would_stumble_on_is_named_before_it(string good, string bad, string place, string cause)
    {
        var day = History().With("tasks.csv", Tasks.Replace(good, bad)).With("prices.csv", Prices.Replace(good, bad));

        var problem = Assert.Single(Assert.Throws<InvalidInputException>(() => Read(day)).Problems).ToString();

        Assert.Contains(place, problem, StringComparison.Ordinal);
        Assert.Contains(cause, problem, StringComparison.Ordinal);
    }

    [Fact]
    public void A_run_time_far_above_its_limit_gets_a_warning_and_a_task_that_other_work_never_leaves_room_for_an_error()
    {
        Assert.Contains(
            Read(History()).Warnings, warning => warning.Cause.Contains("'late' has actual_hours well", StringComparison.Ordinal));

        var busy = History().With("busy.csv", Hourly("time,S1,S2", _ => "5,13", 120));
        Assert.Contains("never leave that many", Assert.Throws<InvalidInputException>(() => Read(busy)).Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(Network, Clusters, "does not model transfers")]
    [InlineData(""" "grid": { "file": "grid.m" }, """, Clusters, "does not model a grid")]
    [InlineData("", Nodes, "needs clusters")]
    [InlineData(""" "steering": { "pricesKnownAt": "noon" }, """, Clusters, "not a time of day")]
    public void What_it_cannot_model_is_refused_by_name(string settings, string nodes, string cause) => Assert.Contains(
        Assert.Throws<InvalidInputException>(() => Read(OfClusters(settings, nodes))).Problems,
        problem => problem.ToString().Contains(cause, StringComparison.Ordinal));

    [Theory]
    [InlineData(16, true, false)]
    [InlineData(30, false, false)]
    [InlineData(16, false, true)]
    public void A_log_keeps_limits_and_real_run_times_if_asked_or_long_or_in_a_history(int lastDay, bool isAsked, bool isInHistory)
    {
        var day = isInHistory ? OfClusters().With("tasks.csv", Tasks) : OfClusters();
        using var folder = day.With("sun", Hourly("time,MW", _ => "0.25", 24 * 30)).With("log", $"""
            JobID|Partition|Submit|Elapsed|Timelimit|State|NCPUS
            1|S1|2026-07-15T01:00:00|00:30:00|02:00:00|COMPLETED|4
            2|S2|2026-07-{lastDay}T01:00:00|01:00:00|UNLIMITED|FAILED|2
            3|S1|2026-07-16T04:00:00|00:10:00|05:00:00|RUNNING|4
            """).Save();

        var report = TaskImport.Run(folder["log"], folder.Path, new() { Replace = true, IsHistory = isAsked });
        SeriesImport.Run(folder["sun"], folder.Path, new FeedRequest(SeriesKind.Renewables, "S1"), isActual: true);

        var history = HistoryReader.Read(folder.Path).History;
        Assert.Equal(
            [("1", 8, 26, 0.25), ("2", 2, 25, 1)],
            history.Forecast.Tasks.Zip(
                history.SharesRun, (task, share) => (task.Id, task.Work, (task.Deadline - task.Arrival).TotalHours, share)));
        Assert.Equal((0, 0.25), (history.Forecast.Nodes[0].RenewableMw[0], history.ActualNodes[0].RenewableMw[0]));
        Assert.Contains(
            report.Warnings, warning => warning.ToString().Contains("no time limit (Timelimit) for 1 job", StringComparison.Ordinal));
    }

    private static TestDay History(string settings = "") => OfClusters(settings).With("tasks.csv", Tasks).With("prices.csv", Prices);

    private static HistoryReading Read(TestDay day, LocalDate? from = null, LocalDate? until = null)
    {
        using var folder = day.Save();
        return HistoryReader.Read(folder.Path, from, until);
    }
}
