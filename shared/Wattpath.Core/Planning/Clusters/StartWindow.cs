namespace Wattpath.Core.Planning.Clusters;

/// <summary>An unbroken range of periods in any of which a job could start on a node, if it were alone.</summary>
/// <param name="Node">The node.</param>
/// <param name="First">The first start.</param>
/// <param name="Count">How many starts there are.</param>
/// <param name="Periods">How many periods it holds its slots for; cut off where all the rest is after the horizon.</param>
/// <param name="LastShare">The share of the last of those in which it runs.</param>
/// <param name="FixedCost">Its latency cost if it started in period 0, and the tail cost of what was cut off.</param>
internal readonly record struct StartWindow(int Node, int First, int Count, int Periods, double LastShare, double FixedCost)
{
    public int End => First + Count;

    public bool Contains(int node, int start) => node == Node && start >= First && start < End;
}

/// <summary>A task that has somewhere to go.</summary>
/// <param name="Slots">Its width.</param>
/// <param name="FirstWindow">Its windows are a range of the instance's, by node and then by time.</param>
/// <param name="EndWindow">Not included.</param>
/// <param name="Home">Its cell in the previous plan, if that is still in a window.</param>
internal readonly record struct ClusterJob(int Slots, int FirstWindow, int EndWindow, int Home);

/// <summary>A job's decision: one of its windows, and a start in it.</summary>
internal readonly record struct Start(int Window, int Period)
{
    /// <summary>For a job that is left out.</summary>
    public static Start None => new(-1, 0);

    public bool Exists => Window >= 0;
}
