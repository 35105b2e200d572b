using Wattpath.Core.Model;
using Wattpath.Core.Planning.Revision;

namespace Wattpath.Core.Planning.Checking;

/// <summary>
/// Checks a plan against its day from first principles, sharing no state with the planner. It judges whether a plan is true,
/// not whether it is good: it does not prove the bound, the base cost, the saving or the bus prices, or that a task for
/// which no room was found could not fit.
/// </summary>
public static class PlanChecker
{
    /// <summary>Returns every rule that the plan breaks and every figure that it misstates; nothing if it is valid.</summary>
    /// <param name="day">The inputs.</param>
    /// <param name="plan">The plan.</param>
    /// <param name="previous">The plan that it revises. Without it, what a revision says of the past is taken on trust.</param>
    /// <param name="carry">The plan of the day before. Without it, what the plan says that it took over is taken on trust.</param>
    public static IReadOnlyList<string> Check(Day day, Plan plan, Plan? previous = null, Plan? carry = null)
    {
        DayRules.Enforce(day);
        plan = carry is null ? plan : plan with { Handover = Midnight.HandOver(day, carry, previous?.Handover ?? plan.Handover) };
        var findings = new Findings(day.Horizon);
        if ((plan.Horizon.Start, plan.Horizon.PeriodMinutes, plan.Horizon.Periods)
            != (day.Horizon.Start, day.Horizon.PeriodMinutes, day.Horizon.Periods))
        {
            var planned = Invariant($"{plan.Horizon.Periods} periods from {plan.Horizon.Stamp(plan.Horizon.Start)}");
            findings.Fail($"the plan has {planned}, and the day {day.Horizon.Periods} from {findings.When(0)}");
            return findings.Faults;
        }

        NodeCheck Nodes(Findings log) => day.HasClusters ? new ClusterCheck(day, plan, log) : new QueueCheck(day, plan, log);
        var nodes = Nodes(findings);
        var routed = new TaskCheck(day, plan, nodes, findings).Run(day.HasRuns ? null : previous);
        double[] ForcedMw(Node node) =>
        [
            .. Nodes(new(day.Horizon)).Run(node, routed[node.Id].Where(placement => placement.Forward < nodes.FrozenUntil))
                .Select(work => node.PowerMw(work.Utilisation)),
        ];
        var supply = new SupplyCheck(day, plan, new(day, plan, previous, ForcedMw, findings), findings);
        supply.Run([.. day.Nodes.Select(node => nodes.Run(node, routed[node.Id]))]);
        CheckSummary(day, plan, supply, nodes, findings);
        return findings.Faults;
    }

    private static void CheckSummary(Day day, Plan plan, SupplyCheck supply, NodeCheck nodes, Findings findings)
    {
        var (stated, latencyHours, supplyCost) = (plan.Summary, nodes.LatencyHours, supply.Cost + nodes.TailCost);
        var latencyCost = day.LatencyCostPerHour * latencyHours[^1];
        var objective = supplyCost + latencyCost;
        var slack = 1e-6 + Findings.Tolerance * (Math.Abs(supply.Cost) + Math.Abs(nodes.TailCost) + latencyCost);
        void Expect(string figure, double? given, double actual, double tolerance) =>
            findings.Expect("the summary", "", figure, given ?? double.NaN, actual, tolerance);

        Expect("objective", stated.Objective, objective, slack);
        Expect("supplyCost", stated.SupplyCost, supplyCost, slack);
        Expect("peakCost", stated.PeakCost, supply.PeakCost, slack);
        Expect("tailCost", stated.TailCost, nodes.TailCost, slack);
        Expect("latencyCost", stated.LatencyCost, latencyCost, slack);
        Expect("planned", stated.Planned, plan.Placements.Count, 0);
        Expect("rejected", stated.Rejected, plan.Rejections.Count, 0);
        Expect("late", stated.Late, plan.Incidents.Count(incident => incident.Kind == IncidentKind.Late), 0);
        Expect("lost", stated.Lost, plan.Incidents.Count(incident => incident.Kind == IncidentKind.Lost), 0);
        Expect("renewableMwh", stated.RenewableMwh, supply.RenewableMwh, 1e-4);
        Expect("gridMwh", stated.GridMwh, supply.GridMwh, 1e-4);
        Expect("carbonTonnes", stated.CarbonTonnes, supply.CarbonTonnes, 1e-4);
        if (supply.AvailableMwh > 0)
            Expect("renewableUtilisation", stated.RenewableUtilisation, supply.RenewableMwh / supply.AvailableMwh, 1e-4);
        foreach (var (i, part) in NodeCheck.Parts.Index().Where(_ => plan.Placements.Count > 0))
        {
            Expect(
                $"the mean {part.Name}",
                stated.MeanLatency is { } mean ? part.Of(mean) : null,
                latencyHours[i] / plan.Placements.Count,
                Findings.SecondHours);
        }

        var (margin, span) = (objective - stated.Bound, Math.Abs(objective - stated.BaseCost));
        if (margin < -slack)
            findings.Fail($"the summary: the bound, {stated.Bound}, is above the objective");
        if (margin > slack && span > slack)
            Expect("gap", stated.Gap, margin.Value / span, 1e-4 + slack * (1 + margin.Value / span) / span);
        if ((stated.Status == PlanStatus.Partial) != (plan.Rejections.Count + plan.Incidents.Count > 0))
            findings.Fail($"the summary: the status must be partial exactly when a task is rejected, late or lost");
        if (stated.Status == PlanStatus.Optimal && !(margin <= 2 * slack))
            findings.Fail($"the summary: the status is optimal, but the bound does not prove it");
    }
}
