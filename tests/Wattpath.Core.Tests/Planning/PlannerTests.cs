using NodaTime;
using Wattpath.Core.Model;
using Wattpath.Core.Planning;
using Wattpath.Core.Planning.Explaining;
using Wattpath.Core.Synthetic;
using static Wattpath.Core.Tests.Days;

namespace Wattpath.Core.Tests.Planning;

public class PlannerTests
{
    private static readonly Grid WeakGrid = new(
        [new(1), new(2)],
        [new(1, 1, 0, 9, CostCurve.Quadratic(0, 10, 0))],
        [new(1, 1, 2, 100) { RatingMw = 0.5 }]);

    [Fact]
    public void Each_task_that_does_not_fit_gets_its_reason_and_the_rest_are_planned()
    {
        var day = Of(
            [Site("S1"), Site("S2") with { WorkPerHour = 2 }, Site("far"), Site("weak") with { Bus = 2 }],
            Job("fits", 0, 1, 2, source: "S2"),
            Job("crowded", 0, 1, 1.9, source: "S2"),
            Job("late", 5, 6 - 5.0 / 60, 2, source: "S2"),
            Job("long", 20, 40, 10),
            Job("cut off", 0, 9, 1) with { AllowedNodes = ["far"] },
            Job("hungry", 0, 9, 1, source: "weak")) with
        {
            Routers = [new("A")],
            Links = [new("1", "A", "S1", Series.Constant(100)), new("2", "A", "S2", Series.Constant(100), 1)],
            Grid = WeakGrid,
        };
        var plan = day.Plan();

        Assert.Equal(PlanStatus.Partial, plan.Summary.Status);
        Assert.Equal("crowded", Assert.Single(plan.Placements).Task.Id);
        Assert.Equal(
            [
                ("cut off", RejectionReason.Unreachable),
                ("fits", RejectionReason.Capacity),
                ("hungry", RejectionReason.Grid),
                ("late", RejectionReason.Deadline),
                ("long", RejectionReason.Horizon),
            ],
            plan.Rejections.Select(rejection => (rejection.Task.Id, rejection.Reason))
                .OrderBy(rejection => rejection.Id, StringComparer.Ordinal));
        Assert.Equal("5 min late on the fastest node, S2", plan.Rejections.Single(rejection => rejection.Task.Id == "late").Detail);
    }

    [Fact]
    public void No_saving_pays_for_a_rejected_task() =>
        Assert.Equal(1e9 + 1, Of([Site("S1", 1e9)], Job("a", 0, 1, 1)).Plan().Summary.Objective, 1e-3);

    [Theory]
    [InlineData(3, 29, 23)]
    [InlineData(10, 25, 25)]
    public void A_day_on_which_the_clocks_change_has_all_its_hours(int month, int day, int hours)
    {
        var horizon = new Horizon(new(2026, month, day), DateTimeZoneProviders.Tzdb["Europe/Berlin"], 15, lookAheadHours: 0.3);
        var plan = new Day(horizon, [new("S1", 1, 2) { IdlePowerMw = 1, PricePerMwh = Series.Constant(1) }], [], 1).Plan();
        Assert.Equal(hours + 0.5, plan.Summary.Objective, 1e-9);
    }

    [Fact]
    public void A_day_built_in_code_is_refused_with_every_problem()
    {
        var day = Of([Site() with { WorkPerHour = 0 }], Job("a", 0, 1, double.NaN), Job("a", 0, 1, 1));
        Assert.Equal(3, Assert.Throws<InvalidInputException>(() => day.Plan()).Problems.Count);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(8)]
    public void Under_a_work_limit_the_cores_do_not_change_the_plan(int buses)
    {
        var day = SyntheticDay.Make(new() { Tasks = 300, Nodes = 8, Buses = buses });
        (string, string, Instant)[] Choices(int threads, int seed) =>
            [
                .. day.Plan(
                        new()
                        {
                            WorkLimit = 0.8,
                            Threads = threads,
                            Seed = seed,
                        })
                    .Placements.Select(task => (task.Task.Id, task.Node, task.Forward)),
            ];

        var alone = Choices(threads: 1, seed: 1);
        Assert.Equal(alone, Choices(threads: 5, seed: 1));
        Assert.NotEqual(alone, Choices(threads: 1, seed: 2));
    }

    [Fact]
    public void A_gap_that_is_proven_ends_the_search()
    {
        var plan = SyntheticDay.Make(new() { Tasks = 2000 }).Plan(new() { TimeLimit = TimeSpan.FromDays(1), Gap = 0.03 });
        Assert.InRange(plan.Summary.Gap!.Value, 0, 0.03);
    }

    [Theory]
    [InlineData(16, 1)]
    [InlineData(500, 1)]
    [InlineData(500, 30)]
    public void Cancelling_returns_the_best_plan_so_far_with_a_bound(int tasks, int reports)
    {
        using var stop = new CancellationTokenSource();
        var options = new PlanOptions
        {
            TimeLimit = TimeSpan.FromDays(1),
            Progress = new Reporter(() =>
            {
                if (--reports == 0)
                    stop.Cancel();
            }),
        };
        var plan = Planner.Plan(SyntheticDay.Make(new() { Tasks = tasks, Buses = 5 }), options, stop.Token);
        Assert.Equal(tasks, plan.Summary.Planned);
        Assert.True(double.IsFinite(plan.Summary.Bound!.Value));
        Assert.Throws<OperationCanceledException>(() => Planner.Plan(SyntheticDay.Make(new()), options, stop.Token));
    }

    [Fact]
    public void The_inner_loop_allocates_nothing()
    {
        using var search = new Search(SyntheticDay.Make(new() { Tasks = 300, Buses = 5 }), 1);
        var chain = search.Chain(1);
        chain.Walk(100_000, temperature: 50);
        var before = GC.GetAllocatedBytesForCurrentThread();
        chain.Walk(100_000, temperature: 1);
        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
    }

    [Fact]
    public void An_explanation_prices_the_other_choices_and_names_the_rules_against_them()
    {
        var day = Of([Site("cheap", 10), Site("dear", 50), Site("slow") with { WorkPerHour = 0.25 }], Job("a", 0, 2, 1));
        var choices = new Explainer(day, day.Plan()).Explain("a").Choices;
        Assert.Equal([("cheap", 1), ("dear", 40), ("slow", null)], choices.Select(choice => (choice.Node, choice.ExtraCost)));
        Assert.Equal("it would end 2 h after its deadline", choices[2].Note);
    }

    [Fact]
    public void An_explanation_gives_the_smallest_changes_that_let_a_rejected_task_in()
    {
        var day = Of(
            [Site("S1"), Site("S2")],
            Job("a", 0, 1, 0.6) with
            {
                AllowedNodes = ["S1"],
            },
            Job("b", 0, 1, 0.8) with
            {
                AllowedNodes = ["S1"],
            });
        Assert.Equal(
            ["Move its deadline 24 min later, to 2026-03-02T01:24:00+00:00.", "Cut its work by 50%, to 0.4.", "Allow it to run on S2."],
            new Explainer(day, day.Plan()).Explain("b").Remedies);
    }

    private sealed class Reporter(Action onReport) : IProgress<PlanProgress>
    {
        public void Report(PlanProgress value) => onReport();
    }
}
