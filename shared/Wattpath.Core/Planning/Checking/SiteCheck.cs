using Wattpath.Core.Model;
using Wattpath.Core.Supply.Sites;

namespace Wattpath.Core.Planning.Checking;

/// <summary>Checks the rules that span a node's periods: its battery's level, its import limit and its peak.</summary>
/// <param name="day">The inputs.</param>
/// <param name="plan">The plan.</param>
/// <param name="previous">The plan that it revises, if that is known.</param>
/// <param name="forcedMw">Gives a node's power by period, with only the work that was under way when the plan was made.</param>
/// <param name="findings">Gets the faults.</param>
internal sealed class SiteCheck(Day day, Plan plan, Plan? previous, Func<Node, double[]> forcedMw, Findings findings)
{
    private const double Tolerance = Findings.Tolerance;

    private readonly SitePast past = new(previous ?? plan, plan.Summary.Now, plan.Handover);
    private readonly ILookup<string, SiteBill> bills = plan.Bills.ToLookup(bill => bill.Node);

    public bool IsPast(int period) => period < past.FirstOpenPeriod(day.Horizon);

    /// <summary>Checks a node's rows, one for each period, and returns its peak cost.</summary>
    public double Run(Node node, NodePower[] rows)
    {
        var storage = new Storage(day.Horizon, node, past);
        var endMwh = CheckBattery(node, storage, rows);
        bool IsOver(NodePower row, double? limitMw) => !IsPast(row.Period) && row.GridMw > limitMw + Tolerance;
        if (endMwh < storage.Battery.UsualMwh - Tolerance || rows.Any(row => IsOver(row, node.ImportLimitMw?[row.Period])))
        {
            // Both rules give way, but no further than work that is under way forces them to.
            var connection = new Connection(day.Horizon, node, storage);
            connection.Admit(forcedMw(node));
            foreach (var row in rows.Where(row => IsOver(row, connection.LimitMw[row.Period])))
                findings.Fail($"node {node.Id} at {findings.When(row.Period)} draws {row.GridMw:G10} MW, which is over its import limit");

            // How far a grid can refill a battery that is low is taken on trust.
            if (endMwh < connection.EndMwh - Tolerance && !(connection.MustCharge && day.Grid is not null && node.Bus is not null))
                findings.Fail($"node {node.Id}'s battery ends with {endMwh:G10} MWh, and should hold at least {connection.EndMwh:G10}");
        }

        var peakCost = node.PeakPricePerMw * Math.Max(0, rows.Max(row => row.GridMw) - past.PeakSoFarMw(node));
        foreach (var bill in bills[node.Id])
            CheckBill(node, bill, rows, peakCost);
        return peakCost;
    }

    private void CheckBill(Node node, SiteBill bill, NodePower[] rows, double peakCost)
    {
        double Sum(Func<NodePower, double> perHour) => day.Horizon.PeriodHours * rows.Sum(perHour);
        void Expect(string figure, double stated, double actual) =>
            findings.Expect("the bill of ", node.Id, figure, stated, actual, Tolerance * (1 + Math.Abs(actual)));

        var tonnes = Sum(row => row.GridMw * node.CarbonGramsPerKwh[row.Period]) / 1000;
        Expect("tariff_cost", bill.TariffCost, Sum(row => row.GridMw * node.TariffPerMwh(row.Period)));
        Expect("carbon_cost", bill.CarbonCost, day.CarbonCostPerTonne * tonnes);
        Expect("peak_cost", bill.PeakCost, peakCost);
        Expect("wear_cost", bill.WearCost, Sum(row => row.DischargeMw) * node.Battery?.WearPerMwh ?? 0);
        Expect("export_earnings", bill.ExportEarnings, Sum(row => row.ExportMw * node.ExportEarnsPerMwh(row.Period)));
        Expect("peak_mw", bill.PeakMw, rows.Max(row => row.GridMw));
        Expect("peak_so_far_mw", bill.PeakSoFarMw, past.PeakSoFarMw(node));
        Expect("midnight_mwh", bill.MidnightMwh ?? 0, rows[day.Horizon.PeriodsBeforeMidnight - 1].StoredMwh);
    }

    /// <summary>Returns the level at the horizon's end, or that which is measured if no period is left.</summary>
    private double CheckBattery(Node node, Storage storage, NodePower[] rows)
    {
        var (battery, level) = (storage.Battery, storage.OpenMwh);
        foreach (var row in rows.Where(row => node.Battery is not null || (row.ChargeMw, row.DischargeMw, row.StoredMwh) != (0, 0, 0)))
        {
            var where = $"{node.Id} at {findings.When(row.Period)}";
            if (IsPast(row.Period))
            {
                var was = storage.Past[row.Period];
                findings.Expect("node ", where, "charge_mw", row.ChargeMw, was.ChargeMw, Tolerance);
                findings.Expect("node ", where, "discharge_mw", row.DischargeMw, was.DischargeMw, Tolerance);
                findings.Expect("node ", where, "stored_mwh", row.StoredMwh, was.StoredMwh, Tolerance);
                continue;
            }
            level += (battery.Efficiency * row.ChargeMw - row.DischargeMw) * day.Horizon.PeriodHours;
            findings.Expect("node ", where, "stored_mwh", row.StoredMwh, level, Tolerance);
            if (!(Math.Min(row.ChargeMw, row.DischargeMw) >= -Tolerance && row.ChargeMw + row.DischargeMw <= battery.PowerMw + Tolerance))
                findings.Fail($"node {where}: charge_mw and discharge_mw must not be negative, or pass {battery.PowerMw:G10} together");
            if (!(level >= -Tolerance && level <= battery.EnergyMwh + Tolerance))
                findings.Fail($"node {where}: its battery would hold {level:G10} MWh, and has room for {battery.EnergyMwh:G10}");
        }
        return level;
    }
}
