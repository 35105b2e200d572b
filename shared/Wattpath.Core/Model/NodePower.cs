namespace Wattpath.Core.Model;

/// <summary>One node in one period.</summary>
/// <param name="Period">Counted from 0.</param>
/// <param name="Node">The node's id.</param>
/// <param name="PowerMw">What it uses (27).</param>
/// <param name="RenewableMw">What its own plant supplies of that, and of any charge (29).</param>
/// <param name="GridMw">What it draws (28).</param>
/// <param name="CurtailedMw">Renewable power left unused.</param>
/// <param name="WorkDone">The paper's W (13).</param>
/// <param name="Backlog">The paper's Q at the period's end (10).</param>
public readonly record struct NodePower(
    int Period, string Node, double PowerMw, double RenewableMw, double GridMw, double CurtailedMw, double WorkDone, double Backlog)
{
    /// <summary>In a cluster, the slots that the plan's tasks hold.</summary>
    public int SlotsHeld { get; init; }

    /// <summary>Renewable power that it sells.</summary>
    public double ExportMw { get; init; }

    /// <summary>What its battery takes in, on top of its power.</summary>
    public double ChargeMw { get; init; }

    /// <summary>What its battery gives out.</summary>
    public double DischargeMw { get; init; }

    /// <summary>Its battery's level at the period's end.</summary>
    public double StoredMwh { get; init; }

    internal bool HasUsedBattery => StoredMwh > 0 || DischargeMw > 0;
}

/// <summary>The grid in one period.</summary>
/// <param name="Period">Counted from 0.</param>
/// <param name="Buses">Every bus in service.</param>
/// <param name="Generators">Every generator in service.</param>
/// <param name="Lines">Every line in service.</param>
public sealed record GridFlow(
    int Period,
    IReadOnlyList<BusFlow> Buses,
    IReadOnlyList<GeneratorFlow> Generators,
    IReadOnlyList<LineFlow> Lines);

/// <summary>One bus in one period.</summary>
/// <param name="Bus">Its id.</param>
/// <param name="LoadMw">The background load.</param>
/// <param name="ComputeMw">The nodes' draw.</param>
/// <param name="PricePerMwh">The cost of one more MWh here; null on an island with no generator.</param>
/// <param name="AngleDegrees">Against its island's reference.</param>
public readonly record struct BusFlow(int Bus, double LoadMw, double ComputeMw, double? PricePerMwh, double AngleDegrees);

/// <summary>One generator in one period.</summary>
/// <param name="Row">Its row in the case file's table, from 1.</param>
/// <param name="Bus">The id of its bus.</param>
/// <param name="OutputMw">What it makes.</param>
/// <param name="Cost">What that costs over the period.</param>
public readonly record struct GeneratorFlow(int Row, int Bus, double OutputMw, double Cost);

/// <summary>One line in one period.</summary>
/// <param name="Row">Its row in the case file's table, from 1.</param>
/// <param name="From">The id of the bus that a positive flow leaves.</param>
/// <param name="To">The id of the bus that a positive flow reaches.</param>
/// <param name="FlowMw">What it carries.</param>
/// <param name="LimitMw">Its rating, if it has one.</param>
public readonly record struct LineFlow(int Row, int From, int To, double FlowMw, double? LimitMw);
