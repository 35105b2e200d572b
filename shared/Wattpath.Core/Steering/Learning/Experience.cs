using NodaTime;
using Wattpath.Core.Model;

namespace Wattpath.Core.Steering.Learning;

/// <summary>What the recent past teaches a round. It is told of each arrival and each end, in order of time.</summary>
internal sealed class Experience(DateTimeZone zone)
{
    public RunTimes RunTimes { get; } = new();

    public Arrivals Arrivals { get; } = new(zone);

    public void Arrived(ComputeTask task) => Arrivals.Add(task, RunTimes.Of(task).MeanShare * task.Work / task.Slots);

    /// <summary>Notes that a task has ended, having used some share of its time limit.</summary>
    public void Ended(ComputeTask task, double share, Instant end) => RunTimes.Add(task, Math.Clamp(share, 0, 1), end);
}
