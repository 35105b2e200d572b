namespace Wattpath.Core.Supply.Grids;

/// <summary>
/// A plane in the load factor and the nodes' draws d: Constant + PerLoadFactor × factor + PerMw · d.
/// It comes from the power flow's dual, so it holds in every period. A cost cut is never above the hourly cost of generation;
/// a limit cut is never above 0 where the grid can serve the draws.
/// </summary>
internal sealed record GridCut(bool IsLimit, double Constant, double PerLoadFactor, double[] PerMw)
{
    public double Intercept(double loadFactor) => Constant + PerLoadFactor * loadFactor;

    /// <summary>What a node's draw is worth at this cut, with the node's own costs where it is a cost cut.</summary>
    public double Slope(int node, double costPerMwh) => IsLimit ? PerMw[node] : PerMw[node] + costPerMwh;

    /// <summary>Its least value over the draws that a demand allows: a node curtails where drawing pays.</summary>
    public double At(Demand demand)
    {
        var value = Intercept(demand.LoadFactor);
        for (var node = 0; node < PerMw.Length; node++)
        {
            var slope = Slope(node, demand.CostPerMwh[node]);
            value += slope * (slope < 0 ? demand.MostMw[node] : demand.LeastMw[node]);
        }
        return value;
    }
}
