using NodaTime;
using Wattpath.Core.Model;

namespace Wattpath.Core.Steering;

/// <summary>Where a waiting task may start, and from when. The cluster's own scheduler does the rest.</summary>
/// <param name="Task">The task.</param>
/// <param name="Node">Its node's place among the day's.</param>
/// <param name="At">Never before the round or the task's arrival.</param>
/// <param name="Start">When it is expected to start. Null if no room is in sight.</param>
internal sealed record Release(ComputeTask Task, int Node, Instant At, Instant? Start)
{
    /// <summary>What its energy is expected to cost less than if it started at once, at its home.</summary>
    public double Saving { get; init; }
}

/// <summary>What a round decides.</summary>
/// <param name="Releases">For each waiting task that some node can take, in the order of the day's tasks.</param>
/// <param name="Batteries">By node, how to run its battery, if it has one.</param>
internal sealed record Decision(IReadOnlyList<Release> Releases, IReadOnlyList<BatteryPlan?> Batteries);
