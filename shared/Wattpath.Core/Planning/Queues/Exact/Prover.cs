using Google.OrTools.LinearSolver;
using Wattpath.Core.Supply.Grids;

namespace Wattpath.Core.Planning.Queues.Exact;

/// <summary>Finds the best plan of a small day and proves it: first the most jobs, then the least cost.</summary>
internal sealed class Prover(Schedule schedule, Scorer scorer, Budget budget, double baseCost)
{
    /// <summary>What building a program takes for each period of each run. The solver's own time limit does not cover that.</summary>
    private const double SecondsPerPeriod = 1.5e-6;

    private readonly Lazy<Schedule> empty = new(() => new(schedule.Instance));
    private readonly List<GridCut>[] cuts = [.. Enumerable.Range(0, schedule.Instance.Periods).Select(_ => new List<GridCut>())];
    private List<BusyRun>? allRuns;
    private double tooFewSeconds;
    private bool isHopeless = schedule.Instance.Jobs.Length > BusyRuns.MostJobs;

    public Proof Proof { get; } = new();

    private Goal Goal => Goal.Of(schedule.Instance.Day, scorer);

    /// <summary>Adds what it can to the proof. With more time, it can be asked again.</summary>
    public void Prove(double until) => Proof.IsComplete = IsProven(until);

    private bool IsProven(double until)
    {
        // Listing the runs starts afresh each time, so only much more time than it last had can help.
        var seconds = until - budget.Used;
        if (isHopeless || (allRuns is null && seconds < 3 * tooFewSeconds))
            return false;
        if ((allRuns ??= BusyRuns.Find(empty.Value, Goal, budget, until)) is not { } runs)
        {
            (isHopeless, tooFewSeconds) = (!budget.HasReached(until), seconds);
            return false;
        }
        scorer.RestoreBest();
        Score();
        var scale = 1000 / Math.Max(Math.Abs(scorer.Best.Objective - baseCost), 1e-3 * Math.Abs(baseCost) + 1e-6);
        if (scorer.Best.Held < (Proof.MostHeld ?? schedule.Instance.Jobs.Length)
            && !Minimise(runs, new(null, Goal, scale, cuts), solution => -solution.Held, until).IsProven)
        {
            return false;
        }

        Proof.MostHeld = scorer.Best.Held;
        var question = new Question(scorer.Best.Held, Goal, scale, cuts);
        var (least, isProven) = Minimise(runs, question, solution => solution.Score, until);
        if (scorer.ChangeCost > 0)
        {
            // The bound is on the objective alone, without the cost of changes.
            question = question with { Goal = Goal with { ChangeCost = 0 } };
            runs = BusyRuns.Find(empty.Value, question.Goal, budget, until);
            least = runs is null ? double.NegativeInfinity : Minimise(runs, question, solution => solution.Objective, until).Least;
        }
        Proof.Raise(question.Held!.Value, least);
        return isProven;
    }

    /// <summary>Solves the program, and again with the cuts that its answer calls for, until answer and power flow agree.</summary>
    private (double Least, bool IsProven) Minimise(List<BusyRun> runs, Question question, Func<Solution, double> valueOf, double until)
    {
        var (least, best) = (double.NegativeInfinity, valueOf(scorer.Best));
        var rounding = question.Held is null ? 1e-4 : 1e-4 / question.Scale;
        var tolerance = question.Held is null ? 1 - rounding : rounding;
        bool HasTime() => !budget.HasReached(until - SecondsPerPeriod * runs.Sum(run => run.Periods.Count()));
        while (least < best - tolerance && HasTime())
        {
            // The linear program rules out most runs: any choice with them would cost more than the best that is known.
            using (var linear = new RunProgram(empty.Value, scorer.Supply.Grid, runs, question, isInteger: false))
            {
                if (linear.Solve(budget, until) != Solver.ResultStatus.OPTIMAL)
                    break;
                least = Math.Max(least, linear.Bound);
                var room = best - linear.Bound + 10 * rounding;
                runs = [.. runs.Where((_, run) => linear.Surcharge(run) <= room)];
            }
            if (least >= best - tolerance || !HasTime())
                break;

            using var program = new RunProgram(empty.Value, scorer.Supply.Grid, runs, question, isInteger: true);
            var status = program.Solve(budget, until);
            if (status is not (Solver.ResultStatus.OPTIMAL or Solver.ResultStatus.FEASIBLE))
                break;
            least = Math.Max(least, program.Bound);
            var cutsBefore = cuts.Sum(period => period.Count);
            if (schedule.Load(program.CellOf()) && Score() is { } solution)
                best = Math.Min(best, valueOf(solution));
            if (cuts.Sum(period => period.Count) == cutsBefore)
                break;
        }
        return (Math.Min(least, best), least >= best - tolerance);
    }

    private Solution? Score()
    {
        var solution = scorer.Score(OptimalPowerFlow.Exact, out var flows);
        foreach (var (period, flow) in cuts.Zip(flows))
        {
            var near = period.Count == 0 ? scorer.Supply.Grid!.Highest(flow.Demand, 16) : [];
            var value = flow.Cut.At(flow.Demand);
            var isNew = period.All(cut => cut.IsLimit != flow.Cut.IsLimit || cut.At(flow.Demand) < value - 1e-13 * Math.Abs(value));
            period.AddRange(near.Concat(isNew ? [flow.Cut] : []).Concat(scorer.Supply.Grid!.LimitCuts).Except(period).ToArray());
        }
        return solution;
    }
}
