using Wattpath.Core.Model;

namespace Wattpath.Core.Planning.Queues;

/// <summary>A node's speed through the horizon: the paper's f, less outages. Times are hours since the horizon's start.</summary>
internal sealed class SpeedProfile
{
    /// <summary>In order, from hour 0; the last never ends.</summary>
    private readonly Stretch[] stretches;
    private readonly bool hasOneRating;
    private readonly double topRating;

    /// <param name="horizon">Gives hour 0.</param>
    /// <param name="node">Gives today's speed and the outages.</param>
    /// <param name="speeds">A speed that has since been edited still holds for the past.</param>
    public SpeedProfile(Horizon horizon, Node node, IEnumerable<NodeSpeed> speeds)
    {
        var earlier = speeds.Where(speed => speed.Node == node.Id && speed.Until is not null).ToArray();
        var starts = node.Outages.SelectMany(outage => new[] { outage.Start, outage.End })
            .Concat(earlier.Select(speed => speed.Until!.Value))
            .Where(edge => edge > horizon.Start).Append(horizon.Start).Distinct().Order().ToArray();
        stretches = new Stretch[starts.Length];
        hasOneRating = earlier.Length == 0;
        var (coming, slowest) = (new Queue<Outage>(node.Outages.OrderBy(outage => outage.Start)), new PriorityQueue<Outage, double>());
        double done = 0, ratedDone = 0;
        foreach (var (i, start) in starts.Index())
        {
            while (coming.TryPeek(out var next) && next.Start <= start)
                slowest.Enqueue(coming.Dequeue(), next.SpeedFactor);
            while (slowest.TryPeek(out var over, out _) && over.End <= start)
                slowest.Dequeue();
            var rated = earlier.FirstOrDefault(speed => start < speed.Until)?.WorkPerHour ?? node.WorkPerHour;
            var speed = rated * (slowest.TryPeek(out _, out var factor) ? factor : 1);
            var (from, end) = (horizon.HoursAt(start), i + 1 < starts.Length ? horizon.HoursAt(starts[i + 1]) : double.PositiveInfinity);
            stretches[i] = new(from, end, rated, speed, done, ratedDone);
            (done, ratedDone, topRating) = (done + (end - from) * speed, ratedDone + (end - from) * rated, Math.Max(topRating, rated));
        }
    }

    public bool IsOutAt(double hours) => stretches[IndexAt(hours + Horizon.Tolerance)].Speed == 0;

    /// <summary>What the node can do between two times.</summary>
    public double WorkBetween(double fromHours, double toHours) => Integrate(fromHours, toHours, rated: false);

    /// <summary>What it could do with no outage: the fΔ of (27).</summary>
    public double RatedWorkBetween(double fromHours, double toHours) => Integrate(fromHours, toHours, rated: true);

    /// <summary>What it does from a time on before its speed first changes; nothing during an outage.</summary>
    public double EvenWorkFrom(double hours)
    {
        var stretch = stretches[IndexAt(hours)];
        return stretch.Speed == stretch.Rated ? (stretch.End - hours) * stretch.Speed : 0;
    }

    /// <summary>When work that starts at a time is done.</summary>
    public double FinishHours(double fromHours, double work) => Advance(fromHours, work, Horizon.Tolerance);

    /// <summary>When the task behind this much work starts, which is after any outage that begins just then.</summary>
    public double StartHours(double fromHours, double workAhead) => Advance(fromHours, workAhead, -Horizon.Tolerance);

    public double TopSpeedBetween(double fromHours, double toHours)
    {
        if (hasOneRating)
            return topRating;
        var (first, top) = (IndexAt(fromHours), 0.0);
        for (var i = first; i < stretches.Length && (i == first || stretches[i].Start < toHours); i++)
            top = Math.Max(top, stretches[i].Rated);
        return top;
    }

    private double Advance(double hours, double work, double slackHours)
    {
        var i = IndexAt(hours);
        if (stretches[i].Speed > 0 && hours + work / stretches[i].Speed <= stretches[i].End + slackHours)
            return hours + work / stretches[i].Speed;

        // Skips to the last stretch that surely begins before the work is done. The last of all has a speed and no end.
        var (target, low, high) = (stretches[i].DoneAt(hours, rated: false) + work, i + 1, stretches.Length - 1);
        while (low < high)
        {
            var middle = (low + high + 1) / 2;
            (low, high) = stretches[middle].Done < target - 2 * Horizon.Tolerance * topRating ? (middle, high) : (low, middle - 1);
        }
        double FinishIn(in Stretch stretch) => stretch.Start + Math.Max(0, target - stretch.Done) / stretch.Speed;
        while (low < stretches.Length - 1 && !(stretches[low].Speed > 0 && FinishIn(stretches[low]) <= stretches[low].End + slackHours))
            low++;
        return FinishIn(stretches[low]);
    }

    private double Integrate(double fromHours, double toHours, bool rated)
    {
        if (toHours <= (fromHours = Math.Max(fromHours, 0)))
            return 0;
        ref readonly var first = ref stretches[IndexAt(fromHours)];
        return toHours <= first.End
            ? (toHours - fromHours) * (rated ? first.Rated : first.Speed)
            : Math.Max(0, stretches[IndexAt(toHours)].DoneAt(toHours, rated) - first.DoneAt(fromHours, rated));
    }

    /// <summary>The first stretch that ends after a time.</summary>
    private int IndexAt(double hours)
    {
        var (low, high) = (0, stretches.Length - 1);
        while (low < high)
        {
            var middle = (low + high) / 2;
            (low, high) = stretches[middle].End <= hours ? (middle + 1, high) : (low, middle);
        }
        return low;
    }

    /// <summary>A time of even speed. The last two figures are the work possible from hour 0 to its start.</summary>
    private readonly record struct Stretch(double Start, double End, double Rated, double Speed, double Done, double RatedDone)
    {
        public double DoneAt(double hours, bool rated) => rated ? RatedDone + (hours - Start) * Rated : Done + (hours - Start) * Speed;
    }
}
