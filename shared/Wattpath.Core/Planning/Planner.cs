using Wattpath.Core.Model;
using Wattpath.Core.Planning.Clusters;
using Wattpath.Core.Planning.Queues;
using Wattpath.Core.Planning.Revision;
using Wattpath.Core.Supply;
using Wattpath.Core.Supply.Sites;

namespace Wattpath.Core.Planning;

/// <summary>Plans a day.</summary>
public static class Planner
{
    /// <summary>
    /// Returns the plan that holds the most tasks at the least cost that it can find, with a proven bound.
    /// The plan has passed <see cref="Checking.PlanChecker"/>. A stage of the search that fails leaves a warning in it.
    /// </summary>
    /// <param name="day">What to plan.</param>
    /// <param name="options">The scenario, the limits, and any earlier plan to revise or carry over.</param>
    /// <param name="cancellation">Ends the search early. The best plan so far is then returned.</param>
    /// <exception cref="InvalidInputException">
    /// The day breaks a rule, its grid or an import limit cannot serve it even idle, or it needs more memory than the process may have.
    /// </exception>
    /// <exception cref="OperationCanceledException">It was cancelled before there was any plan.</exception>
    public static Plan Plan(Day day, PlanOptions? options = null, CancellationToken cancellation = default)
    {
        options ??= new();
        var budget = new Budget(options, cancellation);
        Require(options, day);
        DayRules.Enforce(day);
        cancellation.ThrowIfCancellationRequested();

        var memory = new MemoryNeed(day, options);
        memory.Require();
        try
        {
            var before = options.Previous?.Handover;
            var handover = options.Carry is null ? before : Midnight.HandOver(day, options.Carry, before);
            var past = new SitePast(options.Previous, options.Now, handover);
            using var supply = new DaySupply(day, new() { MaxDegreeOfParallelism = options.Threads }, past)
            {
                Patience = (Math.Max(0.6, 0.1 * budget.End), budget.IsRepeatable ? null : () => budget.Used),
            };
            supply.Sites.RequireRoomToIdle();
            var context = new PlanningContext(day, options, supply, budget, memory.SpareBytes);
            IMethod method = day.HasClusters ? new ClusterMethod(context, handover) : new QueueMethod(context, handover);
            var plan = new PlanningRun(context, method).Run();
            return plan with { Summary = plan.Summary with { SolveSeconds = budget.Elapsed.TotalSeconds } };
        }
        catch (Exception fault) when (!options.IsStrict && StageGuard.Causes(fault).Any(cause => cause is OutOfMemoryException))
        {
            throw memory.Exhausted();
        }
    }

    private static void Require(PlanOptions options, Day day)
    {
        var horizon = day.Horizon;
        if (options.TimeLimit < TimeSpan.Zero
            || options.Threads < 1
            || !(options.Gap >= 0 && (options.WorkLimit ?? 0) >= 0 && (options.ChangeCost ?? 0) >= 0))
        {
            throw new ArgumentOutOfRangeException(
                nameof(options),
                "Limits, the gap and the cost of a change must not be negative, and there must be a thread.");
        }

        if (options.Previous is not { Horizon: var before })
            return;
        if (options.Now is null)
            throw new ArgumentException("A revision needs the time at which it is made.", nameof(options));
        var hasBegun = options.Previous.Placements.Any(placement => placement.Forward < options.Now);
        if (options.Previous.HasClusters != day.HasClusters && hasBegun)
            throw new InvalidInputException("nodes cannot change between queues and clusters once the previous plan has forwarded a task");
        if (before.Date != horizon.Date)
            throw new InvalidInputException($"the previous plan is for {Iso(before.Date)}, not for {Iso(horizon.Date)}");
        if (options.Previous.Summary.Now is { } revised && revised > horizon.Start && options.Now < revised)
            throw new InvalidInputException($"the previous plan was made at {horizon.Stamp(revised)}, so it cannot be revised any earlier");

        if ((before.Start, before.PeriodMinutes) != (horizon.Start, horizon.PeriodMinutes) && hasBegun)
        {
            throw new InvalidInputException(
                "the time zone and the period's length cannot change once the previous plan has forwarded a task");
        }
    }
}
