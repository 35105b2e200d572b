using NodaTime;
using Wattpath.Core.Model;
using Wattpath.Core.Steering;
using Wattpath.Core.Steering.Backtesting;

namespace Wattpath.Core.Tests;

/// <summary>Small histories. Times are hours since the start of <see cref="Days.Date"/>, in UTC.</summary>
internal static class Histories
{
    public static Horizon Months { get; } = Horizon.OfDays(Days.Date, Days.Date.PlusDays(45), DateTimeZone.Utc, 60);

    /// <summary>The same day again and again. The last value holds for the rest of each.</summary>
    public static Series Daily(params double[] values) => Hours(t => values[Math.Min(t % 24, values.Length - 1)]);

    public static Series Hours(Func<int, double> value) => Series.PerPeriod(Enumerable.Range(0, Months.Periods).Select(value));

    /// <summary>A slot uses 1 MW.</summary>
    public static Node Cluster(string id, int slots, params double[] prices) =>
        new(id, slots, slots) { Slots = slots, PricePerMwh = Daily(prices) };

    public static ComputeTask Wide(string id, double arrival, double deadline, int slots, double hours) =>
        Days.Job(id, arrival, deadline, slots * hours) with { Slots = slots };

    /// <summary>Its forecasts come true, and its tasks run to their limits.</summary>
    public static BacktestHistory Of(Node[] nodes, params ComputeTask[] tasks) =>
        new(new(Months, nodes, tasks, 0.001), nodes, [.. tasks.Select(_ => 1.0)]);

    /// <summary>
    /// Five days of arrivals on one to three clusters, in a week in which the clocks go forward. Hardly a number is round.
    /// </summary>
    public static BacktestHistory Random(int seed, bool isPlain = false)
    {
        var random = new Random(seed);
        double Between(double low, double high) => low + (high - low) * random.NextDouble();
        var (first, zone) = (new LocalDate(2026, 3, 27), DateTimeZoneProviders.Tzdb["Europe/Berlin"]);
        var horizon = Horizon.OfDays(first, first.PlusDays(40), zone, random.GetItems([15, 30, 60], 1)[0]);
        Series Noise(double low, double high, int days = 40) => Series.PerPeriod(
            Enumerable.Range(0, horizon.Periods).Select(t => t * horizon.PeriodHours < 24 * days ? Between(low, high) : low));
        Node MakeNode(int m, int slots)
        {
            var node = new Node($"C{m}", slots, slots * Between(1e-4, 1e-3)) { Slots = slots, PricePerMwh = Noise(-20, 200) };
            var outage = horizon.InstantAt(Between(0, 100));
            return isPlain ? node : node with
            {
                WorkPerHour = slots * Between(0.7, 2),
                IdlePowerMw = node.PeakPowerMw * Between(0, 0.4),
                RenewableMw = Noise(0, node.PeakPowerMw * Between(0, 1.5)),
                CarbonGramsPerKwh = Noise(20, 600),
                BusySlots = random.Next(3) == 0 ? Noise(0, slots / 4.0, days: 7) : Series.Zero,
                Outages = random.Next(2) == 0 ? [new(outage, outage + Duration.FromHours(Between(0.1, 20)), Between(0, 0.7))] : [],
            };
        }

        Node[] nodes = [.. Enumerable.Range(0, random.Next(1, 4)).Select(m => MakeNode(m, random.Next(4, 40)))];
        ComputeTask MakeTask(int i)
        {
            var (home, hours) = (nodes[random.Next(nodes.Length)], Math.Exp(Between(-6, 2.5)));
            var (arrival, slots) =
                (horizon.Start + Duration.FromSeconds(random.Next(5 * 86_400)), random.Next(home.Slots!.Value * 3 / 4) + 1);
            return new($"t{i}", home.Id, arrival, arrival + Duration.FromHours(hours + Between(-1, 30)), 0, slots * hours)
            {
                Slots = slots,
                AllowedNodes = random.Next(2) == 0 ? [home.Id] : [],
            };
        }

        var day =
            new Day(horizon, nodes, [.. Enumerable.Range(0, random.Next(1, 150)).Select(MakeTask).OrderBy(task => task.Arrival)], 1e-3);
        day = isPlain || seed % 2 == 0 ? day : new RandomSites(seed).WithAny(day) with { CarbonCostPerTonne = Between(0, 100) };
        var actual = day.Nodes.Select(node => isPlain ? node : node with { RenewableMw = Noise(0, node.PeakPowerMw) });
        return new(day, [.. actual], [.. day.Tasks.Select(_ => Math.Clamp(Between(-0.05, 1.3), 0, 1))]);
    }

    public static BacktestResult PlayAll(this BacktestHistory history, double everyMinutes = 60, params BacktestPolicy[] policies) =>
        Backtest.Run(
            history, policies, new SteeringOptions(), Duration.FromMinutes(everyMinutes), null, TestContext.Current.CancellationToken);

    public static PolicyResult Play(this BacktestHistory history, BacktestPolicy policy) => history.PlayAll(60, policy).Policies[^1];

    public static double[] Starts(this PolicyResult result) => [.. result.Runs.Select(run => Math.Round(Months.HoursAt(run.Start), 6))];
}
