using static Wattpath.Core.Steering.SteeringTuning;

namespace Wattpath.Core.Steering;

/// <summary>Finds one task's cheapest start, given all the others. A start costs its power, its wait, and the risk of being late.</summary>
internal sealed class StartChooser(Steps steps, Outlook[] nodes, double latencyCostPerHour, double usualPrice)
{
    /// <summary>A late task's risk is 1, and doubles over this many hours, so that it still goes as early as it can.</summary>
    private const double OverdueHours = 240;

    /// <summary>The risk of a start that eats into the margin.</summary>
    private const double MarginRisk = 0.05;

    private readonly CostLine line = new(steps);
    private readonly double lateCost = LateHours * usualPrice * nodes.Sum(node => node.Node.Slots!.Value);

    /// <summary>Moves a task to its cheapest start. If it is to be booked, that start must have room, and then keeps it.</summary>
    public void Move(Waiter waiter, bool books)
    {
        Put(waiter, Spot.None);
        var best = (Spot: Spot.None, Cost: double.PositiveInfinity);
        foreach (var m in waiter.Nodes)
            Improve(ref best, waiter, m, books);
        Put(waiter, best.Spot);
        if (books)
            Book(waiter);
    }

    public void Put(Waiter waiter, Spot spot)
    {
        Expect(waiter, -1);
        waiter.Spot = spot;
        Expect(waiter, 1);
    }

    public void Book(Waiter waiter)
    {
        if (waiter.Spot is { Exists: true } spot && nodes[spot.Node] is var node)
            node.Bookings.Book(spot.Start, waiter.HeldHours(node), waiter.Task.Slots);
    }

    /// <summary>
    /// The first time from which a task had better start than wait for its booked start, should there be room. Tasks end before their
    /// limits, and the cluster's own backfilling sees that first, so a task that waits only for room is released at once.
    /// </summary>
    public double ReleaseOf(Waiter waiter)
    {
        var (spot, slots) = (waiter.Spot, waiter.Task.Slots);
        if (!spot.Exists || spot.Start <= waiter.Earliest)
            return waiter.Earliest;
        var (node, first) = (nodes[spot.Node], steps.At(waiter.Earliest));
        var (limit, release) = (waiter.LimitHours(node), Math.Clamp(waiter.Latest(node), waiter.Earliest, spot.Start));
        Expect(waiter, -1);
        line.TailPrice = node.TailPrice;
        for (var (step, last) = (first, steps.At(spot.Start + waiter.Run.Shares[^1] * limit)); step <= last && step < steps.Count; step++)
            line.Set(step, node.SparePrice(step, slots));
        var booked = CostOf(waiter, limit, spot.Start) + lateCost * spot.Risk;
        var (stay, isWide) = (spot.Node == waiter.Before.Spot.Node ? StayCost(waiter) : 0, slots > NarrowShare * node.Node.Slots);
        for (var step = first; Math.Max(waiter.Earliest, steps.Edges[step]) is var start && start < release; step++)
        {
            var cost = CostOf(waiter, limit, start) + lateCost * RiskOf(waiter, node, start);
            cost += step < steps.At(waiter.Before.Release) ? stay : -stay;
            if (!IsBelow(booked, cost) && (isWide || node.Bookings.Spares(start, waiter.HeldHours(node), slots, spot.Start)))
                release = start;
        }
        Expect(waiter, 1);
        return release;
    }

    /// <summary>What a task's energy is expected to cost less at its start than at once, at its home.</summary>
    public double SavingOf(Waiter waiter)
    {
        if (waiter.Spot is not { Exists: true } spot || (spot.Node == waiter.Nodes[0] && spot.Start <= waiter.Earliest))
            return 0;
        Expect(waiter, -1);
        var saving = EnergyCost(nodes[waiter.Nodes[0]], waiter.Earliest) - EnergyCost(nodes[spot.Node], spot.Start);
        Expect(waiter, 1);
        return saving;

        double EnergyCost(Outlook node, double start)
        {
            var (slots, end) = (waiter.Task.Slots, start + waiter.Run.MeanShare * waiter.LimitHours(node));
            line.TailPrice = node.TailPrice;
            for (var step = steps.At(start); step <= steps.At(end) && step < steps.Count; step++)
                line.Set(step, node.Costs.EnergyPriceOf(step, node.LoadBeside(step, slots), slots));
            return slots * (line.UpTo(end) - line.UpTo(start));
        }
    }

    /// <summary>Rounding must not decide between equal starts: the earlier one, and the home, win.</summary>
    public static bool IsBelow(double cost, double other) => cost < other - 1e-9 * Math.Abs(cost);

    /// <summary>The mean, over a task's run times, of how likely it is to be late.</summary>
    private static double RiskOf(Waiter waiter, Outlook node, double start)
    {
        var (risk, limit) = (0.0, waiter.LimitHours(node));
        foreach (var share in waiter.Run.Shares)
        {
            // slip = unrest · SlipRisk · (slots / all slots)^SlipPower · (1 − spare / SlipHours)², and less for a start that is near.
            var spare = waiter.Due - start - share * limit;
            if (spare < 0)
                risk += 1 - spare / OverdueHours;
            else if (1 - spare / SlipHours is > 0 and var tight)
                risk += node.SlipRiskOf(waiter.Task.Slots) * Math.Min(1, start / UncertainHours) * tight * tight;
        }
        return risk / waiter.Run.Shares.Length + (start > waiter.Latest(node) ? MarginRisk : 0);
    }

    /// <summary>Tries a node's starts in time, and for a booking also the first one with room after those.</summary>
    private void Improve(ref (Spot Spot, double Cost) best, Waiter waiter, int m, bool books)
    {
        var (node, slots) = (nodes[m], waiter.Task.Slots);
        var (limit, held) = (waiter.LimitHours(node), waiter.HeldHours(node));
        var (first, latest) = (steps.At(waiter.Earliest), Math.Max(waiter.Earliest, waiter.Latest(node)));
        var (priced, clear) = (first, first);
        line.TailPrice = node.TailPrice;
        for (var step = first; step < steps.Count; step++)
        {
            var start = Math.Max(waiter.Earliest, steps.Edges[step]);
            if (books && node.Bookings.FirstFull(start, held, slots, ref clear) is >= 0 and var full)
            {
                // A brief run may yet fit within the step that a longer one would find full.
                step = held <= steps.Hours ? step : full;
                continue;
            }
            if (start > latest && !books)
                return;
            for (var last = steps.At(start + waiter.Run.Shares[^1] * limit); priced <= last && priced < steps.Count; priced++)
                line.Set(priced, node.PriceOf(priced, node.Expected(priced), slots));
            var risk = RiskOf(waiter, node, start);
            var stays = m == waiter.Before.Spot.Node && step == steps.At(waiter.Before.Spot.Start);
            var cost = CostOf(waiter, limit, start) + lateCost * risk - (stays ? StayCost(waiter) : 0);
            if (IsBelow(cost, best.Cost))
                best = (new(m, start, risk), cost);
            if (start >= latest)
                return;
        }
    }

    private void Expect(Waiter waiter, int sign)
    {
        if (waiter.Spot is { Exists: true } spot)
            nodes[spot.Node].Expect(spot.Start, waiter.LimitHours(nodes[spot.Node]), waiter.Run, sign * waiter.Task.Slots);
    }

    private double StayCost(Waiter waiter) => StayShare * usualPrice * waiter.Work;

    /// <summary>The mean over a task's run times, at the prices in the line, and the cost of its latency.</summary>
    private double CostOf(Waiter waiter, double limit, double start)
    {
        var sum = 0.0;
        foreach (var share in waiter.Run.Shares)
            sum += line.UpTo(start + share * limit);
        return waiter.Task.Slots * (sum / waiter.Run.Shares.Length - line.UpTo(start))
            + latencyCostPerHour * (start + waiter.Run.MeanShare * limit);
    }
}
