using Wattpath.Core.Model;
using Wattpath.Core.Planning.Bounding;
using Wattpath.Core.Planning.Checking;
using Wattpath.Core.Planning.Revision;
using Wattpath.Core.Planning.Search;
using Wattpath.Core.Power;

namespace Wattpath.Core.Planning;

/// <summary>One run of the planner: day → candidates → choices → plan.</summary>
internal sealed class Solve : IDisposable
{
    /// <summary>By default, a move must gain this share of what the average task costs.</summary>
    private const double ChangeShare = 0.03;

    private readonly Day day;
    private readonly PlanOptions options;
    private readonly Instance instance;
    private readonly Workbench bench;
    private readonly Builder builder;
    private readonly StageGuard guard;
    private readonly long spareBytes;

    public Solve(Day day, PlanOptions options, Budget budget, long spareBytes)
    {
        (this.day, this.options, this.spareBytes, guard) = (day, options, spareBytes, new(options));
        var threads = new ParallelOptions { MaxDegreeOfParallelism = options.Threads };
        var handover = options.Carry is null
            ? options.Previous?.Handover
            : Midnight.HandOver(day, options.Carry, options.Previous?.Handover);
        var history = new History(day, options.Previous, options.Now, handover);
        var stoppable = new ParallelOptions { MaxDegreeOfParallelism = options.Threads, CancellationToken = budget.Cancellation };
        instance = new(day, history, options.Flex, options.Previous, stoppable);
        bench = new(instance, day.Grid is null ? null : new GridSupply(day, day.Grid, threads), budget, threads, options.Seed);
        builder = new(bench);
        budget.Charge(1e-9 * instance.CandidateCount);
    }

    public Plan Run()
    {
        var baseCost = Start();
        var (kept, couldStay) = FirstSolution(baseCost);
        var (first, optimiser) = (bench.Best, new Optimiser(bench, builder, guard, baseCost, options.Gap, spareBytes));
        bench.Scored += () => guard.Report(() => Progress(optimiser, baseCost));
        guard.Report(() => Progress(optimiser, baseCost));

        var fingerprint = Fingerprint.Of(day, options.Flex, instance.History.Handover);
        var isUnchanged = kept is not null && fingerprint == options.Previous!.Fingerprint;
        if (isUnchanged)
            optimiser.BoundOnly();
        else
            optimiser.Run();

        Plan Checked(Solution solution, Func<Solution, double> boundFor)
        {
            // The search compared costs from rough power flows, so the last word against the kept plan is an exact one.
            var best = isUnchanged ? kept! : Exactly(solution);
            best = kept is not null && !best.Beats(kept) ? kept : best;
            var bound = boundFor(best);
            guard.Try(Stages.RoughBound, () => bound = Math.Max(bound, RoughBound.For(best.CellOf, instance, bench.Grid)));
            var holdsMost = optimiser.HoldsMost && best.Held == bench.Best.Held;
            var plan = WithChanges(Assemble(best, baseCost, bound, holdsMost), best, kept, couldStay);
            return PlanChecker.Check(day, plan, options.Previous) is [_, ..] faults
                ? throw new InvalidOperationException($"The plan failed its own check:\n{string.Join('\n', faults.Take(10))}")
                : plan;
        }

        // Should the best plan fail its check, its bound may be to blame; and failing that, the first plan still stands.
        Plan? result = null;
        var found = bench.Best;
        if (!guard.Try(Stages.Result, () => result = Checked(found, optimiser.BoundFor)))
            guard.Try(Stages.ResultWithRoughBound, () => result = Checked(found, _ => double.NegativeInfinity));
        result ??= Checked(first, _ => double.NegativeInfinity);
        return result with { Fingerprint = fingerprint, Warnings = [.. GridWarnings(), .. result.Warnings, .. guard.Warnings] };
    }

    public void Dispose() => bench.Grid?.Dispose();

    private IEnumerable<string> GridWarnings() =>
        bench.Grid?.Nodes.Length == 0
            ? ["no node is on the grid, so the grid adds only a fixed cost; give a node a bus to have it draw from there"]
            : [];

    private Plan Assemble(Solution solution, double baseCost, double bound, bool holdsMost)
    {
        bench.Schedule.Load(solution.CellOf);
        var onlyGridForbids = bench.Grid?.LimitCuts.Count > 0 ? builder.RoomFinder() : _ => false;
        return new PlanAssembler(instance, bench.Grid).Assemble(
            solution.CellOf,
            Rejections.Of(instance, solution.CellOf, onlyGridForbids, holdsMost),
            outcome => outcome.Summarise(day, options.Flex, baseCost, bound) with { Now = options.Now });
    }

    private Plan WithChanges(Plan plan, Solution best, Solution? kept, HashSet<string> couldStay)
    {
        if (options.Previous is null)
            return plan;
        var changes = Changes.Between(options.Previous, plan, couldStay);
        var keptObjective =
            kept?.Held != best.Held ? null
            : ReferenceEquals(kept, best) ? plan.Summary.Objective
            : (double?)kept!.Objective;
        return plan with
        {
            Changes = changes,
            Summary = plan.Summary with { Moved = changes.Count(change => change.Kind == ChangeKind.Moved), KeptObjective = keptObjective },
        };
    }

    /// <summary>Makes sure that the grid can serve what no plan can change, learns its first cuts, and returns the base cost.</summary>
    private double Start()
    {
        var budget = bench.Budget;
        var idle = Served(
            bench.SolveFlows((node, _) => day.Nodes[node].PowerMw(0), OptimalPowerFlow.Exact),
            "its background load and the idle nodes");
        var baseCost = instance.Cells.Sum(cell => cell.OffGridCost(0)) + day.Horizon.PeriodHours * idle.Sum(flow => flow.CostPerHour);
        bench.Schedule.Clear();
        Served(bench.SolveFlows(bench.Schedule.PowerMw, OptimalPowerFlow.Rough), "the work that has already been forwarded");

        var before = budget.Used;
        var busy = Math.Min(1, instance.Jobs.Sum(job => job.Work) / day.Nodes.Sum(node => node.WorkPerHour * day.Horizon.LengthHours));
        if (bench.Grid is { } grid && instance.Jobs.Length > 0)
        {
            var flows = bench.SolveFlows((node, t) => day.Nodes[node].PowerMw(Math.Min(1, busy * (1 + t % 3))), OptimalPowerFlow.Rough);
            var added = flows.Zip(idle, (flow, still) => flow is Dispatch busier ? Math.Abs(busier.CostPerHour - still.CostPerHour) : 0);
            grid.CutTolerance = 1e-5 * added.Average();
        }

        // The end of a solve takes a few rounds of power flows, and time for each row that is built and checked.
        var rowSeconds =
            1.2e-5 * day.Tasks.Count + 1e-6 * instance.Cells.Length + 1e-6 * instance.Periods * (day.Grid?.Lines.Count ?? 0);
        budget.Reserve = 0.16 + 3 * (budget.Used - before) + rowSeconds;
        bench.RefreshCuts();
        return baseCost;
    }

    private Dispatch[] Served(FlowResult[] flows, string what)
    {
        Problem[] problems =
        [
            .. from flow in flows.Index()
            where flow.Item is Shortfall
            select new Problem(
                $"at {day.Horizon.Stamp(day.Horizon.StartOf(flow.Index))} the grid cannot serve {what}: {((Shortfall)flow.Item).Cause}"),
        ];
        return problems.Length == 0 ? [.. flows.Cast<Dispatch>()] : throw new InvalidInputException(problems);
    }

    /// <summary>Keeps what it can of the previous plan, and fits the other jobs around that.</summary>
    /// <returns>That solution if the previous plan is still valid, and the tasks that could stay where they were.</returns>
    private (Solution? Kept, HashSet<string> CouldStay) FirstSolution(double baseCost)
    {
        void Fill()
        {
            builder.Restore();
            builder.Fill(bench.Schedule.LeftOut, bench.Goal);
        }
        if (!guard.Try(Stages.FirstPlan, Fill))
        {
            bench.Budget.Cancellation.ThrowIfCancellationRequested();
            bench.Schedule.Clear();
        }
        var first = builder.Settle(options.Previous is null ? OptimalPowerFlow.Rough : OptimalPowerFlow.Exact);
        if (options.Previous is null)
            return (null, []);

        var stayed = instance.Tasks.Where((_, job) => first.CellOf[job] != Cell.None && first.CellOf[job] == instance.Jobs[job].Home)
            .Select(task => task.Id)
            .ToHashSet();
        var open = instance.History.OpenTasks.Select(task => task.Id).ToHashSet();
        var isValid = options.Previous.Placements.All(placement => !open.Contains(placement.Task.Id) || stayed.Contains(placement.Task.Id));
        bench.ChargeForChanges(
            options.ChangeCost ?? ChangeShare * Math.Abs(first.Objective - baseCost) / Math.Max(1, options.Previous.Placements.Count));
        return (isValid ? bench.Best : null, stayed);
    }

    private Solution Exactly(Solution solution)
    {
        bench.Schedule.Load(solution.CellOf);
        return builder.Settle(OptimalPowerFlow.Exact);
    }

    private PlanProgress Progress(Optimiser optimiser, double baseCost) => new(
        bench.Budget.Elapsed,
        bench.Best.Objective,
        Outcome.Gap(bench.Best.Objective, optimiser.BoundFor(bench.Best), baseCost),
        instance.Unplaceable.Length + instance.Jobs.Length - bench.Best.Held);
}
