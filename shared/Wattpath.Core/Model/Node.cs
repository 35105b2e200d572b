using NodaTime;

namespace Wattpath.Core.Model;

/// <summary>A data centre: a queue, which gives all its speed to one task at a time, or with <see cref="Slots"/> a cluster.</summary>
/// <param name="Id">Unique among nodes and routers.</param>
/// <param name="WorkPerHour">Its speed, the paper's f. For a cluster, that of all its slots together.</param>
/// <param name="PeakPowerMw">IT power at full load, the paper's ζf³.</param>
public sealed record Node(string Id, double WorkPerHour, double PeakPowerMw)
{
    /// <summary>Its GPUs, CPUs or machines, on which tasks run side by side. A day's nodes all have slots, or none has.</summary>
    public int? Slots { get; init; }

    /// <summary>The slots that other work holds, in a cluster. They draw power.</summary>
    public Series BusySlots { get; init; } = Series.Zero;

    /// <summary>IT power with no work.</summary>
    public double IdlePowerMw { get; init; }

    /// <summary>Site power over IT power.</summary>
    public double Pue { get; init; } = 1;

    /// <summary>The most work that may be left in its queue at a period's end (12).</summary>
    public double Buffer { get; init; } = double.PositiveInfinity;

    /// <summary>The grid bus from which it draws, if any (38).</summary>
    public int? Bus { get; init; }

    /// <summary>Free local power, which can be curtailed but not exported.</summary>
    public Series RenewableMw { get; init; } = Series.Zero;

    /// <summary>The tariff on what it draws. May be negative.</summary>
    public Series PricePerMwh { get; init; } = Series.Zero;

    /// <summary>The carbon intensity of what it draws.</summary>
    public Series CarbonGramsPerKwh { get; init; } = Series.Zero;

    /// <summary>When it is out or slowed. Where outages overlap, the slowest holds.</summary>
    public IReadOnlyList<Outage> Outages { get; init; } = [];

    /// <summary>(27): power = pue × (idle + (peak − idle) × W / fΔ).</summary>
    internal double PowerMw(double utilisation) => Pue * (IdlePowerMw + (PeakPowerMw - IdlePowerMw) * utilisation);

    /// <summary>How long a task runs: on the whole of a queue, or on its own slots of a cluster.</summary>
    internal double RunHours(ComputeTask task) => task.Work / WorkPerHour * (Slots is { } slots ? (double)slots / task.Slots : 1);

    /// <summary>Whether it has as many slots as a task holds. A queue takes any task.</summary>
    internal bool IsWideEnoughFor(ComputeTask task) => !(task.Slots > Slots);
}

/// <summary>A time during which a queue stands still or moves slowly, or a cluster loses some or all of its slots.</summary>
/// <param name="Start">Included.</param>
/// <param name="End">Not included.</param>
/// <param name="SpeedFactor">The share of its speed, or of its slots, that the node keeps, from 0 to 1.</param>
public sealed record Outage(Instant Start, Instant End, double SpeedFactor = 0);
