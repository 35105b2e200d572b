using Google.OrTools.LinearSolver;
using Wattpath.Core.Model;
using Wattpath.Core.Planning.Queues;
using Wattpath.Core.Planning.Queues.Search;
using Wattpath.Core.Supply;
using Wattpath.Core.Supply.Grids;

namespace Wattpath.Benchmarks;

/// <summary>
/// The paper's mixed-integer model, as the baseline, for a day with a grid and random queue order. It is given every help that
/// is not a search: the reduced cells, big-M values from the deadlines and buffers, and the grid as a few ready-made cuts.
/// </summary>
internal sealed class PaperModel : IDisposable
{
    private const int CutLevels = 20;
    private const double Infinity = double.PositiveInfinity;

    private readonly ParallelOptions threads = new() { MaxDegreeOfParallelism = Environment.ProcessorCount };
    private readonly Instance instance;
    private readonly DaySupply supply;
    private readonly Dictionary<int, Variable>[] choices;

    public PaperModel(Day day)
    {
        instance = new(day, new QueueHistory(day, null, null, null), Flexibility.Both, null, threads);
        supply = new(day, threads);
        var grid = supply.Grid!;
        for (var level = 0; level <= CutLevels; level++)
            grid.Solve((node, _) => day.Nodes[node].PowerMw((double)level / CutLevels), OptimalPowerFlow.Rough);

        var solver = Program;
        choices = instance.Jobs.Select(job => instance.Cells.Index().Where(cell => job.Candidates.Contains(cell.Item))
            .ToDictionary(cell => cell.Index, _ => solver.MakeBoolVar(""))).ToArray();
        var (waits, draws) = AddQueues(solver, instance, choices);
        AddLatencies(solver, instance, choices, waits);
        for (var t = 0; t < instance.Periods; t++)
        {
            var generation = solver.MakeNumVar(-Infinity, Infinity, "");
            solver.Objective().SetCoefficient(generation, day.Horizon.PeriodHours);
            foreach (var cut in grid.CostCuts)
            {
                Add(
                    solver,
                    cut.Intercept(day.Grid!.LoadFactor[t]),
                    Infinity,
                    [(generation, 1), .. grid.Nodes.Select((node, i) => (draws[instance.CellAt(node, t)], -cut.PerMw[i]))]);
            }
        }
    }

    /// <summary>Only holds the model, and is never asked to solve it.</summary>
    public Solver Program { get; } = Solver.CreateSolver("SCIP");

    /// <summary>The exact objective of the plan that a solution stands for, if that is valid.</summary>
    public double? ObjectiveOf(Dictionary<string, double> values)
    {
        var bench = new Workbench(instance, supply, new(new(), CancellationToken.None), threads, 0);
        return bench.Schedule.Load([.. choices.Select(cells => cells.MaxBy(cell => values[cell.Value.Name()]).Key)])
            ? bench.Scorer.Score(OptimalPowerFlow.Exact, out _)?.Objective
            : null;
    }

    public void Dispose()
    {
        Program.Dispose();
        supply.Dispose();
    }

    /// <summary>(10-15, 27-30). Returns by cell the wait (Q + A/2)/f with its upper limit, and the draw.</summary>
    private static ((Variable Hours, double Most)[] Waits, Variable[] Draws) AddQueues(
        Solver solver,
        Instance instance,
        Dictionary<int, Variable>[] choices)
    {
        var (waits, draws) = (new (Variable, double)[instance.Cells.Length], new Variable[instance.Cells.Length]);
        var (backlog, mostBacklog) = (solver.MakeNumVar(0, 0, ""), 0.0);
        foreach (var (index, cell) in instance.Cells.Index())
        {
            int[] jobs = [.. Enumerable.Range(0, choices.Length).Where(job => choices[job].ContainsKey(index))];
            var arrivals = jobs.Select(job => (choices[job][index], instance.Jobs[job].Work)).ToArray();
            var mostArrivals = arrivals.Sum(job => job.Work);
            var mostRoom = jobs.Select(job => instance.Jobs[job].DueHours - cell.StartHours).DefaultIfEmpty().Max();
            var mostWait = Math.Min(
                (mostBacklog + mostArrivals / 2) * cell.HoursPerWork,
                Math.Max(mostBacklog * cell.HoursPerWork, mostRoom));
            mostBacklog =
                cell.Period == instance.Periods - 1
                    ? 0
                    : Math.Clamp(mostBacklog + mostArrivals - cell.Capacity, 0, instance.Day.Nodes[cell.Node].Buffer);

            var (done, next, isFull) = (
                solver.MakeNumVar(0, cell.Capacity, ""),
                solver.MakeNumVar(0, mostBacklog, ""),
                solver.MakeBoolVar(""));
            (waits[index], draws[index]) = (
                (solver.MakeNumVar(0, mostWait, ""), mostWait),
                solver.MakeNumVar(0, cell.Site.PowerMw(cell.Capacity), ""));
            Add(solver, 0, 0, [(backlog, 1), (done, -1), (next, -1), .. arrivals]);
            Add(solver, 0, Infinity, [(done, 1), (isFull, -cell.Capacity)]);
            Add(solver, 0, Infinity, [(isFull, mostBacklog), (next, -1)]);
            Add(
                solver,
                0,
                0,
                [(waits[index].Item1, -1 / cell.HoursPerWork), (backlog, 1), .. arrivals.Select(job => (job.Item1, job.Work / 2))]);
            Add(solver, cell.Site.IdleMw - cell.Site.RenewableMw, Infinity, [(draws[index], 1), (done, -cell.Site.MwPerWork)]);
            solver.Objective().SetCoefficient(draws[index], cell.Site.CostPerMw);
            backlog = next;
        }
        return (waits, draws);
    }

    /// <summary>(3-5, 20-24): a task's finish is its cell's start, plus that cell's wait, plus half its own processing.</summary>
    private static void AddLatencies(
        Solver solver,
        Instance instance,
        Dictionary<int, Variable>[] choices,
        (Variable Hours, double Most)[] waits)
    {
        foreach (var (job, cells) in instance.Jobs.Zip(choices))
        {
            var (wait, finish) = (solver.MakeNumVar(0, job.DueHours, ""), solver.MakeNumVar(0, job.DueHours, ""));
            double Half(int cell) => job.Work * instance.Cells[cell].HoursPerWork / 2;
            Add(solver, 1, 1, [.. cells.Values.Select(choice => (choice, 1.0))]);
            Add(solver, 0, Infinity, [(wait, 1), .. cells.Select(cell => (cell.Value, -Half(cell.Key)))]);
            Add(
                solver,
                0,
                0,
                [(finish, -1), (wait, 1), .. cells.Select(cell => (cell.Value, instance.Cells[cell.Key].StartHours + Half(cell.Key)))]);
            foreach (var (cell, choice) in cells)
                Add(solver, -waits[cell].Most, Infinity, [(wait, 1), (waits[cell].Hours, -1), (choice, -waits[cell].Most)]);
            solver.Objective().SetCoefficient(finish, instance.Day.LatencyCostPerHour);
        }
    }

    private static void Add(Solver solver, double min, double max, (Variable Variable, double Factor)[] terms)
    {
        var row = solver.MakeConstraint(min, max);
        foreach (var (variable, factor) in terms)
            row.SetCoefficient(variable, factor);
    }
}
