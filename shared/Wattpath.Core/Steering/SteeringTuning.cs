namespace Wattpath.Core.Steering;

/// <summary>
/// The round's constants. Each is a share or a time, so none depends on a fleet's size or prices. They were chosen by a search over
/// several logs and years, which docs/benchmarks.md names. A usual price is what a slot-hour costs on average over the round.
/// </summary>
internal static class SteeringTuning
{
    /// <summary>A round looks to the end of the third day after its own.</summary>
    public const int LookAheadHours = 72;

    /// <summary>The share of a busy node's room that it costs extra to plan into, since new tasks come in bursts.</summary>
    public const double SpareShare = 0.27;

    /// <summary>What lies this far ahead is as uncertain as anything later.</summary>
    public const double UncertainHours = 12;

    /// <summary>A load that reaches this share of the slots into the spare room pays one more usual price.</summary>
    public const double CrowdingShare = 0.3;

    /// <summary>The share of a node's slots by which its renewables and its load may together be misjudged.</summary>
    public const double BlurShare = 0.08;

    /// <summary>In usual prices, how much dearer a start must be for coming work to choose it e times less often.</summary>
    public const double Softness = 0.1;

    /// <summary>How often every task is placed again, and how often coming work then answers.</summary>
    public const int Passes = 2, Responses = 6;

    /// <summary>How often booking starts over, with the tasks that found no room in time first.</summary>
    public const int Retries = 2;

    /// <summary>Room is booked for a run time that this share of like tasks stay within. More wastes room, as most end early.</summary>
    public const double HoldQuantile = 0.4;

    /// <summary>A late task costs as much as this many hours of the whole fleet's power.</summary>
    public const double LateHours = 5;

    /// <summary>On a busy node a start may slip by up to this much.</summary>
    public const double SlipHours = 20;

    /// <summary>
    /// The risk of a slip for a task that needs a whole node, and the power of its share of the slots by which that falls.
    /// </summary>
    public const double SlipRisk = 2, SlipPower = 1.5;

    /// <summary>A task of at most this share of the slots fills gaps. A wider one must queue to get room at all.</summary>
    public const double NarrowShare = 0.17;

    /// <summary>The share of a task's usual cost that a change to the last round's decision must gain.</summary>
    public const double StayShare = 0.02;

    /// <summary>From this load on a fleet counts as busy, and from this unused share of its limits as hard to foresee.</summary>
    public const double BusyShare = 0.6, DoubtShare = 0.3;
}
