using NodaTime;
using Wattpath.Core.Model;
using Wattpath.Core.Steering.Backtesting;

namespace Wattpath.Core.Tests.Steering;

public class BacktestPropertyTests
{
    public static TheoryData<int> Seeds => Days.Seeds(8);

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Every_task_runs_once_where_it_may_and_where_there_is_room(int seed)
    {
        var history = Histories.Random(seed);
        var (horizon, tasks) = (history.Horizon, history.Forecast.Tasks);

        foreach (var policy in history.PlayAll(seed % 4 == 0 ? 47 : 180, Enum.GetValues<BacktestPolicy>()).Policies)
        {
            Assert.Equal(tasks.Select(task => task.Id), policy.Runs.Select(run => run.Task));
            foreach (var (task, run, share) in tasks.Zip(policy.Runs, history.SharesRun))
            {
                var node = history.ActualNodes.Single(node => node.Id == run.Node);
                var held = tasks.Zip(policy.Runs)
                    .Where(other => other.Second.Node == node.Id && other.Second.Start <= run.Start && other.Second.Finish > run.Start)
                    .Sum(other => other.First.Slots);
                var speed = node.Outages.Where(outage => outage.Start <= run.Start && run.Start < outage.End)
                    .Min(outage => (double?)outage.SpeedFactor);
                Assert.True(task.MayRunOn(node.Id) && run.Start >= task.Arrival);
                var (hours, busy) =
                    ((run.Finish!.Value - run.Start).TotalHours, node.BusySlots[(int)(horizon.HoursAt(run.Start) / horizon.PeriodHours)]);
                Assert.Equal(share * task.Work / task.Slots * node.Slots!.Value / node.WorkPerHour, hours, 1e-6);
                Assert.InRange(held + busy, 0, node.Slots.Value * (speed ?? 1) + 1e-6);
            }
            Assert.True(double.IsFinite(policy.Totals.Usage.Cost) && policy.Totals.Usage.GridMwh >= 0);
        }
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Another_future_leaves_the_past_as_it_was(int seed)
    {
        // At 12:30 on the third day, that day's prices and forecasts are known, and no later ones.
        var history = Histories.Random(seed);
        var (horizon, random) = (history.Horizon, new Random(seed));
        var now = horizon.Zone.AtStrictly(horizon.Date.PlusDays(2).At(new(12, 30))).ToInstant();
        var midnight = horizon.Zone.AtStartOfDay(horizon.Date.PlusDays(3)).ToInstant();
        Series Other(Series series, Instant from) => series.IsConstant ? series : Series.PerPeriod(
            Enumerable.Range(0, horizon.Periods).Select(t => horizon.StartOf(t) < from ? series[t] : series[t] * 3 * random.NextDouble()));
        Node[] nodes = [.. history.Forecast.Nodes.Select(node => node with
        {
            PricePerMwh = Other(node.PricePerMwh, midnight),
            ExportPricePerMwh = Other(node.ExportPricePerMwh, midnight),
            RenewableMw = Other(node.RenewableMw, midnight),
            CarbonGramsPerKwh = Other(node.CarbonGramsPerKwh, midnight),
        })];
        var actual = nodes.Zip(history.ActualNodes, (node, real) => node with { RenewableMw = Other(real.RenewableMw, now) });
        var tasks = history.Forecast.Tasks.Select(task => task.Arrival > now ? task with { Work = task.Work / 2 } : task);
        var changed = history with { Forecast = history.Forecast with { Nodes = nodes, Tasks = [.. tasks] }, ActualNodes = [.. actual] };

        foreach (var before in history.PlayAll(120, BacktestPolicy.Alone, BacktestPolicy.Wattpath).Policies)
        {
            // A task that had not ended now runs to its limit.
            var shares = before.Runs.Zip(history.SharesRun, (run, share) => run.Finish > now ? 1 : share);
            var after = (changed with { SharesRun = [.. shares] }).PlayAll(120, before.Policy).Policies[^1];

            Assert.Equal(Past(before), Past(after));
        }

        IEnumerable<TaskRun> Past(PolicyResult result) =>
            result.Runs.Where(run => run.Start <= now).Select(run => run with { Finish = null });
    }

    [Fact]
    public void Only_foresight_waits_for_a_price_that_is_not_published_yet()
    {
        var node = Histories.Cluster("C", 1, 0) with { PricePerMwh = Histories.Hours(t => t == 30 ? 0 : 100) };
        double Start(double arrival, BacktestPolicy policy) =>
            Histories.Of([node], Histories.Wide("a", arrival, 40, 1, 1)).Play(policy).Starts()[0];

        Assert.Equal(
            (12, 30, 30), (Start(12, BacktestPolicy.Wattpath), Start(13, BacktestPolicy.Wattpath), Start(12, BacktestPolicy.Foresight)));
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void With_no_steering_tasks_start_as_plain_backfilling_has_them(int seed)
    {
        var history = Histories.Random(seed, isPlain: true);

        var runs = history.Play(BacktestPolicy.None).Runs.ToDictionary(run => run.Task);

        foreach (var node in history.ActualNodes)
        {
            Job[] jobs =
            [
                .. from pair in history.Forecast.Tasks.Zip(history.SharesRun)
                   where pair.First.Source == node.Id
                   let seconds = 3600 * pair.First.Work / pair.First.Slots
                   select new Job(pair.First, Math.Ceiling(seconds), Math.Max(1, Math.Ceiling(seconds * pair.Second))),
            ];
            Backfill(jobs, node.Slots!.Value);
            Assert.Equal(jobs.Select(job => job.Start), jobs.Select(job => (double?)runs[job.Task.Id].Start.ToUnixTimeSeconds()));
        }
    }

    /// <summary>EASY backfilling in its textbook form, with a shadow time and extra slots.</summary>
    private static void Backfill(Job[] jobs, int slots)
    {
        for (var now = 0.0; jobs.Any(job => job.Start is null);)
        {
            now = jobs.Select(job => job.Start + job.Seconds ?? job.Arrival).Where(time => time > now).Min();
            var (shadow, extra) = (default(double?), 0);
            foreach (var job in jobs.Where(job => job.Start is null && job.Arrival <= now))
            {
                int FreeAt(double time) =>
                    slots - jobs.Where(run => run.Start + run.Seconds > now && run.Start + run.Limit > time).Sum(run => run.Task.Slots);
                var isLong = now + job.Limit > shadow;
                if (job.Task.Slots <= FreeAt(now) && (!isLong || job.Task.Slots <= extra))
                {
                    (job.Start, extra) = (now, extra - (isLong ? job.Task.Slots : 0));
                }
                else if (shadow is null)
                {
                    shadow = jobs.Select(run => run.Start + run.Limit).Where(end => end > now && FreeAt(end.Value) >= job.Task.Slots).Min();
                    extra = FreeAt(shadow!.Value) - job.Task.Slots;
                }
            }
        }
    }

    private sealed record Job(ComputeTask Task, double Limit, double Seconds)
    {
        public double Arrival => Task.Arrival.ToUnixTimeSeconds();

        public double? Start { get; set; }
    }
}
