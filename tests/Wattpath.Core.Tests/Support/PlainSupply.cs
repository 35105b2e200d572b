using Google.OrTools.LinearSolver;
using Wattpath.Core.Model;

namespace Wattpath.Core.Tests;

/// <summary>
/// A day's whole supply as one linear program, written as the manual states it and with no code of the planner's.
/// The grid is its angles and flows, so its costs must have no square term.
/// </summary>
internal sealed class PlainSupply : IDisposable
{
    private readonly Solver solver = Solver.CreateSolver("GLOP");
    private readonly Constraint[,] balances;
    private readonly Dictionary<string, double> known = [];

    public PlainSupply(Day day)
    {
        var (periods, hours) = (day.Horizon.Periods, day.Horizon.PeriodHours);
        var (draws, costs) = (new Variable[day.Nodes.Count, periods], new List<LinearExpr>());
        balances = new Constraint[day.Nodes.Count, periods];
        foreach (var (m, node) in day.Nodes.Index())
        {
            var (battery, overPeak) = (node.Battery ?? new(0, 0), UpTo(double.PositiveInfinity));
            var startMwh = battery.StartMwh ?? battery.EnergyMwh / 2;
            var stored = solver.MakeNumVar(startMwh, startMwh, "");
            for (var t = 0; t < periods; t++)
            {
                var draw = draws[m, t] = UpTo(node.ImportLimitMw?[t] ?? double.PositiveInfinity);
                var (used, sold) = (UpTo(double.PositiveInfinity), UpTo(node.Bus is null ? node.ExportLimitMw : 0));
                var (charge, discharge, after) = (UpTo(battery.PowerMw), UpTo(battery.PowerMw), UpTo(battery.EnergyMwh));
                balances[m, t] = solver.Add(used + discharge + draw - charge == 0);
                solver.Add(used + sold <= node.RenewableMw[t]);
                solver.Add(charge + discharge <= battery.PowerMw);
                solver.Add(after == stored + hours * (battery.Efficiency * charge - discharge));
                solver.Add(draw - overPeak <= node.PeakSoFarMw);
                var tariff = node.PricePerMwh[t] + node.SurchargePerMwh;
                var (bought, earned) = (tariff + day.CarbonCostPerTonne * node.CarbonGramsPerKwh[t] / 1000, node.ExportPricePerMwh[t]);
                costs.Add(hours * (bought * draw + battery.WearPerMwh * discharge - Math.Min(earned, tariff) * sold));
                stored = after;
            }
            solver.Add(stored >= startMwh);
            costs.Add(node.PeakPricePerMw * overPeak);
        }
        for (var t = 0; t < periods && day.Grid is { } grid; t++)
            costs.AddRange(AddGrid(day, grid, t, draws).Select(cost => hours * cost));
        solver.Minimize(costs.ToArray().Sum());
        solver.SetSolverSpecificParametersAsString("use_preprocessing:false use_dual_simplex:true");
    }

    /// <summary>Infinite if the power, by node and period, cannot be supplied.</summary>
    public double CostOf(double[,] powerMw)
    {
        var key = string.Join(' ', powerMw.Cast<double>().Select(BitConverter.DoubleToInt64Bits));
        if (known.TryGetValue(key, out var cost))
            return cost;
        foreach (var (row, mw) in balances.Cast<Constraint>().Zip(powerMw.Cast<double>()))
            row.SetBounds(mw, mw);
        var status = solver.Solve();
        Assert.Contains(status, new[] { Solver.ResultStatus.OPTIMAL, Solver.ResultStatus.INFEASIBLE });
        return known[key] = status == Solver.ResultStatus.OPTIMAL ? solver.Objective().Value() : double.PositiveInfinity;
    }

    public void Dispose() => solver.Dispose();

    private Variable UpTo(double most) => solver.MakeNumVar(0, most, "");

    private Variable Free() => solver.MakeNumVar(double.NegativeInfinity, double.PositiveInfinity, "");

    /// <summary>Returns the generators' costs per hour.</summary>
    private List<Variable> AddGrid(Day day, Grid grid, int period, Variable[,] draws)
    {
        var angles = grid.Buses.ToDictionary(bus => bus.Id, bus => bus.IsReference ? UpTo(0) : Free());
        var (net, costs) = (grid.Buses.ToDictionary(bus => bus.Id, _ => new LinearExpr()), new List<Variable>());
        foreach (var unit in grid.Generators)
        {
            Assert.Equal(0, unit.Cost.PerMwSquared);
            var (output, cost) = (solver.MakeNumVar(unit.MinMw, unit.MaxMw, ""), Free());
            foreach (var (slope, intercept) in unit.Cost.Pieces)
                solver.Add(cost >= slope * output + intercept);
            net[unit.Bus] += output;
            costs.Add(cost);
        }
        foreach (var line in grid.Lines)
        {
            var flow = solver.MakeNumVar(-line.RatingMw, line.RatingMw, "");
            solver.Add(flow == line.MwPerRadian * (angles[line.From] - angles[line.To]));
            (net[line.From], net[line.To]) = (net[line.From] - flow, net[line.To] + flow);
        }
        foreach (var (m, node) in day.Nodes.Index().Where(node => node.Item.Bus is not null))
            net[node.Bus!.Value] -= draws[m, period];
        foreach (var bus in grid.Buses)
            solver.Add(net[bus.Id] == grid.BackgroundMw(bus, period));
        return costs;
    }
}
