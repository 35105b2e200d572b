using Wattpath.Core.Supply.Grids;
using Wattpath.Core.Supply.Sites;

namespace Wattpath.Core.Supply;

/// <summary>The cheapest supply of a load, or what stands in its way.</summary>
/// <param name="Overloads">The sites that pass their import limits, and where first. If there are any, nothing was solved.</param>
/// <param name="Flows">By period. Empty where there is no grid.</param>
/// <param name="Sites">By node and period. Null for a node that is no site.</param>
/// <param name="Cost">Of the grid's generators, the nodes on the grid and the sites. Other cells hold their own.</param>
internal sealed record Supplied((int Node, int Period)[] Overloads, FlowResult[] Flows, SiteFlow[]?[] Sites, double Cost)
{
    public bool IsServed => Overloads.Length == 0 && !Flows.Any(flow => flow is Shortfall);
}
