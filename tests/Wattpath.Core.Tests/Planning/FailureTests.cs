using Wattpath.Core.Model;
using Wattpath.Core.Planning;
using Wattpath.Core.Planning.Checking;

namespace Wattpath.Core.Tests.Planning;

/// <summary>What the user gets when a stage fails, or memory is short.</summary>
public class FailureTests
{
    private static readonly Day Day = OrdinaryDayTests.Plain(tasks: 70, nodes: 2, 100.1, 60);

    [Theory]
    [InlineData(Stages.FirstPlan)]
    [InlineData(Stages.Packing)]
    [InlineData(Stages.Proof)]
    [InlineData(Stages.Relaxation)]
    [InlineData(Stages.SecondBound)]
    [InlineData(Stages.RoughBound)]
    [InlineData(Stages.Rounding)]
    [InlineData(Stages.Annealing)]
    [InlineData(Stages.Result)]
    public void A_stage_that_fails_costs_a_warning_and_not_the_plan(string stage)
    {
        var plan = Day.Plan(FailingAt(stage) with { IsStrict = false });
        Assert.Empty(PlanChecker.Check(Day, plan));
        Assert.Equal(Day.Tasks.Count, plan.Summary.Planned);
        Assert.InRange(plan.Summary.Bound!.Value, 0, plan.Summary.Objective);
        Assert.Matches($"^{stage} failed.*InvalidOperationException: a bug$", Assert.Single(plan.Warnings));
    }

    [Fact]
    public void In_tests_a_stage_that_fails_still_fails() =>
        Assert.Equal("a bug", Assert.Throws<InvalidOperationException>(() => Day.Plan(FailingAt(Stages.Relaxation))).Message);

    [Fact]
    public void A_fault_in_the_callers_progress_handler_reaches_the_caller() =>
        Assert.Throws<FormatException>(() => Day.Plan(new() { WorkLimit = 0.1, IsStrict = false, Progress = new FailsOnItsThirdCall() }));

    [Fact]
    public void A_day_that_needs_more_memory_than_there_is_is_refused_with_both_figures()
    {
        var large = OrdinaryDayTests.Plain(tasks: 70, nodes: 300, 100, minutes: 1);
        var refusal = Assert.Throws<InvalidInputException>(() => large.Plan(new() { MemoryBytes = 64 << 20 }));
        Assert.Matches(@"this day needs about \d{3} MB of memory, and this process may have 64 MB", refusal.Message);
    }

    [Fact]
    public void With_no_memory_to_spare_a_day_is_still_planned_and_bounded()
    {
        var plan = Day.Plan(new() { WorkLimit = 0.1, MemoryBytes = new MemoryNeed(Day, new()).Bytes });
        Assert.Equal(Day.Tasks.Count, plan.Summary.Planned);
        Assert.InRange(plan.Summary.Bound!.Value, 0, plan.Summary.Objective);
    }

    private static PlanOptions FailingAt(string stage) => new()
    {
        WorkLimit = 0.2,
        BeforeStage = name => _ = name == stage ? throw new InvalidOperationException("a bug") : 0,
    };

    private sealed class FailsOnItsThirdCall : IProgress<PlanProgress>
    {
        private int calls;

        public void Report(PlanProgress value) => _ = ++calls == 3 ? throw new FormatException() : 0;
    }
}
