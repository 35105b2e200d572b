using Google.OrTools.LinearSolver;

namespace Wattpath.Core.Supply.Sites;

/// <summary>
/// A site's supply as rows of a linear program. Power is counted in units of the site's own size, so that the solver's tolerances
/// suit a rack as well as a campus.
/// </summary>
internal sealed class SiteRows
{
    /// <summary>Of equally cheap supplies, a tidy one draws and discharges least, and ends fullest, by this share of a price.</summary>
    private const double TieShare = 1e-7;

    private readonly Site site;
    private readonly Solver solver;
    private readonly Period[] periods;
    private readonly double[] loadMw;
    private readonly double perMwh;

    /// <summary>That of the last period that has been added.</summary>
    private Variable? level;

    /// <param name="solver">Gets the rows.</param>
    /// <param name="site">The site.</param>
    /// <param name="weight">What a unit of cost counts in the program's value.</param>
    /// <param name="isTidy">Whether to break ties. The program's value is then no bound.</param>
    public SiteRows(Solver solver, Site site, double weight, bool isTidy)
    {
        (this.solver, this.site, UnitMw) = (solver, site, site.Connection.ScaleMw);
        (periods, loadMw) = (new Period[site.Horizon.Periods], new double[site.Horizon.Periods]);
        perMwh = weight * site.Horizon.PeriodHours * UnitMw;
        var (tie, peakPrice) = (isTidy ? TieShare * site.PriceScale : 0, site.Node.PeakPricePerMw);
        var peak = peakPrice > 0 ? Add(double.PositiveInfinity, peakPrice / site.Horizon.PeriodHours) : null;
        for (var t = 0; t < periods.Length; t++)
        {
            // node power + charge = renewable used + discharge + draw. Power that could be sold costs what it would earn.
            var sale = site.Sale(t);
            var draw = Add(site.Connection.LimitMw[t], site.CostPerMwh[t] + tie);
            var (free, sellable) = (AddIfAny(site.Node.RenewableMw[t] - sale.Mw, 0), AddIfAny(sale.Mw, sale.PricePerMwh));
            var (charge, discharge) = t < site.Storage.Past.Length ? default : AddBattery(t, tie);
            var balance = Row(0, 0, (draw, 1), (free, 1), (sellable, 1), (discharge, 1), (charge, -1));
            periods[t] = new(balance, draw, free, sellable, charge, discharge);
            FixedCost -= site.Horizon.PeriodHours * sale.Mw * sale.PricePerMwh;
            if (peak is not null)
                Row(double.NegativeInfinity, site.PeakSoFarMw / UnitMw, (draw, 1), (peak, -1));
        }
        FixedCost += site.PastWearCost;
    }

    public double UnitMw { get; }

    /// <summary>The cost that no variable carries.</summary>
    public double FixedCost { get; }

    /// <summary>In units of <see cref="UnitMw"/>.</summary>
    public Variable Draw(int period) => periods[period].Draw;

    /// <summary>Sets the power that is there whatever the other variables are, and the level at which the battery must end.</summary>
    public void SetPower(ReadOnlySpan<double> powerMw)
    {
        level?.SetLb(site.Connection.EndMwh / site.Horizon.PeriodHours / UnitMw);
        for (var t = 0; t < periods.Length; t++)
        {
            if (site.Storage.LoadMw(t, powerMw[t]) is var mw && mw != loadMw[t])
                periods[t].Balance.SetBounds((loadMw[t] = mw) / UnitMw, mw / UnitMw);
        }
    }

    /// <summary>Has each unit of a variable add some power in a period that is not past.</summary>
    public void AddPower(int period, Variable variable, double mw) => periods[period].Balance.SetCoefficient(variable, -mw / UnitMw);

    /// <summary>The solution, with the draws worked out anew so that they add up exactly.</summary>
    public SiteFlow[] Read()
    {
        double Mw(Variable? variable) => Math.Max(0, variable?.SolutionValue() ?? 0) * UnitMw;
        SiteFlow Flow(Period period, int t)
        {
            var (sellableMw, chargeMw, dischargeMw) = (Mw(period.Sellable), Mw(period.Charge), Mw(period.Discharge));
            var usedMw = Mw(period.Free) + sellableMw;
            return new(loadMw[t] + chargeMw - dischargeMw - usedMw, usedMw, site.Sale(t).Mw - sellableMw, chargeMw, dischargeMw, 0);
        }
        return site.Settle([.. periods.Select(Flow)]);
    }

    /// <summary>charge + discharge ≤ power, and the level follows them. A level is counted in units of power × Δ.</summary>
    private (Variable? Charge, Variable? Discharge) AddBattery(int period, double tie)
    {
        var (battery, hours, isLast) = (site.Battery, site.Horizon.PeriodHours, period == periods.Length - 1);
        if (battery.PowerMw == 0)
            return default;
        var (charge, discharge) = (Add(battery.PowerMw, 0), Add(battery.PowerMw, battery.WearPerMwh + tie));
        Row(double.NegativeInfinity, battery.PowerMw / UnitMw, (charge, 1), (discharge, 1));
        var (before, opening) = (level, level is null ? site.Storage.OpenMwh / hours / UnitMw : 0);
        level = Add(battery.EnergyMwh / hours, isLast ? -tie / 2 : 0);
        Row(opening, opening, (level, 1), (before, -1), (charge, -battery.Efficiency), (discharge, 1));
        return (charge, discharge);
    }

    private Variable? AddIfAny(double mostMw, double pricePerMwh) => mostMw > 0 ? Add(mostMw, pricePerMwh) : null;

    private Variable Add(double mostMw, double pricePerMwh)
    {
        var variable = solver.MakeNumVar(0, mostMw / UnitMw, "");
        solver.Objective().SetCoefficient(variable, perMwh * pricePerMwh);
        return variable;
    }

    private Constraint Row(double least, double most, params ReadOnlySpan<(Variable? Variable, double Coefficient)> terms)
    {
        var row = solver.MakeConstraint(least, most);
        foreach (var (variable, coefficient) in terms)
        {
            if (variable is not null)
                row.SetCoefficient(variable, coefficient);
        }
        return row;
    }

    private sealed record Period(
        Constraint Balance, Variable Draw, Variable? Free, Variable? Sellable, Variable? Charge, Variable? Discharge);
}
