using Wattpath.Core.Power;

namespace Wattpath.Core.Planning.Search;

/// <summary>A schedule that the grid can serve, with its objective. <paramref name="Score"/> adds the cost of changes to that.</summary>
internal sealed record Solution(int[] CellOf, int Held, double Objective, double Score)
{
    /// <summary>No saving pays for a rejected task.</summary>
    public bool Beats(Solution other) => Held > other.Held || (Held == other.Held && Score < other.Score - 1e-12 * Math.Abs(other.Score));
}

/// <summary>What the stages of a search share: the schedule being worked on, the grid's cuts at it, and the best solution so far.</summary>
internal sealed class Workbench(Instance instance, GridSupply? grid, Budget budget, ParallelOptions threads, int seed)
{
    private Dice dice = new((ulong)seed);
    private Solution? best;
    private FlowResult[] latestFlows = [];
    private CutTable? costCuts, limitCuts;

    /// <summary>Called whenever a schedule has been scored.</summary>
    public event Action? Scored;

    public Instance Instance => instance;

    public GridSupply? Grid => grid;

    public Budget Budget => budget;

    public ParallelOptions Threads => threads;

    public ref Dice Dice => ref dice;

    public Schedule Schedule { get; } = new(instance);

    public Shortlists Shortlists { get; } = new(instance.Jobs.Length);

    public double ChangeCost { get; private set; }

    /// <summary>The objective, with the cost of changes.</summary>
    public Goal Goal => new(1, instance.Day.LatencyCostPerHour, ChangeCost);

    public bool HasBest => best is not null;

    public Solution Best => best ?? throw new InvalidOperationException("No schedule has been scored yet.");

    public void Prepare(Mover mover, Goal goal, int sharers = 1) => mover.Reset(goal, costCuts, limitCuts, sharers);

    /// <summary>Charges for each job that is away from its previous cell from now on, in the best solution too.</summary>
    public void ChargeForChanges(double changeCost)
    {
        RestoreBest();
        ChangeCost = changeCost;
        best = Best with { Score = Best.Objective + changeCost * Schedule.Score().Moved };
    }

    public void RestoreBest() => Restore(Best);

    public void Restore(Solution solution)
    {
        Schedule.Load(solution.CellOf);
        SolveFlows(Schedule.PowerMw, OptimalPowerFlow.Rough);
        RefreshCuts();
    }

    /// <summary>Runs a power flow for every period, and charges for it. Empty where there is no grid.</summary>
    public FlowResult[] SolveFlows(Func<int, int, double> powerMw, double precision)
    {
        if (grid is null)
            return [];
        var effort = grid.Effort;

        // Once there is a plan, a stop needs its flows; before that there is nothing to save.
        latestFlows = grid.Solve(powerMw, precision, best is null ? budget.Cancellation : default);
        budget.Charge(grid.Effort - effort + 1e-3);
        return latestFlows;
    }

    /// <summary>Scores the schedule by real power flows, and keeps it if it is the best. Null if the grid cannot serve it.</summary>
    public Solution? Score(double precision, out FlowResult[] flows)
    {
        flows = SolveFlows(Schedule.PowerMw, precision);
        RefreshCuts();
        if (flows.Any(flow => flow is Shortfall))
            return null;
        var (cost, moved) = Schedule.Score();
        budget.Charge(1e-8 * (instance.Cells.Length + instance.Jobs.Length));
        cost += instance.Day.Horizon.PeriodHours * flows.Cast<Dispatch>().Sum(flow => flow.CostPerHour);
        var solution = new Solution([.. Schedule.CellOf], Schedule.Held, cost, cost + ChangeCost * moved);
        if (best is null || solution.Beats(best))
            best = solution;
        Scored?.Invoke();
        return solution;
    }

    public void RefreshCuts()
    {
        if (grid is null)
            return;
        costCuts = new(Schedule, grid, grid.CostCuts, latestFlows);
        limitCuts = grid.LimitCuts.Count == 0 ? null : new(Schedule, grid, grid.LimitCuts, []);
    }
}
