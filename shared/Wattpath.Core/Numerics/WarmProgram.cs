using Google.OrTools.LinearSolver;

namespace Wattpath.Core.Numerics;

/// <summary>A linear program that always has a solution, and is solved again and again from its last one.</summary>
internal sealed class WarmProgram : IDisposable
{
    private const string Tolerances = "primal_feasibility_tolerance:1e-9 dual_feasibility_tolerance:1e-9";

    /// <summary>The quickest way first: scaling anew would spoil the last basis. The others start afresh, if that way fails.</summary>
    private static readonly string[] Ways =
    [
        $"use_preprocessing:false use_dual_simplex:true use_scaling:false {Tolerances}",
        $"use_preprocessing:true use_dual_simplex:false use_scaling:true {Tolerances}",
        "use_preprocessing:true use_scaling:false change_status_to_imprecise:false",
    ];

    public Solver Solver { get; } = Solver.CreateSolver("GLOP");

    /// <summary>Solves it, and returns an estimate of the seconds that took which is the same in every run.</summary>
    public double Solve()
    {
        foreach (var way in Ways)
        {
            Solver.SetSolverSpecificParametersAsString(Simplex.Limited(Solver, way, isWarm: way == Ways[0]));
            if (Solver.Solve() == Solver.ResultStatus.OPTIMAL)
                return 1e-4 + (Solver.NumVariables() + Solver.NumConstraints()) * (1.2e-6 + 1.2e-8 * Solver.Iterations());
            Solver.Reset();
        }
        throw new InvalidOperationException("The linear program of a site's supply could not be solved.");
    }

    public void Dispose() => Solver.Dispose();
}
