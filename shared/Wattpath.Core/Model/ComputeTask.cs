using NodaTime;

namespace Wattpath.Core.Model;

/// <summary>A batch job: the paper's task (2).</summary>
/// <param name="Id">Unique within its day.</param>
/// <param name="Source">The router or node where its data enters.</param>
/// <param name="Arrival">The earliest time at which it can be forwarded.</param>
/// <param name="Deadline">The latest time at which it may finish.</param>
/// <param name="DataGb">What must be sent to its node; 1 GB is 8,000 Mbit.</param>
/// <param name="Work">In the unit of <see cref="Node.WorkPerHour"/>.</param>
public sealed record ComputeTask(string Id, string Source, Instant Arrival, Instant Deadline, double DataGb, double Work)
{
    /// <summary>The nodes on which it may run. Empty means any.</summary>
    public IReadOnlyList<string> AllowedNodes { get; init; } = [];

    /// <summary>How many of a cluster's slots it holds at once. Queues ignore it.</summary>
    public int Slots { get; init; } = 1;

    internal bool MayRunOn(string node) => AllowedNodes.Count == 0 || AllowedNodes.Contains(node);
}

/// <summary>A task that has really started on a cluster. It is not planned, and counts as other work.</summary>
/// <param name="Task">The id of one of the day's tasks.</param>
/// <param name="Node">Where it runs.</param>
/// <param name="Start">When it really started.</param>
/// <param name="Finish">When it really ended, if it has.</param>
public sealed record TaskRun(string Task, string Node, Instant Start, Instant? Finish = null);
