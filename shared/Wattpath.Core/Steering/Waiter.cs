using Wattpath.Core.Model;
using Wattpath.Core.Steering.Learning;

namespace Wattpath.Core.Steering;

/// <summary>A waiting task in a round, and where it stands in the plan. Times are hours from now.</summary>
internal sealed class Waiter(ComputeTask task, RunTime run, int[] nodes, Steps steps, double marginHours)
{
    public ComputeTask Task => task;

    public RunTime Run => run;

    /// <summary>The nodes that can take it, its home first.</summary>
    public int[] Nodes => nodes;

    public double Earliest { get; } = Math.Max(0, steps.HoursAt(task.Arrival));

    public double Due { get; } = steps.HoursAt(task.Deadline);

    /// <summary>The slot-hours that it is expected to use.</summary>
    public double Work => task.Work * run.MeanShare;

    /// <summary>Where the last round put it, and from when it was released.</summary>
    public (Spot Spot, double Release) Before { get; init; } = (Spot.None, 0);

    public Spot Spot { get; set; } = Spot.None;

    public double LimitHours(Outlook node) => task.Work / task.Slots / node.Speed;

    /// <summary>How long room is booked for.</summary>
    public double HeldHours(Outlook node) => run.HeldShare * LimitHours(node);

    /// <summary>The last time at which it may be released, which may be past.</summary>
    public double Latest(Outlook node) => Due - LimitHours(node) - marginHours;
}

/// <summary>A node and a start, and how likely the task is to be late there.</summary>
internal readonly record struct Spot(int Node, double Start, double Risk)
{
    public static Spot None { get; } = new(-1, 0, 1);

    public bool Exists => Node >= 0;
}
