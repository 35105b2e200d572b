using Google.OrTools.LinearSolver;
using Wattpath.Core.Planning.Search;
using Wattpath.Core.Power;

namespace Wattpath.Core.Planning.Exact;

/// <summary>Finds the best plan of a small day and proves it: first the most jobs, then the least cost.</summary>
internal sealed class Prover(Workbench bench, double baseCost)
{
    /// <summary>What building a program takes for each period of each run. The solver's own time limit does not cover that.</summary>
    private const double SecondsPerPeriod = 1.5e-6;

    private readonly Lazy<Schedule> empty = new(() => new(bench.Instance));
    private readonly List<GridCut>[] cuts = [.. Enumerable.Range(0, bench.Instance.Periods).Select(_ => new List<GridCut>())];
    private (int Held, double Value) bound = (-1, double.NegativeInfinity);
    private List<BusyRun>? allRuns;
    private double tooFewSeconds;
    private bool isHopeless = bench.Instance.Jobs.Length > BusyRuns.MostJobs;

    /// <summary>The most jobs that any plan holds, once that is proven.</summary>
    public int? MostHeld { get; private set; }

    /// <summary>What has been proven of the objective of plans that hold this many jobs.</summary>
    public double BoundFor(int held) => held == bound.Held ? bound.Value : double.NegativeInfinity;

    /// <summary>Says whether the best solution is now known to be the best there is. With more time, it can be asked again.</summary>
    public bool Prove(double until)
    {
        // Listing the runs starts afresh each time, so only much more time than it last had can help.
        var seconds = until - bench.Budget.Used;
        if (isHopeless || (allRuns is null && seconds < 3 * tooFewSeconds))
            return false;
        if ((allRuns ??= BusyRuns.Find(empty.Value, bench.Goal, bench.Budget, until)) is not { } runs)
        {
            (isHopeless, tooFewSeconds) = (!bench.Budget.HasReached(until), seconds);
            return false;
        }
        bench.RestoreBest();
        Score();
        var scale = 1000 / Math.Max(Math.Abs(bench.Best.Objective - baseCost), 1e-3 * Math.Abs(baseCost) + 1e-6);
        if (bench.Best.Held < (MostHeld ?? bench.Instance.Jobs.Length)
            && !Minimise(runs, new(null, bench.Goal, scale, cuts), solution => -solution.Held, until).IsProven)
        {
            return false;
        }

        MostHeld = bench.Best.Held;
        var question = new Question(bench.Best.Held, bench.Goal, scale, cuts);
        var (least, isProven) = Minimise(runs, question, solution => solution.Score, until);
        if (bench.ChangeCost > 0)
        {
            // The bound is on the objective alone, without the cost of changes.
            question = question with { Goal = bench.Goal with { ChangeCost = 0 } };
            runs = BusyRuns.Find(empty.Value, question.Goal, bench.Budget, until);
            least = runs is null ? double.NegativeInfinity : Minimise(runs, question, solution => solution.Objective, until).Least;
        }
        bound = (question.Held!.Value, Math.Max(least, BoundFor(question.Held.Value)));
        return isProven;
    }

    /// <summary>Solves the program, and again with the cuts that its answer calls for, until answer and power flow agree.</summary>
    private (double Least, bool IsProven) Minimise(List<BusyRun> runs, Question question, Func<Solution, double> valueOf, double until)
    {
        var (least, best) = (double.NegativeInfinity, valueOf(bench.Best));
        var rounding = question.Held is null ? 1e-4 : 1e-4 / question.Scale;
        var tolerance = question.Held is null ? 1 - rounding : rounding;
        bool HasTime() => !bench.Budget.HasReached(until - SecondsPerPeriod * runs.Sum(run => run.Periods.Count()));
        while (least < best - tolerance && HasTime())
        {
            // The linear program rules out most runs: any choice with them would cost more than the best that is known.
            using (var linear = new RunProgram(empty.Value, bench.Grid, runs, question, isInteger: false))
            {
                if (linear.Solve(bench.Budget, until) != Solver.ResultStatus.OPTIMAL)
                    break;
                least = Math.Max(least, linear.Bound);
                var room = best - linear.Bound + 10 * rounding;
                runs = [.. runs.Where((_, run) => linear.Surcharge(run) <= room)];
            }
            if (least >= best - tolerance || !HasTime())
                break;

            using var program = new RunProgram(empty.Value, bench.Grid, runs, question, isInteger: true);
            var status = program.Solve(bench.Budget, until);
            if (status is not (Solver.ResultStatus.OPTIMAL or Solver.ResultStatus.FEASIBLE))
                break;
            least = Math.Max(least, program.Bound);
            var cutsBefore = cuts.Sum(period => period.Count);
            if (bench.Schedule.Load(program.CellOf()) && Score() is { } solution)
                best = Math.Min(best, valueOf(solution));
            if (cuts.Sum(period => period.Count) == cutsBefore)
                break;
        }
        return (Math.Min(least, best), least >= best - tolerance);
    }

    private Solution? Score()
    {
        var solution = bench.Score(OptimalPowerFlow.Exact, out var flows);
        foreach (var (period, flow) in cuts.Zip(flows))
        {
            var near = period.Count == 0 ? bench.Grid!.Highest(flow.Demand, 16) : [];
            var value = flow.Cut.At(flow.Demand);
            var isNew = period.All(cut => cut.IsLimit != flow.Cut.IsLimit || cut.At(flow.Demand) < value - 1e-13 * Math.Abs(value));
            period.AddRange(near.Concat(isNew ? [flow.Cut] : []).Concat(bench.Grid!.LimitCuts).Except(period).ToArray());
        }
        return solution;
    }
}
