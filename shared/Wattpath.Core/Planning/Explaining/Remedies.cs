using NodaTime;
using Wattpath.Core.Model;

namespace Wattpath.Core.Planning.Explaining;

/// <summary>
/// Finds the smallest changes that would let a rejected task in. Each is tried with all the other tasks left where they are,
/// so it is enough, though a new plan might need less.
/// </summary>
internal sealed class Remedies(Day day, Plan plan)
{
    private readonly Horizon horizon = day.Horizon;

    public IEnumerable<string> For(ComputeTask task, RejectionReason reason)
    {
        ComputeTask Later(long minutes) => task with { Deadline = task.Deadline + Duration.FromMinutes(minutes) };
        ComputeTask Smaller(long percent) => task with { Work = task.Work * (100 - percent) / 100 };

        // On a cluster it may run on after the horizon.
        var overrun = Duration.FromHours(day.HasClusters ? Math.Min(1e6, day.Nodes.Max(node => node.RunHours(task))) : 0);
        if (Least((long)Math.Ceiling((horizon.End + overrun - task.Deadline).TotalMinutes), Later) is { } delay)
            yield return $"Move its deadline {Amounts.Duration(delay / 60.0)} later, to {horizon.Stamp(Later(delay).Deadline)}.";
        if (Least(99, Smaller) is { } cut)
            yield return Invariant($"Cut its work by {cut}%, to {Smaller(cut).Work:G6}.");
        if (day.HasClusters && WidestThatFits(task) is { } slots)
            yield return $"Run it on {Count(slots, "slot")} for as long, in place of {Count(task.Slots, "slot")}.";
        if (task.AllowedNodes.Count > 0 && NodeWithRoom(task with { AllowedNodes = [] }) is { } node)
            yield return $"Allow it to run on {node}.";
        if (reason == RejectionReason.Unreachable)
            yield return $"Bring up a path from {task.Source} to a node that it may use.";
        if (task.Deadline <= horizon.End || (day.HasClusters && reason == RejectionReason.Deadline))
            yield break;
        using var whatIf = WhatIf.For(day, plan, task);
        var need = reason == RejectionReason.Horizon && whatIf.HorizonHoursNeeded is { } hours
            ? $" by at least {Amounts.Duration(hours - horizon.LengthHours)}"
            : "";
        yield return $"Raise lookAheadHours{need}, or give this plan to tomorrow's with --carry.";
    }

    /// <summary>The most slots with which the task fits, for the same run time.</summary>
    private int? WidestThatFits(ComputeTask task)
    {
        ComputeTask Narrower(long cut) => task with { Slots = task.Slots - (int)cut, Work = task.Work * (task.Slots - cut) / task.Slots };
        return task.Slots - (int?)Least(task.Slots - 1, Narrower);
    }

    /// <summary>The least amount of an edit, from 1 to a most, with which the task fits.</summary>
    private long? Least(long most, Func<long, ComputeTask> edit)
    {
        if (most < 1 || NodeWithRoom(edit(most)) is null)
            return null;
        var (low, high) = (1L, most);
        while (low < high)
        {
            var middle = (low + high) / 2;
            (low, high) = NodeWithRoom(edit(middle)) is null ? (middle + 1, high) : (low, middle);
        }
        return high;
    }

    private string? NodeWithRoom(ComputeTask edited)
    {
        using var whatIf = WhatIf.For(day, plan, edited);
        bool IsSupplied(int node, int period) =>
            (day.Grid is null && day.Nodes[node].ImportLimitMw is null) || whatIf.Try(node, period).Obstacle is null;
        return day.Nodes.Where((_, node) => whatIf.Roomy(node).Any(period => IsSupplied(node, period))).FirstOrDefault()?.Id;
    }
}
