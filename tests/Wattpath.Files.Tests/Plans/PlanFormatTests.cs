using System.Text;
using System.Text.Json.Nodes;
using NodaTime;
using Wattpath.Core.Model;
using Wattpath.Files.Plans;

namespace Wattpath.Files.Tests.Plans;

public class PlanFormatTests
{
    private static readonly Day Day = ExamplePlan.Day();

    [Fact]
    public void Every_field_of_a_plan_reads_back_as_it_was()
    {
        var plan = ExamplePlan.Full(Day);

        var read = PlanFolder.Read(PlanFolder.Render(Day, plan));

        Assert.Equal((plan.Horizon, plan.Summary), (read.Horizon, read.Summary));
        Assert.Equal(plan.Power, read.Power);
        Assert.Equal(plan.Speeds, read.Speeds);
        Assert.Equal(plan.Warnings, read.Warnings);
        Assert.Equal(plan.Placements.Select(Flat), read.Placements.Select(Flat));
        Assert.Equal(
            plan.Rejections.Select(r => (Flat(r.Task), r.Reason, r.Detail)),
            read.Rejections.Select(r => (Flat(r.Task), r.Reason, r.Detail)));
        Assert.Equal(
            plan.Incidents.Select(i => (Flat(i.Task), i.Node, i.Kind, i.Detail)),
            read.Incidents.Select(i => (Flat(i.Task), i.Node, i.Kind, i.Detail)));
        Assert.Equal(plan.Changes.Select(Flat), read.Changes.Select(Flat));
        Assert.Equal(plan.Flows.Select(Flat), read.Flows.Select(Flat));
        Assert.Equal(plan.Handover!.UnderWay.Select(Flat), read.Handover!.UnderWay.Select(Flat));
        Assert.Equal(plan.Handover.Waiting.Select(Flat), read.Handover.Waiting.Select(Flat));
        Assert.Empty(read.Handover.Settled);
    }

    [Fact]
    public void A_plan_of_clusters_reads_back_with_its_slots_and_its_saving()
    {
        var plan = ExamplePlan.OfClusters(Day);

        var files = PlanFolder.Render(Day, plan);
        var read = PlanFolder.Read(files);

        Assert.Equal(plan.Summary, read.Summary);
        Assert.Equal(plan.Power, read.Power);
        Assert.Equal(plan.TailPricePerMwh, read.TailPricePerMwh);
        Assert.Equal(Placements(plan).Select(Flat), Placements(read).Select(Flat));
        ComputeTask[] others = [read.Rejections[0].Task, read.Incidents[0].Task, read.Handover!.Waiting[0], read.Handover.Settled[0]];
        Assert.All(Placements(read).Select(p => p.Task).Concat(others), task => Assert.Equal(("", 8), (task.Source, task.Slots)));
        Assert.EndsWith(",8\n", files.Text("nodes/S1.csv"));

        static Placement[] Placements(Plan plan) => [plan.Placements[0], plan.Started[0], plan.Handover!.UnderWay[0]];
    }

    [Fact]
    public void A_plan_of_queues_says_nothing_of_clusters() => Assert.All(
        PlanFolder.Render(Day, ExamplePlan.Full(Day)).Where(file => file.Key != "report.html"),
        file => Assert.DoesNotMatch("slots|tailCost|tailPrice|saving", Encoding.UTF8.GetString(file.Value.Span)));

    [Fact]
    public void A_first_plan_without_a_grid_has_only_the_files_that_it_needs() => Assert.Equal(
        ["plan.json", "dispatch.csv", "rejected.csv", "power.csv", "nodes/S1.csv"],
        Rendered().Keys.Where(name => name != "report.html"));

    [Fact]
    public void The_repeated_hour_has_its_two_offsets_and_zero_has_no_sign()
    {
        var files = Rendered();

        Assert.Contains("\n2025-10-26T02:00:00+02:00,S1,2,1.5,0.5,0,4,0\n", files.Text("power.csv"));
        Assert.Contains("\n2025-10-26T02:00:00+01:00,S1,2,1.5,0.5,0,6,0\n", files.Text("power.csv"));
        Assert.Contains("\"baseCost\": 0,", files.Text("plan.json"));
    }

    [Theory]
    [InlineData("Europe/Berlin")]
    [InlineData("America/St_Johns")]
    [InlineData("UTC")]
    public void Times_are_written_as_the_horizon_spells_them_and_read_back(string zone)
    {
        var horizon = new Horizon(ExamplePlan.Horizon.Date, DateTimeZoneProviders.Tzdb[zone]);
        var stamps = new Stamps(horizon);

        Assert.All(Enumerable.Range(-500, 3000).Select(step => horizon.Start + Duration.FromSeconds(step * 599.9)), time =>
        {
            Assert.Equal(horizon.Stamp(time), stamps.Of(time));
            Assert.InRange((DayFolder.ParseTime(stamps.Of(time), DateTimeZone.Utc) - time).TotalSeconds, -0.5, 0.5);
        });
    }

    [Fact]
    public void Free_text_is_not_a_formula() => Assert.Contains(",deadline,'=5 min late,", Rendered().Text("rejected.csv"));

    [Fact]
    public void Node_files_stay_in_their_folder_and_apart_on_every_system()
    {
        var day = ExamplePlan.Day("S1", "s1", "../x", "..\\x", "CON", "com1", "a.", new string('n', 300), new string('n', 301), "Zürich");

        var files = PlanFolder.Render(day, ExamplePlan.Plain(day));

        var names = files.Keys.Where(name => name.StartsWith("nodes/", StringComparison.Ordinal)).ToList();
        Assert.Equal(day.Nodes.Count, names.Distinct(StringComparer.OrdinalIgnoreCase).Count());
        Assert.All(names.Except(["nodes/S1.csv"]), name => Assert.Matches(@"^nodes/\w{1,40}~[0-9a-f]{16}\.csv$", name));
        Assert.Contains((string?)JsonNode.Parse(files.Text("plan.json"))!["nodeFiles"]!["../x"], names);
    }

    [Fact]
    public void Another_tools_plan_takes_its_periods_and_rejected_tasks_from_the_day()
    {
        var files = Rendered();
        var json = JsonNode.Parse(files.Text("plan.json"))!.AsObject();
        foreach (var name in "timeZone periodMinutes lookAheadHours currency generationCost late lost now warnings".Split(' '))
            json.Remove(name);
        files["plan.json"] = Encoding.UTF8.GetBytes(json.ToJsonString());
        files["rejected.csv"] = "task,reason,detail\na,capacity,\n"u8.ToArray();

        var plan = PlanFolder.Read(files, Day);

        Assert.Equal(Day.Horizon, plan.Horizon);
        Assert.Same(Day.Tasks[0], plan.Rejections[0].Task);
        Assert.Contains("timeZone is missing", Assert.Throws<InvalidInputException>(() => PlanFolder.Read(files)).Message);
    }

    [Fact]
    public void A_table_that_a_spreadsheet_saved_again_reads_the_same()
    {
        var files = Rendered();
        var original = PlanFolder.Read(files);
        foreach (var name in new[] { "dispatch.csv", "power.csv" })
        {
            var european = files.Text(name).Replace(',', ';').Replace('.', ',').Replace("\n", "\r\n", StringComparison.Ordinal);
            files[name] = Encoding.Unicode.GetBytes("\ufeff" + european);
        }

        var read = PlanFolder.Read(files);

        Assert.Equal(original.Placements.Select(Flat), read.Placements.Select(Flat));
        Assert.Equal(original.Power, read.Power);
    }

    [Theory]
    [InlineData("plan.json", "\"formatVersion\": 1", "\"formatVersion\": 2", null, "newer than this Wattpath")]
    [InlineData("plan.json", "\"time\"", "\"often\"", 7, "none, time, space, both")]
    [InlineData("plan.json", "\"periodMinutes\": 30", "\"periodMinutes\": 7", null, "periodMinutes")]
    [InlineData("plan.json", "\"flex\":", "flex:", 7, "not valid JSON")]
    [InlineData("dispatch.csv", "0.125", "lots", 2, "lots")]
    [InlineData("dispatch.csv", "enqueue", "queued", 1, "enqueue")]
    [InlineData("power.csv", "T00:30:00+02:00", "T00:31:00+02:00", 3, "start of one of the plan's periods")]
    [InlineData("rejected.csv", ",deadline,'", ",boredom,'", 2, "unreachable, deadline")]
    public void Bad_content_is_named_with_its_file_and_row(string file, string from, string to, int? row, string cause)
    {
        var files = Rendered();
        files[file] = Encoding.UTF8.GetBytes(files.Text(file).Replace(from, to, StringComparison.Ordinal));

        var problem = Assert.Single(Assert.Throws<InvalidInputException>(() => PlanFolder.Read(files)).Problems);

        Assert.Equal((file, row), (problem.File, problem.Row));
        Assert.Contains(cause, problem.ToString());
    }

    [Theory]
    [InlineData("dispatch.csv")]
    [InlineData("rejected.csv")]
    [InlineData("incidents.csv")]
    [InlineData("grid/lines.csv")]
    [InlineData("handover/waiting.csv")]
    public void A_missing_table_is_not_read_as_an_empty_one(string file)
    {
        var files = PlanFolder.Render(Day, ExamplePlan.Full(Day));
        files.Remove(file);

        Assert.Equal(file, Assert.Single(Assert.Throws<InvalidInputException>(() => PlanFolder.Read(files)).Problems).File);
    }

    private static OrderedDictionary<string, ReadOnlyMemory<byte>> Rendered() => PlanFolder.Render(Day, ExamplePlan.Plain(Day));

    // Records compare their lists by reference, so these spell the lists out.
    private static object Flat(ComputeTask task) =>
        (task with { AllowedNodes = Array.Empty<string>() }, string.Join('|', task.AllowedNodes));

    private static object Flat(Placement p) => (p with { Task = null!, Path = null! }, Flat(p.Task), string.Join('>', p.Path));

    private static object Flat(Change c) => (c.Task, c.Kind, c.Forced, Flat(c.Before), Flat(c.After));

    private static object Flat(Assignment? way) => (way?.Node, way?.Forward, string.Join('>', way?.Path ?? []));

    private static object Flat(GridFlow flow) => (flow.Period, flow.Buses.Single(), flow.Generators.Single(), flow.Lines.Single());
}
