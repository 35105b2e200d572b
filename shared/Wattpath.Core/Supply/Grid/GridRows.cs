using Google.OrTools.LinearSolver;
using Wattpath.Core.Model;
using Wattpath.Core.Supply.Sites;

namespace Wattpath.Core.Supply.Grids;

/// <summary>
/// The grid as rows of a linear program. A site draws what its own rows say, any other node between its deficit and its power (28-30),
/// and each period's generation costs at least every cut.
/// </summary>
internal sealed class GridRows
{
    private readonly Solver solver;
    private readonly Demand[] demands;
    private readonly (Variable Variable, double UnitMw)[][] draws;
    private readonly Variable[] generation;
    private readonly double[] background;

    /// <param name="solver">Gets the rows.</param>
    /// <param name="horizon">The periods.</param>
    /// <param name="grid">The grid.</param>
    /// <param name="sites">By node, its rows if it is a site.</param>
    /// <param name="powerMw">Gives the power of a node, the first argument, in a period.</param>
    /// <param name="weight">What a unit of cost counts in the program's value.</param>
    public GridRows(Solver solver, Horizon horizon, GridSupply grid, SiteRows?[] sites, Func<int, int, double> powerMw, double weight)
    {
        (this.solver, var perHour) = (solver, weight * horizon.PeriodHours);
        demands = [.. Enumerable.Range(0, horizon.Periods).Select(t => grid.DemandOf(t, node => powerMw(node, t)))];
        (Variable, double) Draw(int t, int i)
        {
            if (sites[grid.Nodes[i]] is { } site)
                return (site.Draw(t), site.UnitMw);
            var draw = solver.MakeNumVar(0, double.PositiveInfinity, "");
            var least = solver.MakeConstraint(demands[t].LeastMw[i], double.PositiveInfinity);
            var most = solver.MakeConstraint(double.NegativeInfinity, demands[t].MostMw[i]);
            least.SetCoefficient(draw, 1);
            most.SetCoefficient(draw, 1);
            solver.Objective().SetCoefficient(draw, perHour * demands[t].CostPerMwh[i]);
            Ranges[grid.Nodes[i] * horizon.Periods + t] = (least, most);
            return (draw, 1);
        }
        draws = [.. demands.Select((_, t) => grid.Nodes.Select((_, i) => Draw(t, i)).ToArray())];

        // Generation is counted from its cost with no draw, which may dwarf the rest.
        background = [.. demands.Select(demand => grid.CostCuts.Max(cut => cut.Intercept(demand.LoadFactor)))];
        generation = solver.MakeNumVarArray(horizon.Periods, double.NegativeInfinity, double.PositiveInfinity);
        foreach (var cost in generation)
            solver.Objective().SetCoefficient(cost, perHour);
        FixedCost = horizon.PeriodHours * background.Sum();
    }

    /// <summary>By cell of a node that is no site, the rows that hold its draw above its deficit and below its power.</summary>
    public Dictionary<int, (Constraint Least, Constraint Most)> Ranges { get; } = [];

    /// <summary>The cost that no variable carries.</summary>
    public double FixedCost { get; }

    /// <summary>Adds a cut's row, whose upper limit is in MW or in cost per hour. Each period needs a cost cut.</summary>
    public Constraint Add(int period, GridCut cut)
    {
        var intercept = cut.Intercept(demands[period].LoadFactor);
        var row = solver.MakeConstraint(double.NegativeInfinity, (cut.IsLimit ? 0 : background[period]) - intercept);
        row.SetCoefficient(generation[period], cut.IsLimit ? 0 : -1);
        foreach (var ((draw, unitMw), perMw) in draws[period].Zip(cut.PerMw))
            row.SetCoefficient(draw, perMw * unitMw);
        return row;
    }
}
