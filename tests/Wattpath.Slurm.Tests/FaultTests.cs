using NodaTime;

namespace Wattpath.Slurm.Tests;

/// <summary>Each fault leaves the cluster safe and the next round right, and every job still runs, once.</summary>
public sealed class FaultTests : SteeredCluster
{
    [Fact]
    public async Task A_kill_before_between_or_after_the_writes_loses_nothing()
    {
        // The two jobs get different changes, and so a command each.
        string[] jobs = [await SubmitGatedAsync(), await SubmitGatedAsync("--partition=p2")];
        foreach (var code in (string[])["", "scontrol \"$@\";", "scontrol \"$@\";"])
        {
            BeforeUpdates($"{code} kill -KILL $PPID; exit");
            Assert.Equal(137, (await TryAsync()).ExitCode);
        }
        BeforeUpdates(null);

        await SteerAsync();

        Assert.Equal([(CheapHour, "p2"), (CheapHour, "p2")], await Task.WhenAll(jobs.Select(PlaceOfAsync)));
        Assert.All(jobs, job => Assert.Equal(["changed"], Audit(job)));
        await SteerAsync("--release");
        Assert.Equal("p1,p2", (await ShowAsync(jobs[0])).Partitions);
        await OpenGateAsync();
        Assert.Equal(jobs, (await RunsAsync()).Select(ran => ran.Job));
    }

    [Fact]
    public async Task A_job_that_starts_between_reading_and_writing_does_not_stop_the_round()
    {
        var (quick, other) = (await SubmitAsync(), await SubmitAsync());
        BeforeUpdates($"scontrol update JobId={quick} StartTime=now; until [[ -s {Temp["ran"]} ]]; do sleep 0.2; done");

        await SteerAsync();

        Assert.Equal((CheapHour, "p2"), await PlaceOfAsync(other));
        Assert.DoesNotContain("changed", Audit(quick));
        BeforeUpdates(null);
        Assert.Empty((await SteerAsync())["changes"]!.AsArray());
        Assert.Single(File.ReadLines(Temp["ran"]));
    }

    [Fact]
    public async Task An_update_that_partly_applies_is_completed_by_the_next_round()
    {
        var job = await SubmitAsync();
        BeforeUpdates("scontrol update \"$2\" \"$3\"; echo 'Requested operation is presently disabled' >&2; exit 1");
        await SteerAsync();
        Assert.Equal((CheapHour, "p1,p2"), await PlaceOfAsync(job));

        BeforeUpdates(null);
        await SteerAsync();

        Assert.Equal((CheapHour, "p2"), await PlaceOfAsync(job));
        Assert.Equal(["changed", "refused", "changed"], Audit(job));
    }

    [Theory]
    [InlineData(-5)]
    [InlineData(2)]
    [InlineData(30)]
    public async Task With_a_wrong_clock_no_start_leaves_its_bounds_and_the_next_round_is_right(int hoursAhead)
    {
        var job = await SubmitAsync("--comment=wattpath within=5h");
        var own = await ShowAsync(job);
        await SteerAsync();

        var clock = new SetClock(Instant.FromUnixTimeSeconds(Now + hoursAhead * Hour));
        using (var steerer = InProcess(clock))
            await steerer.RoundAsync(TestContext.Current.CancellationToken);

        Assert.InRange((await ShowAsync(job)).Start!.Value, own.Start!.Value, own.Submitted + 5 * Hour - 40 * Minute);
        await SteerAsync();
        Assert.Equal((CheapHour, "p2"), await PlaceOfAsync(job));
    }

    [Fact]
    public async Task A_file_that_breaks_between_rounds_pauses_steering_and_a_job_that_must_go_is_still_freed()
    {
        var (kept, hurried) = (await SubmitAsync(), await SubmitAsync());
        var own = await ShowAsync(hurried);
        using var steerer = InProcess(SystemClock.Instance);
        await steerer.RoundAsync(TestContext.Current.CancellationToken);

        File.AppendAllText(Temp["site/prices.csv"], "\nsoon,1,1");
        File.WriteAllText(Temp["site/steering/past.json"], "{");
        await Slurm.RunAsync("scontrol", "update", $"JobId={hurried}", "Comment=wattpath within=30m");
        var report = (await steerer.RoundAsync(TestContext.Current.CancellationToken)).Report;

        Assert.Equal(((CheapHour, "p2"), own.Start), (await PlaceOfAsync(kept), (await ShowAsync(hurried)).Start));
        Assert.Contains(report.Warnings, warning => warning.StartsWith("prices.csv, row 6", StringComparison.Ordinal));
    }

    private sealed class SetClock(Instant time) : IClock
    {
        public Instant GetCurrentInstant() => time;
    }
}
