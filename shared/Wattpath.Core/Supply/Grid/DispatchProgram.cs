using Google.OrTools.LinearSolver;
using Wattpath.Core.Numerics;

namespace Wattpath.Core.Supply.Grids;

/// <summary>What one period asks of the grid. Each array has an entry for every node on the grid.</summary>
/// <param name="LoadFactor">Scales the background load.</param>
/// <param name="LeastMw">The draw with all renewable power used (28-30).</param>
/// <param name="MostMw">The draw with all of it curtailed.</param>
/// <param name="CostPerMwh">Tariff and carbon.</param>
internal sealed record Demand(double LoadFactor, double[] LeastMw, double[] MostMw, double[] CostPerMwh)
{
    public bool SameAs(Demand other) =>
        LoadFactor == other.LoadFactor
        && LeastMw.SequenceEqual(other.LeastMw)
        && MostMw.SequenceEqual(other.MostMw)
        && CostPerMwh.SequenceEqual(other.CostPerMwh);
}

/// <summary>A solution of the linear program. The last two arrays follow its rules.</summary>
/// <param name="OutputMw">By unit.</param>
/// <param name="DrawMw">By node.</param>
/// <param name="Duals">What tightening each rule would cost.</param>
/// <param name="ShortMw">By how much each rule is broken; all zero unless the rules were elastic.</param>
internal sealed record ProgramSolution(double[] OutputMw, double[] DrawMw, double[] Duals, double[] ShortMw);

/// <summary>The linear program of one period, on GLOP. It is kept between solves, which start from the last basis.</summary>
internal sealed class DispatchProgram : IDisposable
{
    /// <summary>An elastic solve breaks an island's balance only where breaking lines cannot help.</summary>
    private const double BalancePenalty = 1000;

    private const string Tolerances = "primal_feasibility_tolerance:1e-9 dual_feasibility_tolerance:1e-9 ";
    private const string Warm = Tolerances + "use_preprocessing:false use_dual_simplex:true";

    private readonly Solver solver = Solver.CreateSolver("GLOP");
    private readonly Objective objective;
    private readonly DispatchUnit[] units;
    private readonly int[] nodeBuses;
    private readonly int islands;
    private readonly Variable[][] segments;
    private readonly Variable[] draws;
    private readonly List<(Constraint Row, Variable Up, Variable Down, double LeastOutputTerm)> rows = [];
    private readonly List<GridRule> rules = [];

    public DispatchProgram(DispatchUnit[] units, int[] nodeBuses, int islands, int curvePrices)
    {
        (this.units, this.nodeBuses, this.islands, objective) = (units, nodeBuses, islands, solver.Objective());
        segments = [.. units.Select(unit => solver.MakeNumVarArray(unit.Breakpoints(new double[curvePrices]).Length - 1, 0, 0))];
        draws = solver.MakeNumVarArray(nodeBuses.Length, 0, 0);
    }

    public IReadOnlyList<GridRule> Rules => rules;

    /// <summary>An estimate of the seconds spent solving that is the same in every run.</summary>
    public double Effort { get; private set; }

    public void Add(GridRule rule)
    {
        var row = solver.MakeConstraint();
        foreach (var (unit, variables) in units.Zip(segments))
        {
            foreach (var variable in variables)
                SetUnlessNoise(row, variable, rule.Sensitivity[unit.Bus]);
        }
        foreach (var (bus, draw) in nodeBuses.Zip(draws))
            SetUnlessNoise(row, draw, -rule.Sensitivity[bus]);
        var (up, down) = (solver.MakeNumVar(0, 0, ""), solver.MakeNumVar(0, 0, ""));
        row.SetCoefficient(up, 1);
        row.SetCoefficient(down, -1);
        rows.Add((row, up, down, units.Sum(unit => rule.Sensitivity[unit.Bus] * unit.MinMw)));
        rules.Add(rule);
    }

    /// <summary>The cheapest dispatch, or null if there is none. An elastic solve breaks the rules as little as it can instead.</summary>
    public ProgramSolution? Solve(Demand demand, double[][] breakpoints, bool elastic)
    {
        foreach (var (g, unit) in units.Index())
        {
            var ends = breakpoints[g];
            for (var i = 0; i < segments[g].Length; i++)
                Set(segments[g][i], 0, ends[i + 1] - ends[i], elastic ? 0 : unit.Slope(ends[i], ends[i + 1]));
        }
        for (var node = 0; node < draws.Length; node++)
            Set(draws[node], demand.LeastMw[node], demand.MostMw[node], elastic ? 0 : demand.CostPerMwh[node]);
        foreach (var (rule, (row, up, down, leastOutputTerm)) in rules.Zip(rows))
        {
            var fixedTerm = demand.LoadFactor * rule.LoadTerm + rule.ShuntTerm - leastOutputTerm;
            row.SetBounds(rule.Min + fixedTerm, rule.Max + fixedTerm);
            var (room, penalty) = elastic ? (double.PositiveInfinity, rule.Id < islands ? BalancePenalty : 1) : (0, 0);
            Set(up, 0, room, penalty);
            Set(down, 0, room, penalty);
        }

        var status = Run(Warm);
        if (status is not (Solver.ResultStatus.OPTIMAL or Solver.ResultStatus.INFEASIBLE))
        {
            // A stale basis can fail numerically where a fresh start does not.
            solver.Reset();
            status = Run(Tolerances + "use_preprocessing:true use_dual_simplex:false");
        }
        return status != Solver.ResultStatus.OPTIMAL
            ? null
            : new(
                [
                    .. units.Select(
                        (unit, g) => Math.Clamp(unit.MinMw + segments[g].Sum(segment => segment.SolutionValue()), unit.MinMw, unit.MaxMw)),
                ],
                [.. draws.Select((draw, node) => Math.Clamp(draw.SolutionValue(), demand.LeastMw[node], demand.MostMw[node]))],
                [.. rows.Select(row => row.Row.DualValue())],
                [.. rows.Select(row => row.Up.SolutionValue() - row.Down.SolutionValue())]);
    }

    public void Dispose() => solver.Dispose();

    private static void SetUnlessNoise(Constraint row, Variable variable, double coefficient)
    {
        if (Math.Abs(coefficient) > 1e-12)
            row.SetCoefficient(variable, coefficient);
    }

    private Solver.ResultStatus Run(string parameters)
    {
        Effort += 1e-4 + solver.NumVariables() * (1e-6 + 1e-7 * rows.Count);
        solver.SetSolverSpecificParametersAsString(Simplex.Limited(solver, parameters, isWarm: parameters == Warm));
        return solver.Solve();
    }

    private void Set(Variable variable, double min, double max, double cost)
    {
        variable.SetBounds(min, max);
        objective.SetCoefficient(variable, cost);
    }
}
