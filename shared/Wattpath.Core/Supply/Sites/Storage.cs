using Wattpath.Core.Model;

namespace Wattpath.Core.Supply.Sites;

/// <summary>A battery as a plan finds it: what it did in the periods that are past, and what it holds after them.</summary>
internal sealed class Storage
{
    public Storage(Horizon horizon, Node node, SitePast past)
    {
        Battery = node.Battery ?? Battery.None;
        Past = new SiteFlow[past.FirstOpenPeriod(horizon)];
        NodePower[] rows = [.. node.Battery is null ? [] : past.RowsOf(horizon, node).Where(row => row.Period < Past.Length)];
        foreach (var row in rows)
            Past[row.Period] = new(0, 0, 0, row.ChargeMw, row.DischargeMw, 0);

        // The settings may have changed since, and a measured level may have allowed more than the start does.
        OpenMwh = past.StartMwh(node);
        foreach (ref var flow in Past.AsSpan())
            flow = flow with { StoredMwh = OpenMwh = After(OpenMwh, flow, horizon.PeriodHours) };
        OpenMwh = past.IsUnderWay(horizon) ? Battery.NowMwh ?? OpenMwh : OpenMwh;
        Warning = Doubt(horizon, past, rows) is { } doubt ? $"{node.Id}'s battery {doubt}" : null;
    }

    /// <summary>With no energy and no power, if the node has none.</summary>
    public Battery Battery { get; }

    /// <summary>By period that is past, the charge, the discharge and the level.</summary>
    public SiteFlow[] Past { get; }

    /// <summary>Its level at the start of the first period that is not past.</summary>
    public double OpenMwh { get; }

    /// <summary>Why that level may be wrong, if it may.</summary>
    public string? Warning { get; }

    /// <summary>stored after = stored before + (efficiency × charge − discharge) × Δ, within its range.</summary>
    public double After(double beforeMwh, in SiteFlow flow, double hours) =>
        Math.Clamp(beforeMwh + (Battery.Efficiency * flow.ChargeMw - flow.DischargeMw) * hours, 0, Battery.EnergyMwh);

    /// <summary>What the renewables and the draw must cover of a period's power. A past discharge that was too high is lost.</summary>
    public double LoadMw(int period, double powerMw) =>
        period < Past.Length ? Math.Max(0, powerMw + Past[period].ChargeMw - Past[period].DischargeMw) : powerMw;

    private string? Doubt(Horizon horizon, SitePast past, NodePower[] rows)
    {
        if (Battery.NowMwh is not null && !past.IsUnderWay(horizon))
            return "has a nowMwh, which counts only in a revision during the day; the plan leaves it out";
        bool IsOpening(double mwh) => Math.Abs(mwh - OpenMwh) <= 1e-6 * (1 + Battery.EnergyMwh);
        if (Past.Length == horizon.Periods || !Array.Exists(rows, row => row.HasUsedBattery) || IsOpening(rows[^1].StoredMwh))
            return null;
        var (open, planned) = (Amounts.Figure(OpenMwh), Amounts.Figure(rows[^1].StoredMwh));
        if (Battery.NowMwh is null)
            return $"holds {open} MWh by its start and its flows, where the previous plan had {planned}; give its measured level as nowMwh";

        double Before(NodePower row) => row.StoredMwh - (Battery.Efficiency * row.ChargeMw - row.DischargeMw) * horizon.PeriodHours;
        return Array.Exists(rows, row => row.Period == past.PreviousOpenPeriod(horizon) && IsOpening(Before(row)))
            ? $"has the nowMwh of the last revision, {open} MWh, although it should hold {planned} by now; measure it again"
            : null;
    }
}
