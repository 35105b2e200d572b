namespace Wattpath.Core.Planning.Queues;

/// <summary>What a search minimises, once it holds as many jobs as it can.</summary>
/// <param name="SupplyWeight">1, or 0 to ignore the cost of power.</param>
/// <param name="LatencyCostPerHour">The paper's λ.</param>
/// <param name="ChangeCost">For each job away from its previous cell.</param>
/// <param name="CostPerWork">For the work held, which makes a small job better to hold than a large one.</param>
internal readonly record struct Goal(double SupplyWeight, double LatencyCostPerHour, double ChangeCost, double CostPerWork = 0);
