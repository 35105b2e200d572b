namespace Wattpath.Core.Supply.Grids;

/// <summary>The outcome of one period's optimal power flow.</summary>
internal abstract record FlowResult(Demand Demand, GridCut Cut);

/// <summary>The cheapest way to serve a demand.</summary>
/// <param name="Demand">What was asked.</param>
/// <param name="Cut">Touches the cost here.</param>
/// <param name="CostPerHour">Generation, and the nodes' tariffs and carbon.</param>
/// <param name="OutputMw">By generator.</param>
/// <param name="DrawMw">By node on the grid.</param>
/// <param name="Angles">By bus, in radians.</param>
/// <param name="Prices">By bus, the cost of one more MWh.</param>
/// <param name="Bends">How the cost curves here: see <see cref="PriceResponse.Bends"/>.</param>
internal sealed record Dispatch(
    Demand Demand, GridCut Cut, double CostPerHour, double[] OutputMw, double[] DrawMw, double[] Angles, double?[] Prices, double[][] Bends)
    : FlowResult(Demand, Cut);

/// <summary>A demand that the grid cannot serve, and what stands in the way.</summary>
internal sealed record Shortfall(Demand Demand, GridCut Cut, string Cause) : FlowResult(Demand, Cut);
