namespace Wattpath.Core.Steering;

/// <summary>
/// The slots of one node that are spoken for. A run takes its slots in every step that it touches. Brief runs, which lie within one step,
/// can follow one another, so together they take only their mean, but at least the widest's slots.
/// </summary>
internal sealed class Bookings(Steps steps, double[] room)
{
    private const double Slack = 1e-6;

    private readonly double[] running = new double[steps.Count];
    private readonly Booked[] booked = new Booked[steps.Count];

    public double TotalSlots => running.Sum() + booked.Sum(step => step.Slots);

    public void AddRunning(double hours, int slots)
    {
        var end = EndOf(0, hours);
        for (var step = 0; step < end; step++)
            running[step] += end == 1 ? slots * Math.Min(1, hours / steps.LengthOf(0)) : slots;
    }

    public void Book(double start, double hours, int slots)
    {
        var (first, end) = (steps.At(start), EndOf(start, hours));
        for (var step = first; step < end; step++)
        {
            ref var own = ref booked[step];
            own = end > first + 1
                ? own with { Long = own.Long + slots }
                : own with { Brief = own.Brief + MeanOf(step, hours, slots), Widest = Math.Max(own.Widest, slots) };
        }
    }

    /// <summary>Takes back every booking but those of running tasks.</summary>
    public void Clear() => Array.Clear(booked);

    /// <summary>The first step that lacks room for a run, or -1. Steps before <paramref name="clear"/> are known to have it.</summary>
    public int FirstFull(double start, double hours, int slots, ref int clear)
    {
        var (first, end) = (steps.At(start), EndOf(start, hours));
        if (end == first + 1)
        {
            var taken = running[first] + booked[first].Long + Math.Max(slots, booked[first].Brief + MeanOf(first, hours, slots));
            return taken <= room[first] + Slack ? -1 : first;
        }
        for (clear = Math.Max(clear, first); clear < end; clear++)
        {
            if (running[clear] + booked[clear].Slots + slots > room[clear] + Slack)
                return clear;
        }
        return -1;
    }

    /// <summary>Whether a run could start before its booked start and take no booking's room, if running tasks end to let it.</summary>
    public bool Spares(double start, double hours, int slots, double bookedStart)
    {
        var first = steps.At(start);
        var lack = Math.Max(0, running[first] + booked[first].Slots + slots - room[first]);
        for (var (step, end) = (first + 1, Math.Min(EndOf(start, hours), steps.At(bookedStart))); step < end; step++)
        {
            if (Math.Max(0, running[step] - lack) + booked[step].Slots + slots > room[step] + Slack)
                return false;
        }
        return true;
    }

    private int EndOf(double start, double hours) => Math.Min(steps.Count, Math.Max(steps.At(start) + 1, steps.Before(start + hours)));

    private double MeanOf(int step, double hours, int slots) => slots * Math.Min(1, hours / steps.LengthOf(step));

    private readonly record struct Booked(double Long, double Brief, double Widest)
    {
        public double Slots => Long + double.MaxNative(Brief, Widest);
    }
}
