using System.Runtime.InteropServices;

namespace Wattpath.Core.Planning.Queues.Bounding;

/// <summary>
/// One node's free capacity as a line of work, cut into slots that each have a price. A node never idles while it has work,
/// so a period's work fills it from the start, and its first slots are those that renewable power covers.
/// </summary>
internal sealed class Timeline
{
    private const int SlotsPerPeriod = 4;

    /// <summary>A slot that takes less time than this is lost in the rounding of positions, and so has no price.</summary>
    private const double SliverHours = 1e-5;

    /// <summary>A run may pass a slot's end or a deadline by this much, which is more than a plan may.</summary>
    private const double RoundingHours = 1e-8;

    private readonly List<Slot> slots = [];
    private readonly int[] firstSlotOf;
    private readonly double hoursPerWork;

    public Timeline(PriceGrid grid, CellPricing supply, int node)
    {
        var (instance, position) = (grid.Instance, 0.0);
        firstSlotOf = new int[instance.Periods];
        for (var t = 0; t < instance.Periods; t++)
        {
            var index = instance.CellAt(node, t);
            var (free, kink, before) = (grid.FreeWork[index], supply.SupplyPerWork(index) < 0 ? 0 : supply.RenewableWork(index), 0.0);
            (firstSlotOf[t], hoursPerWork) = (slots.Count, instance.Cells[index].HoursPerWork);
            var edges = Enumerable.Range(1, SlotsPerPeriod).Select(part => free * part / SlotsPerPeriod).Append(kink);
            foreach (var edge in edges.Where(edge => edge > 0).Distinct().Order())
            {
                var hours = instance.Cells[index].StartHours + (grid.PastDone[index] + before) * hoursPerWork;
                slots.Add(
                    new()
                    {
                        Start = position + before,
                        End = position + edge,
                        StartHours = hours,
                        Supply = edge <= kink ? 0 : supply.SupplyPerWork(index),
                    });
                before = edge;
            }
            position += free;
        }
    }

    public int Count => slots.Count;

    private Span<Slot> Slots => CollectionsMarshal.AsSpan(slots);

    public double Width(int slot) => slots[slot].Width;

    /// <summary>Sets what each whole slot costs on top of its supply, and forgets all use.</summary>
    public void SetPrices(ReadOnlySpan<double> prices)
    {
        var sum = 0.0;
        for (var i = 0; i < slots.Count; i++)
        {
            ref var slot = ref Slots[i];
            var pricePerWork = IsSliver(slot) ? 0 : prices[i] / slot.Width;
            (slot.CostBefore, slot.CostPerWork, slot.Ends, slot.PartUse) = (sum, slot.Supply + pricePerWork, 0, 0);
            sum += slot.CostPerWork * slot.Width;
        }
    }

    /// <summary>
    /// Adds the runs among which a job's cheapest is: its cost is linear between the starts at which one of its ends meets a slot's edge.
    /// </summary>
    public void AddRuns(List<Run> runs, double work, int firstPeriod, double lastHours, double latencyCostPerHour)
    {
        var all = Slots;
        var (head, last, rounding) = (firstSlotOf[firstPeriod], LastSlotFrom(lastHours + RoundingHours), RoundingHours / hoursPerWork);
        if (head > last)
            return;
        var limit = Math.Min(all[last].End, all[last].Start + (lastHours + RoundingHours - all[last].StartHours) / hoursPerWork);
        var (start, tail, listed) = (all[head].Start, head, double.NegativeInfinity);
        if (start + work > limit + rounding)
            return;
        while (tail < last && all[tail].End < start + work - rounding)
            tail++;

        // Each turn moves one of the two ends on by a slot, whatever the rounding, so there are at most twice as many turns as slots.
        for (var isFlush = false; ;)
        {
            if (start > listed + rounding)
            {
                var finishHours = Math.Min(lastHours, all[tail].StartHours + (start + work - all[tail].Start) * hoursPerWork);
                var cost = all[tail].CostAt(start + work) - all[head].CostAt(start) + latencyCostPerHour * finishHours;
                runs.Add(new(this, head, tail, listed = start, cost));
            }
            if (isFlush && tail++ == last)
                return;
            var flushStart = (tail == last ? limit : all[tail].End) - work;
            isFlush = head == tail || flushStart <= all[head].End;
            start = Math.Max(start, isFlush ? flushStart : all[head++].End);
        }
    }

    public void Use(in Run run, double work, double share)
    {
        ref var head = ref Slots[run.Head];
        ref var tail = ref Slots[run.Tail];
        (head.Ends, head.PartUse) = (head.Ends - share, head.PartUse - share * (run.Start - head.Start));
        (tail.Ends, tail.PartUse) = (tail.Ends + share, tail.PartUse + share * (run.Start + work - tail.Start));
    }

    /// <summary>Writes how many times over each slot is used.</summary>
    public void Usage(Span<double> usage)
    {
        var running = 0.0;
        for (var i = slots.Count - 1; i >= 0; i--)
        {
            usage[i] = IsSliver(slots[i]) ? 0 : running + slots[i].PartUse / slots[i].Width;
            running += slots[i].Ends;
        }
    }

    private bool IsSliver(in Slot slot) => slot.Width * hoursPerWork < SliverHours;

    /// <summary>The last slot that starts by a time, or -1.</summary>
    private int LastSlotFrom(double hours)
    {
        var (low, high) = (-1, slots.Count - 1);
        while (low < high)
        {
            var middle = (low + high + 1) / 2;
            (low, high) = slots[middle].StartHours <= hours ? (middle, high) : (low, middle - 1);
        }
        return low;
    }

    /// <summary>
    /// A job's unbroken run from a position, which lies in slot <paramref name="Head"/>, into slot <paramref name="Tail"/>.
    /// </summary>
    internal readonly record struct Run(Timeline Line, int Head, int Tail, double Start, double Cost);

    private struct Slot
    {
        public double Start, End, StartHours, Supply, CostBefore, CostPerWork;

        /// <summary>The runs that end here less those that start here, and the work that they add up to within the slot.</summary>
        public double Ends, PartUse;

        public readonly double Width => End - Start;

        public readonly double CostAt(double position) => CostBefore + CostPerWork * (position - Start);
    }
}
