using Wattpath.Core.Model;

namespace Wattpath.Files.Tests;

public class LimitsTests
{
    [Fact]
    public void A_file_that_is_too_large_is_refused_unread()
    {
        using var folder = new TestDay().Save();
        using (var file = File.Create(folder["prices.csv"]))
            file.SetLength(Limits.FileBytes + 1L);
        Assert.Equal(
            "prices.csv: the file is larger than 256 MB, which is the limit",
            Assert.Throws<InvalidInputException>(() => DayFolder.Read(folder.Path)).Message);
    }

    [Theory]
    [InlineData("tasks.json", "", "[", 100_000, "more than 32 levels of nesting")]
    [InlineData("feeds/prices/S1.xml", "", "<a>", 100_000, "more than 32 levels of nesting")]
    [InlineData("feeds/prices/S1.xml", "", "<a/>", 1_000_001, "more than 1,000,000 tags and attributes")]
    [InlineData("tasks.csv", TestDay.Header, ",", 20_000, "more than 16,384 columns")]
    [InlineData("tasks.csv", TestDay.Header, "\"\n\",", 300_000, "longer than 1,000,000 characters")]
    [InlineData("tasks.csv", TestDay.Header, "x\n", 5_000, "reading stopped here, after 200 problems")]
    [InlineData("outages.csv", "node,start,end\n", "S1,2026-07-15,2026-07-16\n", 10_001, "more than 10,000 outages")]
    public void Input_past_a_limit_is_refused_by_that_limit(string name, string start, string piece, int times, string cause) =>
        Assert.Contains(cause, new TestDay().With(name, start + string.Concat(Enumerable.Repeat(piece, times))).Problems()[^1].Cause);

    [Fact]
    public void A_workbook_cannot_unpack_without_bound()
    {
        var bomb = TestWorkbook.OfXml([.. Enumerable.Repeat(new string(' ', 1 << 19), 201)]);
        Assert.Contains("unpacks to more than 100 MB", new TestDay().With("tasks/a.xlsx", bomb).Problem());
        var large = TestWorkbook.OfXml([.. Enumerable.Repeat(new string(' ', 1 << 19), 90)]);
        var many = Enumerable.Range(0, 12).Aggregate(new TestDay(), (day, number) => day.With($"tasks/{number}.xlsx", large));
        Assert.Contains("more than 512 MB", many.Problem());
        var deep = TestWorkbook.OfXml([string.Concat(Enumerable.Repeat("<a>", 1000))]);
        Assert.Contains("more than 32 levels of nesting", new TestDay().With("tasks/a.xlsx", deep).Problem());
        var sparse = TestWorkbook.OfXml(["""<row r="900000"><c r="XFD900000"><v>1</v></c></row>"""]);
        Assert.Contains("more than 10,000,000 cells", new TestDay().With("tasks/a.xlsx", sparse).Problem());
    }

    [Fact]
    public void Too_many_nodes_are_refused() => Assert.Contains("more than 1,000 nodes", new TestDay(nodes: Nodes(1001)).Problem());

    [Fact]
    public void Too_many_periods_are_refused() => Assert.Contains(
        "46,080 periods times 1,000 nodes", new TestDay(""" "periodMinutes": 1, "lookAheadHours": 744, """, Nodes(1000)).Problem());

    [Fact]
    public void Candidates_are_counted_from_each_tasks_own_window()
    {
        Assert.Equal(300, Day(deadline: "2026-07-15T22:00").Read().Tasks.Count);
        Assert.Contains("432,000,000 candidates", Day(deadline: "2026-07-20T00:00").Problem());

        static TestDay Day(string deadline) => new TestDay(""" "periodMinutes": 1, """, Nodes(1000))
            .WithTasks([.. Enumerable.Range(0, 300).Select(id => $"{id},,2026-07-15T00:00,{deadline},0,1")]);
    }

    [Fact]
    public void Clusters_may_have_more_candidates_but_not_in_the_pipeline()
    {
        var day = new TestDay(""" "periodMinutes": 1, """, Nodes(1000, "slots"))
            .WithTasks([.. Enumerable.Range(0, 300).Select(id => $"{id},,2026-07-15T00:00,2026-07-20T00:00,0,1")]);

        Assert.Equal(300, day.Read().Tasks.Count);
        Assert.Contains(
            "the limit in the pipeline (`wattpath plan` takes more) is 400,000,000",
            Assert.Throws<InvalidInputException>(() => DayFolder.Read(day.Files, limits: SizeLimits.Pipeline)).Message);
    }

    [Fact]
    public void Tasks_are_counted_across_manifests()
    {
        var day = new TestDay().With("tasks/more.csv", $"{TestDay.Header}t2,S1,2026-07-15T06:00,2026-07-15T18:00,0,1");

        Assert.Equal(2, DayFolder.Read(day.Files, limits: SizeLimits.Local with { Tasks = 2 }).Day.Tasks.Count);
        Assert.Equal(
            "tasks/more.csv, row 2: there are more than 1 tasks, which is the limit",
            Assert.Throws<InvalidInputException>(() => DayFolder.Read(day.Files, limits: SizeLimits.Local with { Tasks = 1 })).Message);
    }

    private static string Nodes(int count, string size = "workPerHour") =>
        $"[{string.Join(',', Enumerable.Range(0, count).Select(id => $$"""{ "id": "n{{id}}", "{{size}}": 1, "peakPowerMw": 1 }"""))}]";
}
