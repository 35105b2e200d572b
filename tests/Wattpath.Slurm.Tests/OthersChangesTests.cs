namespace Wattpath.Slurm.Tests;

/// <summary>What owners and administrators do to steered jobs.</summary>
public sealed class OthersChangesTests : SteeredCluster
{
    [Fact]
    public async Task A_controller_that_is_away_is_exit_code_1_and_its_restart_changes_nothing()
    {
        var job = await SubmitGatedAsync();
        await SteerAsync();

        await Slurm.PauseAsync();
        var silent = await TryAsync();
        await Slurm.ResumeAsync();

        Assert.Equal((1, true), (silent.ExitCode, silent.Error.Contains("Slurm did not answer", StringComparison.Ordinal)));
        Assert.Empty((await SteerAsync())["changes"]!.AsArray());
        Assert.Equal((CheapHour, "p2"), await PlaceOfAsync(job));
        WritePrices(Now - Hour, Now + Hour);
        await SteerAsync();
        await OpenGateAsync();
        Assert.Equal([(job, "p2")], (await RunsAsync()).Select(ran => (ran.Job, ran.Partition)));
    }

    [Fact]
    public async Task A_job_whose_start_or_partition_its_owner_changes_is_left_alone_and_a_new_comment_is_followed()
    {
        var (timed, moved, hurried) = (await SubmitAsync(), await SubmitAsync(), await SubmitGatedAsync());
        await SteerAsync();

        await Slurm.RunAsync("scontrol", "update", $"JobId={timed}", Invariant($"StartTime=uts{CheapHour + 5 * Hour}"));
        await Slurm.RunAsync("scontrol", "update", $"JobId={moved}", "Partition=p1");
        await Slurm.RunAsync("scontrol", "update", $"JobId={hurried}", "Comment=wattpath within=30m");
        await SteerAsync();
        await SteerAsync("--release");
        await SteerAsync();

        Assert.Equal(((CheapHour + 5 * Hour, "p2"), (CheapHour, "p1")), (await PlaceOfAsync(timed), await PlaceOfAsync(moved)));
        Assert.Equal(["changed", "leftAlone"], Audit(timed));
        await Slurm.RunAsync("scontrol", "update", $"JobId={timed},{moved}", "StartTime=now");
        await OpenGateAsync();
        Assert.Equal([timed, moved, hurried], (await RunsAsync()).Select(ran => ran.Job));
    }

    [Fact]
    public async Task A_hold_is_no_change_and_a_requeue_does_not_restart_the_deadline()
    {
        var (held, requeued) = (await SubmitAsync(), await SubmitAsync("--begin=now", "--comment=wattpath within=5h", "--wrap=sleep 300"));
        await Eventually.TrueAsync(async () => await Slurm.RunAsync("squeue", "-h", $"--job={requeued}", "-o", "%T") == "RUNNING");
        var submitted = (await ShowAsync(requeued)).Submitted;
        await SteerAsync();

        await Slurm.RunAsync("scontrol", "hold", held);
        await Task.Delay(1100, TestContext.Current.CancellationToken);
        await Slurm.RunAsync("scontrol", "requeue", requeued);
        await Eventually.TrueAsync(async () => await Slurm.RunAsync("squeue", "-h", $"--job={requeued}", "-o", "%T") == "PENDING");
        await SteerAsync();
        await Slurm.RunAsync("scontrol", "release", held);
        WritePrices(CheapHour - Hour, CheapHour);
        var round = await SteerAsync();

        Assert.Equal(((CheapHour - Hour, "p2"), (CheapHour - Hour, "p2")), (await PlaceOfAsync(held), await PlaceOfAsync(requeued)));
        Assert.Equal(Stamp(submitted + 5 * Hour), (string?)EntryOf(round, requeued)["due"]);
    }

    [Fact]
    public async Task A_job_that_stalls_where_it_was_sent_gets_its_partitions_back_and_runs()
    {
        var job = await SubmitGatedAsync();
        WritePrices(Now - Hour, Now + 9 * Hour);
        await SteerAsync();
        Assert.Equal("p2", (await ShowAsync(job)).Partitions);

        // A hold that no round sees gives an eligible job another start, and is still no change.
        await Slurm.RunAsync("scontrol", "hold", job);
        await Task.Delay(2000, TestContext.Current.CancellationToken);
        await Slurm.RunAsync("scontrol", "release", job);
        await Slurm.RunAsync("scontrol", "update", "PartitionName=p2", "State=DOWN");
        await SteerAsync();

        await OpenGateAsync();
        Assert.Equal([(job, "p1")], (await RunsAsync()).Select(ran => (ran.Job, ran.Partition)));
    }
}
