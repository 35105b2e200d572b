using System.Numerics;
using Google.OrTools.LinearSolver;
using Wattpath.Core.Supply.Grids;
using Wattpath.Core.Supply.Sites;

namespace Wattpath.Core.Planning.Queues.Exact;

/// <summary>What to ask of a <see cref="RunProgram"/>.</summary>
/// <param name="Held">The number of jobs to hold at least cost, or null to hold as many as possible.</param>
/// <param name="Goal">What cost means.</param>
/// <param name="Scale">Multiplies costs, so that the solver's absolute tolerances are small beside what is at stake.</param>
/// <param name="Cuts">By period, the grid's cuts.</param>
internal sealed record Question(int? Held, Goal Goal, double Scale, List<GridCut>[] Cuts);

/// <summary>
/// The choice among busy runs as a program for OR-Tools: each job is in one run, and each cell in at most one.
/// Its value is the cost, or minus the number of jobs held.
/// </summary>
internal sealed class RunProgram : IDisposable
{
    /// <summary>The linear bound is so tight that presolving and cutting cost more than they save. Ctrl-C is the caller's.</summary>
    private const string Scip = """
        misc/catchctrlc = FALSE
        presolving/maxrounds = 0
        separating/maxroundsroot = 3
        separating/maxrounds = 0
        """;

    private const string Glop = "use_preprocessing:false";

    private readonly Solver solver;
    private readonly Instance instance;
    private readonly IReadOnlyList<BusyRun> runs;
    private readonly Variable[] chosen;
    private readonly bool isInteger;
    private readonly double scale;
    private double offset;

    public RunProgram(Schedule empty, GridSupply? grid, IReadOnlyList<BusyRun> runs, Question question, bool isInteger)
    {
        (instance, this.runs, this.isInteger) = (empty.Instance, runs, isInteger);
        solver = Solver.CreateSolver(isInteger ? "SCIP" : "GLOP");
        scale = question.Held is null ? 1 : question.Scale;
        if (question.Held is not null)
            offset = empty.Score().Cost + question.Goal.ChangeCost * instance.Jobs.Count(job => job.Home != Cell.None);

        var objective = solver.Objective();
        var mustHoldAll = question.Held == instance.Jobs.Length;
        Constraint[] jobRows = [.. instance.Jobs.Select(job => solver.MakeConstraint(job.IsPinned || mustHoldAll ? 1 : 0, 1))];
        var heldRow = solver.MakeConstraint(question.Held ?? 0, question.Held ?? instance.Jobs.Length);
        var cellRows = runs.SelectMany(run => run.Periods)
            .Select(period => period.Cell)
            .Distinct()
            .ToDictionary(cell => cell, _ => solver.MakeConstraint(0, 1));
        var drawRows = grid is null ? [] : AddGrid(empty, grid, question);
        chosen = solver.MakeVarArray(runs.Count, 0, isInteger ? 1 : double.PositiveInfinity, isInteger);
        foreach (var (run, variable) in runs.Zip(chosen))
        {
            var cost = run.Cost;
            foreach (var job in BusyRun.Members(run.Jobs))
                jobRows[job].SetCoefficient(variable, 1);
            foreach (var period in run.Periods)
            {
                var (cell, idle) = (instance.Cells[period.Cell], empty.Batches[period.Cell].Done);
                cellRows[period.Cell].SetCoefficient(variable, 1);
                cost += cell.Site.OffGridCost(period.Done) - cell.Site.OffGridCost(idle);
                if (!drawRows.TryGetValue(period.Cell, out var rows))
                    continue;
                rows.Least.SetCoefficient(variable, cell.Site.DeficitMw(idle) - cell.Site.DeficitMw(period.Done));
                rows.Most.SetCoefficient(variable, cell.Site.PowerMw(idle) - cell.Site.PowerMw(period.Done));
            }
            if (!mustHoldAll)
                heldRow.SetCoefficient(variable, BitOperations.PopCount(run.Jobs));
            objective.SetCoefficient(variable, question.Held is null ? -BitOperations.PopCount(run.Jobs) : scale * cost);
        }
        if (mustHoldAll)
            heldRow.SetBounds(0, 0);
    }

    /// <summary>No choice has a lower value.</summary>
    public double Bound => offset + (isInteger ? solver.Objective().BestBound() : solver.Objective().Value()) / scale;

    /// <summary>After a linear solve, how much above <see cref="Bound"/> any choice with this run must be.</summary>
    public double Surcharge(int run) => chosen[run].ReducedCost() / scale;

    public int[] CellOf()
    {
        int[] cellOf = [.. instance.Jobs.Select(_ => Cell.None)];
        foreach (var period in runs.Where((_, run) => chosen[run].SolutionValue() > 0.5).SelectMany(run => run.Periods))
        {
            foreach (var job in BusyRun.Members(period.Batch))
                cellOf[job] = period.Cell;
        }
        return cellOf;
    }

    public Solver.ResultStatus Solve(Budget budget, double until)
    {
        var (seconds, secondsPerNode) = (Math.Max(1e-3, until - budget.Used), 2e-3 + 5e-6 * runs.Count);
        if (!budget.IsRepeatable)
            solver.SetTimeLimit((long)Math.Min(1000 * seconds + 1, int.MaxValue));
        var nodeLimit = budget.IsRepeatable ? (long)Math.Min(seconds / secondsPerNode + 1, int.MaxValue) : -1;
        solver.SetSolverSpecificParametersAsString(isInteger ? Invariant($"{Scip}\nlimits/totalnodes = {nodeLimit}") : Glop);
        using var exactly = new MPSolverParameters();
        if (isInteger)
            exactly.SetDoubleParam(MPSolverParameters.DoubleParam.RELATIVE_MIP_GAP, 0);

        // A stop that is asked for just before the solver starts is lost, so it is asked for until the solver returns.
        using var finished = new ManualResetEventSlim();
        var stopper = new Thread(() =>
        {
            while (!finished.Wait(20))
            {
                if (budget.Cancellation.IsCancellationRequested)
                    solver.InterruptSolve();
            }
        });
        stopper.Start();
        try
        {
            var status = solver.Solve(exactly);
            var hasRun = status is Solver.ResultStatus.OPTIMAL or Solver.ResultStatus.FEASIBLE;
            budget.Charge(secondsPerNode * (2 + (isInteger && hasRun ? solver.Nodes() : 0)));
            return status;
        }
        finally
        {
            finished.Set();
            stopper.Join();
        }
    }

    public void Dispose() => solver.Dispose();

    /// <summary>
    /// Each node's draw lies between its deficit and its power (28-30), and each period's generation costs at least every cut.
    /// </summary>
    private Dictionary<int, (Constraint Least, Constraint Most)> AddGrid(Schedule empty, GridSupply grid, Question question)
    {
        var rows = new Dictionary<int, (Constraint, Constraint)>();
        var (hours, weight) = (instance.Day.Horizon.PeriodHours, question.Held is null ? 0 : scale);
        for (var t = 0; t < instance.Periods; t++)
        {
            var idle = grid.DemandOf(t, node => empty.PowerMw(node, t));
            var draws = solver.MakeNumVarArray(grid.Nodes.Length, 0, double.PositiveInfinity);
            foreach (var (i, draw) in draws.Index())
            {
                var (least, most) = (
                    solver.MakeConstraint(idle.LeastMw[i], double.PositiveInfinity),
                    solver.MakeConstraint(double.NegativeInfinity, idle.MostMw[i]));
                least.SetCoefficient(draw, 1);
                most.SetCoefficient(draw, 1);
                solver.Objective().SetCoefficient(draw, weight * hours * idle.CostPerMwh[i]);
                rows[instance.CellAt(grid.Nodes[i], t)] = (least, most);
            }

            // Counted from the cost with no draw, which may dwarf the rest.
            var background = question.Cuts[t].Where(cut => !cut.IsLimit).Max(cut => cut.Intercept(idle.LoadFactor));
            var generation = solver.MakeNumVar(double.NegativeInfinity, double.PositiveInfinity, "");
            solver.Objective().SetCoefficient(generation, weight * hours);
            offset += weight == 0 ? 0 : hours * background;
            foreach (var cut in question.Cuts[t])
            {
                var row = solver.MakeConstraint(double.NegativeInfinity, (cut.IsLimit ? 0 : background) - cut.Intercept(idle.LoadFactor));
                row.SetCoefficient(generation, cut.IsLimit ? 0 : -1);
                foreach (var (draw, perMw) in draws.Zip(cut.PerMw))
                    row.SetCoefficient(draw, perMw);
            }
        }
        return rows;
    }
}
