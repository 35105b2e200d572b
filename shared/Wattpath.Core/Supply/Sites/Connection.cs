using Wattpath.Core.Model;

namespace Wattpath.Core.Supply.Sites;

/// <summary>
/// Which loads a site can supply within its import limit. A load can be supplied exactly if a battery that charges all that it can,
/// and gives only what it must, never runs out and ends full enough.
/// </summary>
internal sealed class Connection
{
    /// <summary>As a share of <see cref="ScaleMw"/>. It is well inside what the linear programs allow.</summary>
    private const double Tolerance = 1e-10;

    private readonly Horizon horizon;
    private readonly Node node;
    private readonly Storage storage;
    private readonly double[] renewableMw;
    private readonly double hours;

    public Connection(Horizon horizon, Node node, Storage storage)
    {
        (this.horizon, this.node, this.storage) = (horizon, node, storage);
        (hours, IsLimited) = (horizon.PeriodHours, node.ImportLimitMw is not null);
        renewableMw = [.. Enumerable.Range(0, horizon.Periods).Select(t => node.RenewableMw[t])];
        LimitMw = [.. renewableMw.Select((_, t) => t < storage.Past.Length ? null : node.ImportLimitMw?[t]).Select(OrNone)];
        ScaleMw = node.PowerMw(1) + Battery.PowerMw is > 0 and var mw ? mw : 1;
        EndMwh = Reach(new double[horizon.Periods]);
    }

    public bool IsLimited { get; }

    /// <summary>The most that the site could use, and above 0.</summary>
    public double ScaleMw { get; }

    /// <summary>By period. Limits do not bind the past.</summary>
    public double[] LimitMw { get; }

    /// <summary>The least with which its battery ends the horizon.</summary>
    public double EndMwh { get; set; }

    /// <summary>Whether the battery must gain, so that load can break the rules even where it is within the limit.</summary>
    public bool MustCharge => EndMwh > storage.OpenMwh;

    private Battery Battery => storage.Battery;

    /// <summary>The power that a period can supply with no help from the battery.</summary>
    public double PlainMw(int period) => LimitMw[period] + renewableMw[period] + Tolerance * ScaleMw;

    /// <summary>The first period in which a load cannot be supplied; the last if only the battery's end is short; or -1.</summary>
    public int FirstOverload(ReadOnlySpan<double> powerMw)
    {
        var (level, slack) = (storage.OpenMwh, Tolerance * ScaleMw);
        for (var t = storage.Past.Length; t < LimitMw.Length && IsLimited; t++)
        {
            var spare = SpareMw(t, powerMw);
            level = spare < 0 ? level + spare * hours : Charged(level, spare);
            if (spare < -Battery.PowerMw - slack || level < (t == LimitMw.Length - 1 ? EndMwh : 0) - slack * hours)
                return t;
        }
        return -1;
    }

    /// <summary>Names the first period in which idle power and busy slots alone break the limit, if they do.</summary>
    public Problem? IdleBreach()
    {
        double[] idleMw = [.. LimitMw.Select((_, t) => node.PowerMw(node.BusySlots[t] / node.Slots ?? 0))];
        if (Breach(ExcessMw(idleMw)) is not var (t, when, mw))
            return null;
        var load = node.BusySlots[t] > 0 ? "idle power and busy slots alone take" : "idle power alone takes";
        var help = node.Battery is null ? "" : $", even with its battery, which starts from {Amounts.Figure(storage.OpenMwh)} MWh";
        var over = $"{Amounts.Figure(mw)} MW over its import limit of {Amounts.Figure(LimitMw[t])} MW";
        return node.ImportLimitMw!.ProblemAt(t, $"{when} {load} {node.Id} {over}{help}");
    }

    /// <summary>Gives way to a load that no plan can change, no further than it forces. Returns a warning if the limit had to.</summary>
    public string? Admit(double[] forcedMw)
    {
        var excess = ExcessMw(forcedMw);
        EndMwh = Reach(forcedMw);
        for (var t = 0; t < excess.Length; t++)
            LimitMw[t] += excess[t];
        return Breach(excess) is var (_, when, mw)
            ? $"{when} work that is already under way takes {node.Id} {Amounts.Figure(mw)} MW over its import limit; "
                + "the plan adds nothing to that"
            : null;
    }

    /// <summary>By period, how far a load must pass the limit, if it does so by as little energy as it can.</summary>
    private double[] ExcessMw(double[] powerMw)
    {
        // What the battery must keep after each period, to end as full as it must.
        var (keepMwh, excess, first) = (new double[powerMw.Length], new double[powerMw.Length], storage.Past.Length);
        for (var (t, keep) = (powerMw.Length - 1, Reach(powerMw)); t >= first; t--)
            (keepMwh[t], keep) = (keep, Math.Max(0, keep - Charged(0, SpareMw(t, powerMw))));
        for (var (t, level) = (first, storage.OpenMwh); t < powerMw.Length; t++)
        {
            var spare = SpareMw(t, powerMw);
            var discharge = Math.Clamp(Math.Min(-spare, (level - keepMwh[t]) / hours), 0, Battery.PowerMw);
            (excess[t], level) = (Math.Max(0, -spare - discharge), Charged(level, spare) - discharge * hours);
        }
        return excess;
    }

    /// <summary>The first excess that is more than rounding.</summary>
    private (int Period, string When, double Mw)? Breach(double[] excessMw)
    {
        if (excessMw.Index().Where(period => period.Item > 10 * Tolerance * ScaleMw).ToArray() is not [var (first, mw), .. var later])
            return null;
        var others = later.Length > 0 ? $", and in {Count(later.Length, "later period")}," : "";
        return (first, $"at {horizon.Stamp(horizon.StartOf(first))}{others}", mw);
    }

    private static double OrNone(double? limitMw) => limitMw ?? double.PositiveInfinity;

    private double SpareMw(int period, ReadOnlySpan<double> powerMw) => LimitMw[period] + renewableMw[period] - powerMw[period];

    private double Charged(double levelMwh, double spareMw) =>
        Math.Min(Battery.EnergyMwh, levelMwh + Battery.Efficiency * Math.Clamp(spareMw, 0, Battery.PowerMw) * hours);

    /// <summary>The battery's usual level, or as near to that as it can charge beside a load.</summary>
    private double Reach(double[] powerMw)
    {
        var level = storage.OpenMwh;
        for (var t = storage.Past.Length; t < powerMw.Length; t++)
            level = Charged(level, SpareMw(t, powerMw));
        return Math.Min(level, Battery.UsualMwh);
    }
}
