using NodaTime;
using Wattpath.Core.Model;
using Wattpath.Core.Planning.Checking;
using Wattpath.Core.Planning.Revision;

namespace Wattpath.Core.Planning.Explaining;

/// <summary>Answers why a task goes where and when it does, or why it does not go at all.</summary>
internal sealed class Explainer
{
    /// <summary>How many of a node's cells get an exact supply.</summary>
    private const int Tries = 3;

    private readonly Day day;
    private readonly Plan plan;
    private readonly Horizon horizon;
    private readonly Narrator narrator;

    /// <exception cref="InvalidInputException">The plan is not a valid one for this day.</exception>
    public Explainer(Day day, Plan plan)
    {
        (this.day, this.plan, horizon, narrator) = (day, plan, day.Horizon, new Narrator(day, plan));
        if (PlanChecker.Check(day, plan) is [var fault, ..])
            throw new InvalidInputException($"this plan does not fit the day as it is now, so plan it again first ({fault})");
    }

    public Explanation Explain(string id)
    {
        var incident = plan.Incidents.FirstOrDefault(incident => incident.Task.Id == id);
        var placement = plan.Placements.FirstOrDefault(placement => placement.Task.Id == id);
        var rejection = plan.Rejections.FirstOrDefault(rejection => rejection.Task.Id == id);
        if (incident is { Kind: IncidentKind.Lost, Node: var where, Detail: var why })
            return new([$"Task {id} was forwarded to {where} and is lost: {why}."], [], ["Submit it again under a new id."]);
        if (plan.Started.FirstOrDefault(run => run.Task.Id == id) is { } run)
            return new([$"Task {id} started on {run.Node} at {narrator.Clock(run.Start)}, so the plan counts it as other work."], [], []);
        if (placement is null && rejection is null)
            throw new InvalidInputException($"the plan has no task '{id}'");
        if (placement?.Forward < Instant.Max(plan.Summary.Now ?? horizon.Start, horizon.Start))
        {
            var late = incident is null ? "" : $" It is {incident.Detail}.";
            var verdict = $"It was forwarded before this plan was made, so no choice was left.{late}";
            return new([.. narrator.Describe(placement), verdict], [], []);
        }

        var task = History.TasksOf(day, plan.Handover)[id];
        using var whatIf = WhatIf.For(day, plan, task);
        var choices = day.Nodes.Select((_, node) => BestAt(whatIf, task, node, placement))
            .OrderBy(choice => choice.ExtraCost ?? double.PositiveInfinity).ToArray();
        if (placement is not null)
            return new([.. narrator.Describe(placement), narrator.WhyThisPath(placement), narrator.Verdict(choices[0])], choices, []);

        var remedies = new Remedies(day, plan).For(task, rejection!.Reason)
            .DefaultIfEmpty("No edit to this task alone is enough. Add capacity, or take other tasks out.");
        return new([$"Task {id} is rejected ({Word(rejection.Reason)}): {rejection.Detail}."], choices, [.. remedies]);
    }

    private Choice BestAt(WhatIf whatIf, ComputeTask task, int node, Placement? placement)
    {
        var (id, transfers) = (day.Nodes[node].Id, whatIf.Transfers);
        string Forward(int period) => narrator.Clock(whatIf.ForwardFor(node, period));
        var tried = whatIf.Roomy(node).Take(Tries).Select(period => (Period: period, Cost: whatIf.Try(node, period))).ToArray();
        if (tried.Length > 0)
        {
            var (period, (supply, latency, obstacle)) = tried.MinBy(choice =>
                (choice.Cost.Obstacle is not null, choice.Cost.Supply + choice.Cost.Latency));
            static string Signed(double cost) => (cost > 5e-7 ? "+" : "") + Amounts.Figure(cost);
            return obstacle is null
                ? new(id, Forward(period), supply + latency, $"supply {Signed(supply)}, latency {Signed(latency)}")
                : new(id, Forward(period), null, obstacle);
        }

        if (!task.MayRunOn(id))
            return new(id, null, null, "it is not among the task's nodes");
        if (!day.Nodes[node].IsWideEnoughFor(task))
            return new(id, null, null, Invariant($"it needs {task.Slots} slots, and the node has {day.Nodes[node].Slots}"));
        if (!transfers.Routes.NodesFor(task).Contains(node))
            return new(id, null, null, "this scenario sends each task to its nearest node");
        int[] periods = [.. whatIf.OtherPeriods(node)];
        var (first, end) = transfers.ForwardingPeriods(task);
        return periods.Length > 0 ? new(id, Forward(periods.Min()), null, whatIf.RuleBroken(node, periods.Min()))
            : new(id, null, null, id == placement?.Node || first == end ? "no other time is open to it" : "no working path leads there");
    }
}
