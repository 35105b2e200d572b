using Wattpath.Core.Model;
using Wattpath.Core.Planning.Clusters;
using Wattpath.Core.Steering.Learning;
using static Wattpath.Core.Steering.SteeringTuning;

namespace Wattpath.Core.Steering;

/// <summary>One node over the steps of a round: its room, the load that is expected, and what more load would cost.</summary>
internal sealed class Outlook
{
    private readonly Steps steps;

    /// <summary>By step, the load that leaves the spare room free.</summary>
    private readonly double[] comfortable;
    private readonly double crowdingPerSlot;

    public Outlook(Day day, Node node, Steps steps, SlotCosts costs, double usualPrice, double spareShare)
    {
        (Node, this.steps, Costs, Speed) = (node, steps, costs, node.WorkPerHour / node.Slots!.Value);
        var slots = node.Slots.Value;
        (Room, comfortable) = (new double[steps.Count], new double[steps.Count]);
        (Load, Coming, Bookings) = (new double[steps.Count], new double[steps.Count], new(steps, Room));
        var room = ClusterHistory.RoomOf(day.Horizon, node);
        for (var step = 0; step < steps.Count; step++)
        {
            Room[step] = Math.Max(0, Math.Floor(room[steps.PeriodOf(step)..steps.PeriodOf(step + 1)].Min() + Horizon.Tolerance));
            comfortable[step] = Room[step] * (1 - spareShare * Math.Min(1, steps.Edges[step] / UncertainHours));
        }
        crowdingPerSlot = usualPrice / (CrowdingShare * slots);
    }

    public Node Node { get; }

    public SlotCosts Costs { get; }

    /// <summary>The work that one of its slots does in an hour.</summary>
    public double Speed { get; }

    /// <summary>By step, the slots that other work and outages leave.</summary>
    public double[] Room { get; }

    /// <summary>By step, the slots that running and waiting tasks are expected to use.</summary>
    public double[] Load { get; }

    /// <summary>The same for tasks that have yet to arrive.</summary>
    public double[] Coming { get; }

    public Bookings Bookings { get; }

    /// <summary>What a slot-hour after the last step costs.</summary>
    public double TailPrice { get; private set; }

    /// <summary>From 0 to about 1, how much a start here is in danger of slipping.</summary>
    public double Unrest { get; init; }

    public double SlipRiskOf(int slots) => Unrest * SlipRisk * Math.Pow((double)slots / Node.Slots!.Value, SlipPower);

    public double Expected(int step) => Load[step] + Coming[step];

    /// <summary>The mean price of a slot-hour for some slots on top of a load: its power, and the room that it takes from others.</summary>
    public double PriceOf(int step, double load, double slots) =>
        Costs.PriceOf(step, load, slots) + crowdingPerSlot * Hinge.Mean(load - comfortable[step], slots);

    /// <summary>The same for slots that have come free sooner than was expected, and so crowd nobody.</summary>
    public double SparePrice(int step, double slots) => PriceOf(step, LoadBeside(step, slots), slots);

    /// <summary>As much of the expected load as has room beside some slots.</summary>
    public double LoadBeside(int step, double slots) => Math.Max(0, Math.Min(Expected(step), Room[step] - slots));

    /// <summary>Brings the prices that depend on the whole load up to date.</summary>
    public void Reprice()
    {
        Costs.AgreeOnPeak(Expected);
        var sum = 0.0;
        for (var step = 0; step < steps.Count; step++)
            sum += PriceOf(step, Math.Min(Expected(step), Room[step]), 1);
        TailPrice = sum / steps.Count;
    }

    /// <summary>Adds a task's expected load, or with negative slots takes it away.</summary>
    public void Expect(double start, double limitHours, RunTime run, double slots)
    {
        foreach (var share in run.Shares)
            steps.Spread(Load, start, share * limitHours, slots / run.Shares.Length);
    }
}
