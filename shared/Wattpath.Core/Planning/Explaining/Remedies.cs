using NodaTime;
using Wattpath.Core.Model;
using Wattpath.Core.Planning.Queues;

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

        if (Least((long)Math.Ceiling((horizon.End - task.Deadline).TotalMinutes), Later) is { } delay)
            yield return $"Move its deadline {Amounts.Duration(delay / 60.0)} later, to {horizon.Stamp(Later(delay).Deadline)}.";
        if (Least(99, Smaller) is { } cut)
            yield return Invariant($"Cut its work by {cut}%, to {Smaller(cut).Work:G6}.");
        if (task.AllowedNodes.Count > 0 && NodeWithRoom(task with { AllowedNodes = [] }) is { } node)
            yield return $"Allow it to run on {node}.";
        if (reason == RejectionReason.Unreachable)
            yield return $"Bring up a path from {task.Source} to a node that it may use.";
        if (task.Deadline <= horizon.End)
            yield break;
        using var whatIf = new QueueWhatIf(day, plan, task);
        var need = reason == RejectionReason.Horizon && QueueRejections.Earliest(whatIf.Instance, task) is var (_, finish)
            ? $" by at least {Amounts.Duration(finish - horizon.LengthHours)}"
            : "";
        yield return $"Raise lookAheadHours{need}, or give this plan to tomorrow's with --carry.";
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
        using var whatIf = new QueueWhatIf(day, plan, edited);
        bool IsSupplied(int cell) => day.Grid is null || whatIf.Try(cell).Obstacle is null;
        return day.Nodes.Where((_, node) => whatIf.Roomy(node).Any(IsSupplied)).FirstOrDefault()?.Id;
    }
}
