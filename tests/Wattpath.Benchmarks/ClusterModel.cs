using Google.OrTools.LinearSolver;
using Wattpath.Core.Model;
using Wattpath.Core.Planning.Clusters;
using Wattpath.Core.Planning.Clusters.Exact;
using Wattpath.Core.Supply;

namespace Wattpath.Benchmarks;

/// <summary>A day of clusters off the grid as its time-indexed program: the one that Wattpath proves small days with.</summary>
internal sealed class ClusterModel : IDisposable
{
    private readonly ClusterInstance instance;
    private readonly StartProgram program;

    public ClusterModel(Day day)
    {
        using var supply = new DaySupply(day, new());
        instance = new(new(day, new(day, null, null, null), supply, CancellationToken.None), Flexibility.Both, [], new());
        program = new(new(instance), supply, [.. ClusterProver.AllStarts(instance)], new(instance.Jobs.Length, 0, 1, []), isInteger: true);
    }

    public Solver Program => program.Solver;

    /// <summary>The exact objective of the plan that a solution stands for, if that is valid.</summary>
    public double? ObjectiveOf(Dictionary<string, double> values)
    {
        var schedule = new ClusterSchedule(instance);
        return schedule.Load(program.CellOf(variable => values[variable.Name()])) && !schedule.LeftOut.Any() ? schedule.Score().Cost : null;
    }

    public void Dispose() => program.Dispose();
}
