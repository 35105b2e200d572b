using NodaTime;
using Wattpath.Core.Model;

namespace Wattpath.Core.Supply.Sites;

/// <summary>What the sites have done before a plan is made.</summary>
/// <param name="previous">The plan whose charge and discharge stand in the periods that are past.</param>
/// <param name="now">Periods that start before this are past.</param>
/// <param name="handover">What the day before left.</param>
internal sealed class SitePast(Plan? previous, Instant? now, Handover? handover)
{
    private readonly Lazy<ILookup<string, NodePower>> rows = new(() => (previous?.Power ?? []).ToLookup(row => row.Node));
    private readonly Dictionary<string, SiteState> carried = (handover?.Sites ?? []).ToDictionary(state => state.Node);

    public int FirstOpenPeriod(Horizon horizon) => now is { } time ? horizon.PeriodsBefore(time) : 0;

    /// <summary>Whether a level that is measured now says anything of the horizon.</summary>
    public bool IsUnderWay(Horizon horizon) => now > horizon.StartOf(-1);

    /// <summary>A node's rows in the previous plan. Periods of another length cannot be kept, and count as idle.</summary>
    public IEnumerable<NodePower> RowsOf(Horizon horizon, Node node) =>
        (previous?.Horizon.Start, previous?.Horizon.PeriodMinutes) == (horizon.Start, horizon.PeriodMinutes) ? rows.Value[node.Id] : [];

    /// <summary>The first period that the previous plan chose, if that was a revision itself.</summary>
    public int? PreviousOpenPeriod(Horizon horizon) => previous?.Summary.Now is { } time ? horizon.PeriodsBefore(time) : null;

    public double PeakSoFarMw(Node node) => Math.Max(node.PeakSoFarMw, carried.GetValueOrDefault(node.Id)?.PeakMw ?? 0);

    /// <summary>A node's battery's level at the horizon's start.</summary>
    public double StartMwh(Node node) =>
        node.Battery is { } battery ? Math.Min(battery.EnergyMwh, carried.GetValueOrDefault(node.Id)?.StoredMwh ?? battery.UsualMwh) : 0;
}
