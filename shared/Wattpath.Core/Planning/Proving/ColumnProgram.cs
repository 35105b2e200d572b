using Google.OrTools.LinearSolver;
using Wattpath.Core.Model;
using Wattpath.Core.Numerics;
using Wattpath.Core.Supply;
using Wattpath.Core.Supply.Grids;
using Wattpath.Core.Supply.Sites;

namespace Wattpath.Core.Planning.Proving;

/// <summary>What to ask of a <see cref="ColumnProgram"/>.</summary>
/// <param name="Held">The number of jobs to hold at least cost, or null to hold as many as possible.</param>
/// <param name="ChangeCost">For each job away from its previous cell.</param>
/// <param name="Scale">Multiplies costs, so that the solver's absolute tolerances are small beside what is at stake.</param>
/// <param name="Cuts">By period, the grid's cuts.</param>
internal sealed record Question(int? Held, double ChangeCost, double Scale, List<GridCut>[] Cuts);

/// <summary>
/// A choice among columns, each of which places some jobs, as a program for OR-Tools. Each job is in at most one chosen column.
/// Its value is the cost, or minus the number of jobs held. A kind of node adds its own rows.
/// </summary>
internal abstract class ColumnProgram : IDisposable
{
    private readonly Question question;
    private readonly bool isInteger;
    private readonly double scale;
    private readonly Constraint[] jobRows;
    private readonly Constraint? heldRow;
    private double offset;

    /// <param name="day">The day.</param>
    /// <param name="supply">Its supply.</param>
    /// <param name="empty">The schedule with no jobs.</param>
    /// <param name="isRequired">Whether a job must be held, however many are.</param>
    /// <param name="columns">How many there are.</param>
    /// <param name="question">What to ask.</param>
    /// <param name="isInteger">False for its linear relaxation.</param>
    protected ColumnProgram(
        Day day, DaySupply supply, ISchedule empty, Func<int, bool> isRequired, int columns, Question question, bool isInteger)
    {
        (this.question, this.isInteger, scale) = (question, isInteger, question.Held is null ? 1 : question.Scale);
        Solver = Solver.CreateSolver(isInteger ? "SCIP" : "GLOP");
        if (question.Held is not null && empty.Score() is var (cost, moved))
            offset = cost + question.ChangeCost * moved;

        var jobs = empty.CellOf.Length;
        jobRows = [.. Enumerable.Range(0, jobs).Select(job => Solver.MakeConstraint(isRequired(job) || question.Held == jobs ? 1 : 0, 1))];
        heldRow = question.Held == jobs ? null : Solver.MakeConstraint(question.Held ?? 0, question.Held ?? jobs);
        Sites = Array.ConvertAll(supply.Sites.ByNode, site => site is null ? null : AddSite(site, supply, empty));
        DrawRows = supply.Grid is { } grid ? AddGrid(day.Horizon, grid, supply.PowerOf(empty)) : [];
        Chosen = Solver.MakeVarArray(columns, 0, isInteger ? 1 : double.PositiveInfinity, isInteger);
    }

    public Solver Solver { get; }

    /// <summary>No choice has a lower value.</summary>
    public double Bound => offset + (isInteger ? Solver.Objective().BestBound() : Solver.Objective().Value()) / scale;

    /// <summary>By column.</summary>
    protected Variable[] Chosen { get; }

    /// <summary>By node, its rows if it is a site.</summary>
    protected SiteRows?[] Sites { get; }

    /// <summary>By cell on the grid that is no site's, the rows that hold its draw above its deficit and below its power.</summary>
    protected Dictionary<int, (Constraint Least, Constraint Most)> DrawRows { get; }

    /// <summary>What a unit of cost counts in the program's value.</summary>
    protected double CostWeight => question.Held is null ? 0 : scale;

    protected abstract string ScipSettings { get; }

    /// <summary>After a linear solve, how much above <see cref="Bound"/> any choice with this column must be.</summary>
    public double Surcharge(int column) => Chosen[column].ReducedCost() / scale;

    /// <summary>The cell of each job, given the value of each variable.</summary>
    public abstract int[] CellOf(Func<Variable, double> valueOf);

    public Solver.ResultStatus Solve(Budget budget, double until)
    {
        var (seconds, secondsPerNode) = (Math.Max(1e-3, until - budget.Used), 2e-3 + 5e-6 * Chosen.Length);
        if (!budget.IsRepeatable)
            Solver.SetTimeLimit((long)Math.Min(1000 * seconds + 1, int.MaxValue));
        var nodeLimit = budget.IsRepeatable ? (long)Math.Min(seconds / secondsPerNode + 1, int.MaxValue) : -1;

        // Ctrl-C is the caller's.
        Solver.SetSolverSpecificParametersAsString(isInteger
            ? Invariant($"misc/catchctrlc = FALSE\nlimits/totalnodes = {nodeLimit}\n{ScipSettings}")
            : Simplex.Limited(Solver, "use_preprocessing:false", isWarm: false));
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
                    Solver.InterruptSolve();
            }
        });
        stopper.Start();
        try
        {
            var status = Solver.Solve(exactly);
            var hasRun = status is Solver.ResultStatus.OPTIMAL or Solver.ResultStatus.FEASIBLE;
            budget.Charge(secondsPerNode * (2 + (isInteger && hasRun ? Solver.Nodes() : 0)));
            return status;
        }
        finally
        {
            finished.Set();
            stopper.Join();
        }
    }

    public void Dispose() => Solver.Dispose();

    /// <summary>Says which jobs a column places, and what it costs.</summary>
    protected void Describe(Variable column, IReadOnlyCollection<int> jobs, double cost)
    {
        foreach (var job in jobs)
            jobRows[job].SetCoefficient(column, 1);
        heldRow?.SetCoefficient(column, jobs.Count);
        Solver.Objective().SetCoefficient(column, question.Held is null ? -jobs.Count : scale * cost);
    }

    private SiteRows AddSite(Site site, DaySupply supply, ISchedule empty)
    {
        var rows = new SiteRows(Solver, site, CostWeight, isTidy: false);
        rows.SetPower(supply.Sites.Profile(site, supply.PowerOf(empty)));
        offset += CostWeight == 0 ? 0 : rows.FixedCost;
        return rows;
    }

    private Dictionary<int, (Constraint Least, Constraint Most)> AddGrid(Horizon horizon, GridSupply grid, Func<int, int, double> emptyMw)
    {
        var rows = new GridRows(Solver, horizon, grid, Sites, emptyMw, CostWeight);
        foreach (var (t, cuts) in question.Cuts.Index())
            cuts.ForEach(cut => rows.Add(t, cut));
        offset += CostWeight == 0 ? 0 : rows.FixedCost;
        return rows.Ranges;
    }
}
