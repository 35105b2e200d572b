using Wattpath.Core.Model;
using static Wattpath.Files.Tests.TestDay;

namespace Wattpath.Files.Tests.Days;

public class ClusterDayTests
{
    private const string Times = "2026-07-15T06:00,2026-07-15T18:00";
    private const string RunHeader = "task,node,start,finish\n";

    [Fact]
    public void A_cluster_does_a_slot_hour_for_each_slot_unless_it_says_otherwise()
    {
        var day = OfClusters().Read();

        Assert.Equal([(8, 8.0), (16, 40.0)], day.Nodes.Select(node => (node.Slots!.Value, node.WorkPerHour)));
        Assert.Equal(("", 0.0, 4, 10.0), day.Tasks.Select(task => (task.Source, task.DataGb, task.Slots, task.Work)).Single());
        Assert.Null(day.Runs);
        Assert.Empty(OfClusters().Warnings());
    }

    [Theory]
    [InlineData(""" "slots": 0 """, "must be more than 0")]
    [InlineData(""" "slots": 2.5 """, "2.5 is not a whole number")]
    [InlineData(""" "slots": "many" """, "'many' is not a number")]
    [InlineData(""" "slots": 4, "buffer": 3 """, "a node with slots has no buffer")]
    [InlineData(""" "workPerHour": 4 """, "this node has no slots, but the one in row 1 has")]
    public void A_bad_node_is_named(string settings, string cause)
    {
        var nodes = $$"""[{ "id": "S1", "slots": 8, "peakPowerMw": 1 },{{"\n"}}{ "id": "S2", {{settings}}, "peakPowerMw": 1 }]""";

        var problem = Assert.Single(OfClusters(nodes: nodes).Problems());

        Assert.Equal(("system.json", 2), (problem.File, problem.Row));
        Assert.Contains(cause, problem.Cause);
    }

    [Fact]
    public void Clusters_have_no_queue_order() => Assert.Contains("no queue order", OfClusters(""" "queueOrder": "planned", """).Problem());

    [Theory]
    [InlineData("hours", "2.5", 1, 2.5)]
    [InlineData("Slots,Hours (h)", "4,2.5", 4, 10)]
    [InlineData("slots,work", "4,10", 4, 10)]
    [InlineData("slots,work,hours", "4,,2.5", 4, 10)]
    [InlineData("slots,work,hours", ",10,", 1, 10)]
    [InlineData("slots,work,hours", "3,1,0.3333", 3, 1)]
    public void Work_is_given_or_is_hours_times_slots(string columns, string cells, int slots, double work)
    {
        var task = WithSize(columns, cells).Read().Tasks[0];

        Assert.Equal((slots, work), (task.Slots, task.Work));
    }

    [Theory]
    [InlineData("slots,hours", "0,1", 2, "must be more than 0")]
    [InlineData("slots,hours", "1.5,1", 2, "'1.5' is not a whole number")]
    [InlineData("slots,hours", "1e12,1", 2, "must be at most")]
    [InlineData("slots,hours", "2,", 2, "the cell is empty")]
    [InlineData("slots,hours", "2,01:30:00", 2, "is not a number")]
    [InlineData("slots,work,hours", "4,2.5,2.5", 2, "the work is 2.5, but hours times slots is 10")]
    [InlineData("slots,hours (min)", "2,90", 1, "must be given in hours")]
    [InlineData("slots", "2", 1, "the header lacks this column")]
    public void A_bad_size_is_named(string columns, string cells, int row, string cause)
    {
        var problem = Assert.Single(WithSize(columns, cells).Problems());

        Assert.Equal(("tasks.csv", row), (problem.File, problem.Row));
        Assert.Contains(cause, problem.Cause);
    }

    [Fact]
    public void A_json_manifest_has_slots_and_hours_too()
    {
        const string Json = """[{ "id": "a", "arrival": "2026-07-15T06:00", "deadline": "2026-07-16T06:00", "slots": 2, "hours": 3 }]""";

        var task = OfClusters().Without("tasks.csv").With("tasks.json", Json).Read().Tasks[0];

        Assert.Equal((2, 6), (task.Slots, task.Work));
    }

    [Fact]
    public void A_workbook_has_slots_and_hours_too()
    {
        var book = TestWorkbook.Of([["id", "arrival", "deadline", "slots", "hours"], ["a", "2026-07-15", "2026-07-16", 2.0, 1.25]]);

        var task = OfClusters().Without("tasks.csv").With("tasks.xlsx", book).Read().Tasks[0];

        Assert.Equal((2, 2.5), (task.Slots, task.Work));
    }

    [Fact]
    public void A_home_that_is_misspelt_is_warned_of() =>
        Assert.Contains("no home; did you mean 'S1'?", Assert.Single(WithSize("hours,source", "1,s1").Warnings()).Cause);

    [Fact]
    public void With_links_a_task_needs_its_source_and_its_data() =>
        Assert.Equal(["source", "data_gb"], OfClusters(Network).Problems().Select(problem => problem.Column));

    [Fact]
    public void Busy_slots_are_a_series_within_the_node()
    {
        var day = OfClusters().With("busy.csv", Hourly("time,S2", hour => $"{hour % 17}"));

        Assert.Equal([0, 16], day.Read().Nodes.Select(node => node.BusySlots[16]));
        Assert.Equal(
            "busy.csv, row 11, column S1: 9 slots are busy, but the node has only 8; the same goes for 14 later rows",
            day.With("busy.csv", Hourly("time,S1", hour => $"{hour}")).Problem());
    }

    [Fact]
    public void Runs_may_be_none_and_may_be_unfinished()
    {
        Assert.Empty(OfClusters().With("runs.csv", RunHeader).Read().Runs!);
        Assert.Equal(
            [new TaskRun("t1", "S2", Utc("2026-07-15T07:00"))],
            OfClusters().With("runs.csv", RunHeader + "t1,S2,2026-07-15T07:00,").Read().Runs!);
    }

    [Theory]
    [InlineData($"t9,S1,{Times}", 2, "'t9' is not one of the day's tasks")]
    [InlineData($"t1,S9,{Times}", 2, "'S9' is not a node")]
    [InlineData($"t1,S1,{Times}\nt1,S2,{Times}", 3, "already has a run in row 2")]
    [InlineData("t1,S1,2026-07-15T06:00,2026-07-15T05:00", 2, "finishes before it starts")]
    [InlineData("t1,S1,2026-07-15T06:00,Unknown", 2, "'Unknown'")]
    public void A_bad_run_is_named(string rows, int row, string cause)
    {
        var problem = Assert.Single(OfClusters().With("runs.csv", RunHeader + rows).Problems());

        Assert.Equal(("runs.csv", row), (problem.File, problem.Row));
        Assert.Contains(cause, problem.Cause);
    }

    [Fact]
    public void A_day_of_queues_ignores_what_is_meant_for_clusters()
    {
        using var folder = new TestDay().With("busy.csv", "\"junk").With("runs.csv", "").With("run.csv", "")
            .With("tasks.csv", $"id,source,arrival,deadline,data_gb,work,slots,hours\nt1,S1,{Times},1,10,x,y").Save();

        var (day, warnings) = DayFolder.Read(folder.Path);

        Assert.Equal((1, 10), (day.Tasks[0].Slots, day.Tasks[0].Work));
        Assert.Null(day.Runs);
        Assert.Equal(["slots", "hours"], warnings.Select(warning => warning.Column));
    }

    [Theory]
    [InlineData("hours", "0.024167")]
    [InlineData("work", "1")]
    public void A_day_that_is_written_reads_back(string column, string cell)
    {
        var day = WithSize($"slots,{column}", $"3,{cell}").With("busy.csv", Hourly("time,S2", hour => $"{hour % 5}"))
            .With("runs.csv", $"{RunHeader}t1,S1,{Times}").Read();
        using var folder = new TempFolder();

        DayFolder.Write(day, folder.Path);
        var read = DayFolder.Read(folder.Path).Day;

        Assert.Equal(day.Tasks.Select(task => (task.Slots, task.Work)), read.Tasks.Select(task => (task.Slots, task.Work)));
        Assert.Equal(day.Nodes.Select(node => (node.Slots, node.WorkPerHour)), read.Nodes.Select(node => (node.Slots, node.WorkPerHour)));
        Assert.Equal(ValuesOf(day.Nodes[1].BusySlots, day), ValuesOf(read.Nodes[1].BusySlots, read));
        Assert.Equal(day.Runs, read.Runs);
        Assert.EndsWith($",slots,{column}", File.ReadLines(folder["tasks.csv"]).First());
    }

    private static TestDay WithSize(string columns, string cells) =>
        OfClusters().With("tasks.csv", $"id,arrival,deadline,{columns}\nt1,{Times},{cells}");
}
