using Wattpath.Core.Supply.Grids;
using Wattpath.Core.Supply.Sites;

namespace Wattpath.Core.Supply;

/// <summary>
/// What a move would do to the supply of the cells that do not hold their own cost: the grid's cuts, the sites' curves, and the limits
/// of both. Each thread of a search has one.
/// </summary>
internal sealed class SupplyTrial(int periods, double periodHours)
{
    private readonly CutValues costs = new(periods), limits = new(periods);
    private readonly SiteLoads loads = new();

    /// <summary>Null if their cost does not count.</summary>
    private SiteSupply? sites;
    private double siteRise;

    /// <summary>Whether anything has been tried since the last <see cref="Keep"/> or <see cref="Discard"/>.</summary>
    public bool IsOpen { get; private set; }

    /// <summary>Must follow any change to the load that was not tried and kept here.</summary>
    /// <param name="supply">Null if nothing of it counts.</param>
    /// <param name="load">The schedule.</param>
    /// <param name="countsCost">False if only the limits count.</param>
    /// <param name="sharers">How many threads move jobs at once.</param>
    public void Reset(DaySupply? supply, ILoad load, bool countsCost, int sharers)
    {
        Discard();
        sites = countsCost ? supply?.Sites : null;
        costs.Reset(countsCost ? supply?.CostCuts : null, load, sharers);
        limits.Reset(supply?.LimitCuts, load, sharers);
        loads.Reset(supply?.Sites, supply?.PowerOf(load));
    }

    /// <summary>Tries a change in the work that a cell of a node does.</summary>
    public void Try(int node, in Cell cell, double doneBefore, double doneAfter)
    {
        IsOpen = true;
        if (cell.GridNode >= 0)
            TryOnGrid(cell, doneBefore, doneAfter);
        if (!cell.IsOfSite)
            return;
        siteRise += SiteRise(node, cell, doneBefore, doneAfter);
        loads.Try(node, cell.Period, cell.PowerMw(doneAfter));
    }

    /// <summary>
    /// What one change would add to the cost, with no other tried; infinite if its own period could not supply it.
    /// Whether a battery has the energy for it is left open.
    /// </summary>
    public double RiseAlone(int node, in Cell cell, double doneBefore, double doneAfter)
    {
        var rise = !cell.IsOfSite ? 0
            : loads.Allows(node, cell.Period, cell.PowerMw(doneAfter)) ? SiteRise(node, cell, doneBefore, doneAfter)
            : double.PositiveInfinity;
        if (cell.GridNode < 0)
            return rise;
        TryOnGrid(cell, doneBefore, doneAfter);
        rise = limits.BreaksLimit() ? double.PositiveInfinity : rise + (costs.IsInUse ? costs.Rise() : 0);
        costs.Discard();
        limits.Discard();
        return rise;
    }

    /// <summary>What the changes tried add to the cost.</summary>
    public double Rise() => siteRise + (costs.IsInUse ? costs.Rise() : 0);

    /// <summary>Whether the changes tried break a limit, or one that is broken already any further.</summary>
    public bool BreaksLimit() => limits.BreaksLimit() || loads.BreaksLimit();

    public void Keep()
    {
        costs.Keep();
        limits.Keep();
        loads.Keep();
        Discard();
    }

    public void Discard()
    {
        if (!IsOpen)
            return;
        costs.Discard();
        limits.Discard();
        loads.Discard();
        (siteRise, IsOpen) = (0, false);
    }

    private void TryOnGrid(in Cell cell, double doneBefore, double doneAfter)
    {
        if (costs.IsInUse)
            costs.Try(cell, doneBefore, doneAfter);
        if (limits.IsInUse)
            limits.Try(cell, doneBefore, doneAfter);
    }

    /// <summary>The cuts already charge a site on the grid for its deficit, so its curve adds only the difference.</summary>
    private double SiteRise(int node, in Cell cell, double doneBefore, double doneAfter)
    {
        if (sites?.GuideOf(node) is not { } guide)
            return 0;
        var curve = guide.Curves[cell.Period];
        var charged = cell.GridNode < 0 ? 0 : guide.BusPricePerMwh[cell.Period] * (cell.DeficitMw(doneAfter) - cell.DeficitMw(doneBefore));
        return periodHours * (curve.CostAt(cell.PowerMw(doneAfter)) - curve.CostAt(cell.PowerMw(doneBefore)) - charged);
    }
}
