using NodaTime;
using Wattpath.Core.Model;
using Wattpath.Core.Planning;
using static Wattpath.Core.Tests.Days;

namespace Wattpath.Core.Tests.Planning;

/// <summary>Plain days beside the reference cases: unround numbers, short periods, nearly full nodes.</summary>
public class OrdinaryDayTests
{
    [Theory]
    [InlineData(100.1, 60, null)]
    [InlineData(100, 5, null)]
    [InlineData(100, 60, 13 + 10 / 60.0)]
    public void The_second_bound_ends_whatever_the_speeds_periods_and_outages(double speed, int minutes, double? outFrom)
    {
        var day = Plain(tasks: 70, nodes: 2, speed, minutes);
        if (outFrom is { } hours)
            day = day with { Nodes = [day.Nodes[0] with { Outages = [new(At(hours), At(20), 0)] }, day.Nodes[1]] };
        var stages = new List<string>();
        var plan = day.Plan(new() { WorkLimit = 0.5, BeforeStage = stages.Add });
        Assert.Contains(Stages.SecondBound, stages);
        Assert.Equal(70, plan.Summary.Planned);
        Assert.InRange(plan.Summary.Gap!.Value, 0, 0.06);
    }

    [Fact]
    public void A_grid_that_no_node_is_on_adds_its_cost_and_a_warning()
    {
        var day = Plain(tasks: 70, nodes: 2, 100, 60);
        var plan = (day with { Grid = new([new(1, 3, 0, true)], [new(1, 1, 0, 9, CostCurve.Quadratic(0, 10, 0))], []) }).Plan();
        Assert.Equal((70, 24 * 3 * 10), (plan.Summary.Planned, Math.Round(plan.Summary.BaseCost, 6)));
        Assert.StartsWith("no node is on the grid", Assert.Single(plan.Warnings), StringComparison.Ordinal);
    }

    [Fact]
    public void A_proof_that_fails_leaves_the_gap_that_a_day_too_large_for_one_gets()
    {
        double Gap(int tasks) => Plain(tasks, nodes: 4, 100, 15).Plan(new() { WorkLimit = 1 }).Summary.Gap!.Value;
        Assert.InRange(Gap(64), 1e-4, 1.5 * Gap(65));
    }

    [Fact]
    public void Days_built_round_a_full_plan_lose_at_most_one_task_in_400()
    {
        Day[] days = [.. Enumerable.Range(1, 8).Select(seed => FullDay.Make(seed, nodes: 2 + seed / 2, tasksPerNode: 25))];
        var lost = days.AsParallel().Sum(day => day.Plan(new() { WorkLimit = 4, Gap = 1, Threads = 1 }).Summary.Rejected);
        Assert.InRange(lost, 0, days.Sum(day => day.Tasks.Count) / 400);
    }

    [Fact]
    public void A_task_is_said_not_to_fit_only_where_that_is_proven()
    {
        Plan Crowded(int tasks) =>
            Of([Site()], [.. Enumerable.Range(0, tasks).Select(i => Job($"t{i}", 0, 1, 0.6 + i / 1000.0))]).Plan(new() { WorkLimit = 0.3 });
        Assert.EndsWith("no plan holds more tasks than this one", Crowded(3).Rejections[0].Detail, StringComparison.Ordinal);
        Assert.All(Crowded(99).Rejections, task => Assert.Contains("no room was found", task.Detail, StringComparison.Ordinal));
    }

    /// <summary>Nodes at half load, prices that change each hour, and seven hours for each task.</summary>
    internal static Day Plain(int tasks, int nodes, double speed, int minutes)
    {
        var (random, horizon) = (new Random(1), new Horizon(Date, DateTimeZone.Utc, minutes));
        Series Prices() =>
            Series.PerPeriod(Enumerable.Range(0, 24).SelectMany(_ => Enumerable.Repeat(random.Next(20, 120) + 0.37, 60 / minutes)));
        Node[] sites = [.. Enumerable.Range(0, nodes).Select(m => new Node($"S{m}", speed, 2) { PricePerMwh = Prices() })];
        ComputeTask Task(int i, double arrival) => Job($"t{i}", arrival, arrival + 7, (0.2 + random.NextDouble()) * 1200 * nodes / tasks);
        return new(horizon, sites, [.. Enumerable.Range(0, tasks).Select(i => Task(i, random.Next(16 * 60) / 60.0))], 1);
    }
}
