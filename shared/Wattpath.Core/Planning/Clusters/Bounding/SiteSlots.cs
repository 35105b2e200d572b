using Wattpath.Core.Supply.Sites;

namespace Wattpath.Core.Planning.Clusters.Bounding;

/// <summary>
/// The sites' side of the relaxation while it climbs. At a price θ, each of their cells sells the running slots that earn it most on its
/// curve. A square for straying from what it sold last time makes that choice smooth where the curve is straight.
/// </summary>
internal sealed class SiteSlots
{
    /// <summary>The weight of that square, as a share of the curve's own stiffness.</summary>
    private const double Give = 0.3;

    private readonly ClusterSites sites;
    private readonly SiteSupply supply;
    private readonly double hours;

    /// <summary>By site, then period.</summary>
    private readonly State[] states;

    public SiteSlots(ClusterSchedule schedule, SiteSupply supply)
    {
        (sites, this.supply, hours) = (schedule.Instance.Sites, supply, schedule.Instance.Day.Horizon.PeriodHours);
        states =
        [
            .. from site in supply.All
               from period in Enumerable.Range(0, sites.Periods)
               let cell = sites.CellAt(site.Index, period)
               select new State { Node = site.Index, Cell = cell, LastMw = sites.Cells[cell].PowerMw(schedule.At(cell).Work) },
        ];
    }

    public bool IsEmpty => states.Length == 0;

    /// <summary>Writes, by cell, the θ that suits the schedule that it was made with.</summary>
    public void StartPrices(Span<double> prices)
    {
        foreach (var state in states)
            prices[state.Cell] = hours * sites.SlotMw(state.Node) * CurveOf(state).PriceAt(state.LastMw);
    }

    /// <summary>Takes a schedule's jobs as fixed.</summary>
    public void Pose(ClusterSchedule schedule)
    {
        foreach (ref var state in states.AsSpan())
        {
            var (cell, running) = schedule.At(state.Cell);
            (state.FixedMw, state.Free) = (cell.PowerMw(running), Math.Max(0, schedule.Free[schedule.Instance.PlaceOf(state.Cell)]));
        }
    }

    /// <summary>The cells' least cost at θ, less what they earn. Subtracts the slots that they sell from the gradient.</summary>
    public double Choose(ReadOnlySpan<double> prices, Span<double> gradient)
    {
        var value = 0.0;
        foreach (ref var state in states.AsSpan())
        {
            var (slots, cost) = Sell(ref state, prices[state.Cell]);
            gradient[state.Cell] -= slots;
            value += cost - prices[state.Cell] * slots;
        }
        return value;
    }

    /// <summary>Shortens a step, made for the jobs' curvature alone, for the cells' own.</summary>
    public void Damp(Span<double> step, double[] curvature)
    {
        foreach (ref readonly var state in states.AsSpan())
            step[state.Cell] *= curvature[state.Cell] / (curvature[state.Cell] + state.SlotsPerPrice);
    }

    /// <summary>Has the guides take a step towards what the cells sell at θ.</summary>
    public void Follow(ReadOnlySpan<double> prices, Func<int, int, double> busPrice)
    {
        if (IsEmpty)
            return;
        var powerMw = new double[sites.Cells.Length];
        foreach (ref var state in states.AsSpan())
            powerMw[state.Cell] = state.LastMw = state.FixedMw + sites.SlotMw(state.Node) * Sell(ref state, prices[state.Cell]).Slots;
        supply.Follow((node, t) => powerMw[sites.CellAt(node, t)], busPrice, new(Firmness: 3, PeakFirmness: 10));
    }

    private Curve CurveOf(in State state) => supply.GuideOf(state.Node).Curves[sites.Cells[state.Cell].Period];

    private (double Slots, double Cost) Sell(ref State state, double price)
    {
        var (slotMw, curve) = (sites.SlotMw(state.Node), CurveOf(state));
        if (slotMw == 0)
            return (price > 0 ? state.Free : 0, 0);
        var give = Give * supply.GuideOf(state.Node).Stiffness;
        var (wantedMw, _, rise) = curve.Meet(price / hours / slotMw + give * state.LastMw, give);
        var mw = Math.Clamp(wantedMw, state.FixedMw, state.FixedMw + slotMw * state.Free);
        state.SlotsPerPrice = mw == wantedMw ? 1 / ((rise + give) * hours * slotMw * slotMw) : 0;
        return ((mw - state.FixedMw) / slotMw, hours * (curve.CostAt(mw) + give / 2 * (mw - state.LastMw) * (mw - state.LastMw)));
    }

    /// <summary>A cell: its power when last followed, that of what is fixed, its free slots, and how its sale answers to θ.</summary>
    private struct State
    {
        public int Node, Cell;
        public double LastMw, FixedMw, Free, SlotsPerPrice;
    }
}
