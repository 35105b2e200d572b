using System.Collections.ObjectModel;
using NodaTime;

namespace Wattpath.Core.Model;

/// <summary>Where, when and by which path each task goes, and what follows from that.</summary>
/// <param name="Horizon">The periods planned.</param>
/// <param name="Summary">The totals.</param>
/// <param name="Placements">The tasks that run, by node and then in the order served.</param>
/// <param name="Rejections">The tasks that do not fit.</param>
/// <param name="Power">A row for every period and node, by period.</param>
public sealed record Plan(
    Horizon Horizon,
    PlanSummary Summary,
    IReadOnlyList<Placement> Placements,
    IReadOnlyList<Rejection> Rejections,
    IReadOnlyList<NodePower> Power)
{
    /// <summary>The power flow of every period. Empty where there is no grid.</summary>
    public IReadOnlyList<GridFlow> Flows { get; init; } = [];

    /// <summary>Tasks that were already forwarded and are now late or lost. A lost one is not among the placements.</summary>
    public IReadOnlyList<Incident> Incidents { get; init; } = [];

    /// <summary>What differs from the plan that this one revises.</summary>
    public IReadOnlyList<Change> Changes { get; init; } = [];

    /// <summary>What the operator should know, such as an edit that came too late.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>On a day of clusters, by node, what a MWh costs that a task uses after the horizon. Empty on a day of queues.</summary>
    public IReadOnlyDictionary<string, double> TailPricePerMwh { get; init; } = ReadOnlyDictionary<string, double>.Empty;

    /// <summary>Each node's bill by part. Empty on a day whose nodes pay only a price for their energy.</summary>
    public IReadOnlyList<SiteBill> Bills { get; init; } = [];

    /// <summary>Whether its nodes are clusters, and not queues.</summary>
    internal bool HasClusters => TailPricePerMwh.Count > 0;

    /// <summary>The day's runs, which are other work and not among the placements. The next day takes over those that go on.</summary>
    internal IReadOnlyList<Placement> Started { get; init; } = [];

    /// <summary>What this day took over from the one before, so that its revisions keep it.</summary>
    internal Handover? Handover { get; init; }

    /// <summary>The speed of every node, with the speeds that it had in earlier revisions, oldest first.</summary>
    internal IReadOnlyList<NodeSpeed> Speeds { get; init; } = [];

    /// <summary>A digest of the inputs, by which a revision knows that they are the same.</summary>
    internal string? Fingerprint { get; init; }
}

/// <summary>A node's speed up to a time, or with no time from then on.</summary>
internal sealed record NodeSpeed(string Node, double WorkPerHour, Instant? Until);

/// <summary>What one day leaves to the next.</summary>
/// <param name="UnderWay">Forwarded before midnight and not yet done, as the earlier day planned it, in the order served.</param>
/// <param name="Waiting">Not forwarded before midnight, and so to be planned again.</param>
/// <param name="Settled">Tasks that the new day lists too, but that ended in the earlier one.</param>
internal sealed record Handover(IReadOnlyList<Placement> UnderWay, IReadOnlyList<ComputeTask> Waiting, IReadOnlyList<ComputeTask> Settled)
{
    /// <summary>Of the nodes that have a battery or a peak price.</summary>
    public IReadOnlyList<SiteState> Sites { get; init; } = [];
}

/// <summary>A site at midnight.</summary>
/// <param name="Node">The node's id.</param>
/// <param name="StoredMwh">Its battery's level, if it had one.</param>
/// <param name="PeakMw">The month's peak so far; 0 on the month's first day.</param>
internal sealed record SiteState(string Node, double? StoredMwh, double PeakMw);
