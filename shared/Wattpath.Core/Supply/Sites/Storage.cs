using Wattpath.Core.Model;

namespace Wattpath.Core.Supply.Sites;

/// <summary>A battery as a plan finds it: what it did in the periods that are past, and what it holds after them.</summary>
internal sealed class Storage
{
    private readonly List<string> warnings = [];

    public Storage(Horizon horizon, Node node, SitePast past)
    {
        Battery = node.Battery ?? Battery.None;
        Past = new SiteFlow[past.FirstOpenPeriod(horizon)];
        var (plannedMwh, wasUsed) = (0.0, false);
        foreach (var row in node.Battery is null ? [] : past.RowsOf(horizon, node).Where(row => row.Period < Past.Length))
        {
            Past[row.Period] = new(0, 0, 0, row.ChargeMw, row.DischargeMw, 0);
            plannedMwh = row.Period == Past.Length - 1 ? row.StoredMwh : plannedMwh;
            wasUsed |= row.StoredMwh + row.DischargeMw > 0;
        }

        // The settings may have changed since, and a measured level may have allowed more than the start does.
        OpenMwh = past.StartMwh(node);
        foreach (ref var flow in Past.AsSpan())
            flow = flow with { StoredMwh = OpenMwh = After(OpenMwh, flow, horizon.PeriodHours) };

        if (Battery.NowMwh is { } measured && past.IsUnderWay(horizon))
        {
            OpenMwh = measured;
        }
        else if (Battery.NowMwh is not null)
        {
            warnings.Add($"{node.Id}'s battery has a nowMwh, which counts only in a revision during the day; the plan leaves it out");
        }
        else if (wasUsed && Math.Abs(plannedMwh - OpenMwh) > 1e-6 * (1 + Battery.EnergyMwh) && Past.Length < horizon.Periods)
        {
            warnings.Add(
                $"{node.Id}'s battery holds {Amounts.Figure(OpenMwh)} MWh by its start and its flows so far, where the previous plan had "
                + $"{Amounts.Figure(plannedMwh)}; give its measured level as nowMwh");
        }
    }

    /// <summary>With no energy and no power, if the node has none.</summary>
    public Battery Battery { get; }

    /// <summary>By period that is past, the charge, the discharge and the level.</summary>
    public SiteFlow[] Past { get; }

    /// <summary>Its level at the start of the first period that is not past.</summary>
    public double OpenMwh { get; }

    public IReadOnlyList<string> Warnings => warnings;

    /// <summary>stored after = stored before + (efficiency × charge − discharge) × Δ, within its range.</summary>
    public double After(double beforeMwh, in SiteFlow flow, double hours) =>
        Math.Clamp(beforeMwh + (Battery.Efficiency * flow.ChargeMw - flow.DischargeMw) * hours, 0, Battery.EnergyMwh);

    /// <summary>What the renewables and the draw must cover of a period's power. A past discharge that was too high is lost.</summary>
    public double LoadMw(int period, double powerMw) =>
        period < Past.Length ? Math.Max(0, powerMw + Past[period].ChargeMw - Past[period].DischargeMw) : powerMw;
}
