using Google.OrTools.LinearSolver;
using Wattpath.Core.Model;
using Wattpath.Core.Supply;
using Wattpath.Core.Supply.Grids;

namespace Wattpath.Core.Planning.Proving;

/// <summary>Finds the best plan of a small day and proves it: first the most jobs, then the least cost.</summary>
/// <typeparam name="TColumn">One way to place some jobs.</typeparam>
internal abstract class Prover<TColumn>(Day day, Scorer scorer, Budget budget, double baseCost)
{
    /// <summary>What building a program takes for each period of each column. The solver's own time limit does not cover that.</summary>
    private const double SecondsPerPeriod = 1.5e-6;

    private readonly List<GridCut>[] cuts = [.. Enumerable.Range(0, day.Horizon.Periods).Select(_ => new List<GridCut>())];
    private List<TColumn>? allColumns;
    private double tooFewSeconds;
    private bool isHopeless;

    public Proof Proof { get; } = new();

    protected Budget Budget => budget;

    protected DaySupply Supply => scorer.Supply;

    /// <summary>Adds what it can to the proof. With more time, it can be asked again.</summary>
    public void Prove(double until) => Proof.IsComplete = IsProven(until);

    /// <summary>Every column that the best plan may need. Null if there are too many, or time runs out.</summary>
    protected abstract List<TColumn>? Columns(double changeCost, double until);

    protected abstract int PeriodsOf(TColumn column);

    protected abstract ColumnProgram Program(List<TColumn> columns, Question question, bool isInteger);

    private bool IsProven(double until)
    {
        // Listing the columns starts afresh each time, so only much more time than it last had can help.
        var seconds = until - budget.Used;
        if (isHopeless || (allColumns is null && seconds < 3 * tooFewSeconds))
            return false;
        if ((allColumns ??= Columns(scorer.ChangeCost, until)) is not { } columns)
        {
            (isHopeless, tooFewSeconds) = (!budget.HasReached(until), seconds);
            return false;
        }
        scorer.RestoreBest();
        Score();
        var scale = 1000 / Math.Max(Math.Abs(scorer.Best.Objective - baseCost), 1e-3 * Math.Abs(baseCost) + 1e-6);
        if (scorer.Best.Held < (Proof.MostHeld ?? scorer.Best.CellOf.Length)
            && !Minimise(columns, new(null, scorer.ChangeCost, scale, cuts), solution => -solution.Held, until).IsProven)
        {
            return false;
        }

        Proof.MostHeld = scorer.Best.Held;
        var question = new Question(scorer.Best.Held, scorer.ChangeCost, scale, cuts);
        var (least, isProven) = Minimise(columns, question, solution => solution.Score, until);
        if (scorer.ChangeCost > 0)
        {
            // The bound is on the objective alone, without the cost of changes.
            question = question with { ChangeCost = 0 };
            columns = Columns(changeCost: 0, until);
            least = columns is null
                ? double.NegativeInfinity
                : Minimise(columns, question, solution => solution.Objective, until).Least;
        }
        Proof.Raise(question.Held!.Value, least);
        return isProven;
    }

    /// <summary>Solves the program, and again with the cuts that its answer calls for, until answer and power flow agree.</summary>
    private (double Least, bool IsProven) Minimise(
        List<TColumn> columns, Question question, Func<Solution, double> valueOf, double until)
    {
        var (least, best) = (double.NegativeInfinity, valueOf(scorer.Best));
        var rounding = question.Held is null ? 1e-4 : 1e-4 / question.Scale;
        var tolerance = question.Held is null ? 1 - rounding : rounding;
        bool HasTime() => !budget.HasReached(until - SecondsPerPeriod * columns.Sum(PeriodsOf));
        while (least < best - tolerance && HasTime())
        {
            // The linear program rules out most columns: any choice with them would cost more than the best that is known.
            using (var linear = Program(columns, question, isInteger: false))
            {
                if (linear.Solve(budget, until) != Solver.ResultStatus.OPTIMAL)
                    break;
                least = Math.Max(least, linear.Bound);
                var room = best - linear.Bound + 10 * rounding;
                columns = [.. columns.Where((_, column) => linear.Surcharge(column) <= room)];
            }
            if (least >= best - tolerance || !HasTime())
                break;

            using var program = Program(columns, question, isInteger: true);
            var status = program.Solve(budget, until);
            if (status is not (Solver.ResultStatus.OPTIMAL or Solver.ResultStatus.FEASIBLE))
                break;
            least = Math.Max(least, program.Bound);
            var cutsBefore = cuts.Sum(period => period.Count);
            if (scorer.Schedule.Load(program.CellOf(variable => variable.SolutionValue())) && Score() is { } solution)
                best = Math.Min(best, valueOf(solution));
            if (cuts.Sum(period => period.Count) == cutsBefore)
                break;
        }
        return (Math.Min(least, best), least >= best - tolerance);
    }

    private Solution? Score()
    {
        var solution = scorer.Score(OptimalPowerFlow.Exact, out var supplied);
        foreach (var (t, flow) in supplied.Flows.Index())
        {
            var period = cuts[t];
            var near = Supply.SiteCutsAt(t).Concat(period.Count == 0 ? Supply.Grid!.Highest(flow.Demand, 16) : []);
            var value = flow.Cut.At(flow.Demand);
            var isNew = period.All(cut => cut.IsLimit != flow.Cut.IsLimit || cut.At(flow.Demand) < value - 1e-13 * Math.Abs(value));
            period.AddRange(near.Concat(isNew ? [flow.Cut] : []).Concat(Supply.Grid!.LimitCuts).Except(period).ToArray());
        }
        return solution;
    }
}
