using Wattpath.Core.Model;

namespace Wattpath.Core.Tests;

/// <summary>Days built round a plan that holds every task, at 95% load, with windows that reach only to the period's edges.</summary>
internal static class FullDay
{
    public static Day Make(int seed, int nodes, int tasksPerNode, int periodMinutes = 60)
    {
        var (random, horizon) = (new Random(seed), new Horizon(Days.Date, NodaTime.DateTimeZone.Utc, periodMinutes));
        var (sites, tasks) = (new List<Node>(), new List<ComputeTask>());
        for (var m = 0; m < nodes; m++)
        {
            var prices = Series.PerPeriod(Enumerable.Range(0, horizon.Periods).Select(_ => 20 + 100 * random.NextDouble()));
            sites.Add(new($"S{m}", seed % 2 == 0 ? 100.1 : 70 + 60 * random.NextDouble(), 2) { PricePerMwh = prices });
            double[] cuts = [0, .. Enumerable.Range(1, tasksPerNode - 1).Select(_ => 24 * random.NextDouble()).Order(), 24];

            // Each task takes 95% of its stretch. Starting it earlier, as a queue would, ends it earlier.
            foreach (var (start, next) in cuts.Zip(cuts.Skip(1)))
            {
                var hours = 0.95 * (next - start);
                var (from, until) = (Math.Floor(start / horizon.PeriodHours), Math.Ceiling((start + hours) / horizon.PeriodHours));
                var work = hours * sites[m].WorkPerHour;
                tasks.Add(Days.Job($"t{tasks.Count}", from * horizon.PeriodHours, until * horizon.PeriodHours, work));
            }
        }
        return new(horizon, sites, tasks, 1);
    }
}
