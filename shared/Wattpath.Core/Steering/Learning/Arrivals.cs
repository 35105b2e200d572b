using NodaTime;
using Wattpath.Core.Model;

namespace Wattpath.Core.Steering.Learning;

/// <summary>A steady flow of tasks that are alike. Hours are on slots of speed 1.</summary>
/// <param name="Sample">One of them, which stands for where they may run.</param>
/// <param name="WorkPerHour">The slot-hours that arrive in an average hour.</param>
/// <param name="RunHours">How long they really run.</param>
/// <param name="SlackHours">How long they may wait.</param>
internal sealed record Inflow(ComputeTask Sample, double WorkPerHour, double RunHours, double SlackHours);

/// <summary>Learns how much work arrives, of which kinds, and at what times of the day and the week.</summary>
internal sealed class Arrivals(DateTimeZone zone)
{
    /// <summary>The smallest flows are left out, and the others grow to make up for them.</summary>
    private const int MostFlows = 64;

    /// <summary>The load fades by a factor of e in two weeks.</summary>
    private const double LoadHours = 2 * 168;

    /// <summary>The rhythm of the week is learnt more slowly than the load, as each day of it comes only once in seven.</summary>
    private const double RhythmHours = 8 * 168;

    private readonly Dictionary<(string Nodes, int Run, int Slack), Tally> tallies = [];
    private readonly double[] byHour = new double[24], byWeekday = new double[7];
    private Instant? first;
    private Instant faded;

    /// <summary>Counts a task that is expected to run for some hours.</summary>
    public void Add(ComputeTask task, double runHours)
    {
        if (first is null)
            first = faded = task.Arrival;
        if (task.Arrival - faded > Duration.FromHours(6))
            Fade(task.Arrival);
        var slackHours = Math.Max(0, (task.Deadline - task.Arrival).TotalHours - task.Work / task.Slots);
        var key = (string.Join('|', task.AllowedNodes), Size(runHours), Size(slackHours));
        var (work, tally) = (task.Slots * runHours, tallies.GetValueOrDefault(key));
        tallies[key] = new(task, tally.Work + work, tally.RunSum + work * runHours, tally.SlackSum + work * slackHours);

        // By the root of the work, so that one huge task does not make its hour a rush hour.
        var local = task.Arrival.InZone(zone);
        byHour[local.Hour] += Math.Sqrt(work);
        byWeekday[(int)local.DayOfWeek - 1] += Math.Sqrt(work);

        static int Size(double hours) => (int)Math.Log(Math.Max(1, hours), 2.5);
    }

    public IEnumerable<Inflow> Flows(Instant now)
    {
        if (first is not { } start)
            return [];
        var watchedHours = Math.Max(24, LoadHours * (1 - Math.Exp(-(faded - start).TotalHours / LoadHours)) + (now - faded).TotalHours);
        Tally[] kept = [.. tallies.Values.Where(tally => tally.Work > 0).OrderByDescending(tally => tally.Work).Take(MostFlows)];
        var scale = tallies.Values.Sum(tally => tally.Work) / kept.Sum(tally => tally.Work) / watchedHours;
        return kept.Select(tally => new Inflow(tally.Sample, scale * tally.Work, tally.RunSum / tally.Work, tally.SlackSum / tally.Work));
    }

    /// <summary>By step, how much busier than the average hour it is.</summary>
    public double[] Rhythm(Steps steps)
    {
        var days = first is { } start ? (steps.Now - start).TotalDays : 0;
        var (hours, weekdays) = (Factors(byHour, days - 1), Factors(byWeekday, days / 7 - 1));
        return
        [
            .. from edge in steps.Edges[..^1]
               let local = steps.InstantAt(edge).InZone(zone)
               select hours[local.Hour] * weekdays[(int)local.DayOfWeek - 1],
        ];

        // A pattern is trusted as far as it has had time to repeat.
        static double[] Factors(double[] sums, double repeats) => sums.Average() is > 0 and var mean && repeats > 0
            ? Array.ConvertAll(sums, sum => double.Lerp(1, sum / mean, repeats / (repeats + 2)))
            : Array.ConvertAll(sums, _ => 1.0);
    }

    private void Fade(Instant now)
    {
        var hours = (now - faded).TotalHours;
        var (kept, rhythmKept) = (Math.Exp(-hours / LoadHours), Math.Exp(-hours / RhythmHours));
        foreach (var (key, tally) in tallies.ToArray())
            tallies[key] = new(tally.Sample, kept * tally.Work, kept * tally.RunSum, kept * tally.SlackSum);
        foreach (var sums in new[] { byHour, byWeekday })
        {
            foreach (ref var sum in sums.AsSpan())
                sum *= rhythmKept;
        }
        faded = now;
    }

    /// <summary>The sums are weighted by work.</summary>
    private readonly record struct Tally(ComputeTask Sample, double Work, double RunSum, double SlackSum);
}
