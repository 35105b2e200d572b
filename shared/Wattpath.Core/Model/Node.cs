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

    /// <summary>Free local power, which can be curtailed.</summary>
    public Series RenewableMw { get; init; } = Series.Zero;

    /// <summary>The tariff on what it draws. May be negative.</summary>
    public Series PricePerMwh { get; init; } = Series.Zero;

    /// <summary>The carbon intensity of what it draws.</summary>
    public Series CarbonGramsPerKwh { get; init; } = Series.Zero;

    /// <summary>When it is out or slowed. Where outages overlap, the slowest holds.</summary>
    public IReadOnlyList<Outage> Outages { get; init; } = [];

    /// <summary>Network charges and levies, added to its price in every period.</summary>
    public double SurchargePerMwh { get; init; }

    /// <summary>The most that it may draw, if there is a limit.</summary>
    public Series? ImportLimitMw { get; init; }

    /// <summary>A demand charge on the horizon's highest draw, as far as that passes <see cref="PeakSoFarMw"/>.</summary>
    public double PeakPricePerMw { get; init; }

    /// <summary>The highest draw of the billing period, before this day.</summary>
    public double PeakSoFarMw { get; init; }

    /// <summary>The most of its renewable power that it may sell. A node on a bus sells none.</summary>
    public double ExportLimitMw { get; init; }

    /// <summary>What a MWh sold earns, but never more than that period's price with its surcharge.</summary>
    public Series ExportPricePerMwh { get; init; } = Series.Zero;

    /// <summary>Its battery, if it has one.</summary>
    public Battery? Battery { get; init; }

    /// <summary>Whether its supply is more than renewables and a price.</summary>
    internal bool IsSite => Battery is not null || ImportLimitMw is not null || PeakPricePerMw > 0 || SellableMw > 0;

    /// <summary>Whether its bill is more than price × energy.</summary>
    internal bool HasBill => IsSite || SurchargePerMwh != 0;

    internal double SellableMw => Bus is null ? ExportLimitMw : 0;

    /// <summary>What one busy slot adds to a cluster's power.</summary>
    internal double SlotMw => (PowerMw(1) - PowerMw(0)) / (Slots ?? 1);

    internal double TariffPerMwh(int period) => PricePerMwh[period] + SurchargePerMwh;

    /// <summary>One meter cannot buy and sell at once, so selling never earns more than buying costs.</summary>
    internal double ExportEarnsPerMwh(int period) => Math.Min(ExportPricePerMwh[period], TariffPerMwh(period));

    /// <summary>(27): power = pue × (idle + (peak − idle) × W / fΔ).</summary>
    internal double PowerMw(double utilisation) => Pue * (IdlePowerMw + (PeakPowerMw - IdlePowerMw) * utilisation);

    /// <summary>How long a task runs: on the whole of a queue, or on its own slots of a cluster.</summary>
    internal double RunHours(ComputeTask task) => task.Work / WorkPerHour * (Slots is { } slots ? (double)slots / task.Slots : 1);

    /// <summary>Whether it has as many slots as a task holds. A queue takes any task.</summary>
    internal bool IsWideEnoughFor(ComputeTask task) => !(task.Slots > Slots);

    /// <summary>Whether a task may run on it, and fits.</summary>
    internal bool CanTake(ComputeTask task) => IsWideEnoughFor(task) && task.MayRunOn(Id);
}

/// <summary>A time during which a queue stands still or moves slowly, or a cluster loses some or all of its slots.</summary>
/// <param name="Start">Included.</param>
/// <param name="End">Not included.</param>
/// <param name="SpeedFactor">The share of its speed, or of its slots, that the node keeps, from 0 to 1.</param>
public sealed record Outage(Instant Start, Instant End, double SpeedFactor = 0);
