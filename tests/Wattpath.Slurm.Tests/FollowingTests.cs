using System.Diagnostics;
using Wattpath.Files;

namespace Wattpath.Slurm.Tests;

/// <summary>Jobs that really start, in periods of a minute.</summary>
public sealed class FollowingTests : SteeredCluster
{
    [Fact]
    public async Task Marked_jobs_start_in_the_cheap_period_and_partition_and_others_are_untouched()
    {
        var cheapFrom = (Now + 35) / Minute * Minute + Minute;
        WriteSystem(periodMinutes: 1);
        WritePrices(cheapFrom, cheapFrom + 30 * Minute);
        string[] marked = [await SubmitGatedAsync("--time=1"), await SubmitGatedAsync("--time=1", "--array=1-2")];
        var other = await SubmitGatedAsync("--time=1", "--comment=mine");
        var before = await ShowAsync(other);
        var start = Command("steer", Site, "--every", "0.1");
        (start.RedirectStandardOutput, start.RedirectStandardError) = (true, true);

        using var service = Process.Start(start)!;
        try
        {
            await Eventually.TrueAsync(() => File.Exists(Temp["site/steering/round.json"]));
            Assert.Equal(before.Start, (await ShowAsync(other)).Start);
            Assert.All(PlanFolder.Read(Temp["site/plan"]).Placements, placed => Assert.Equal(cheapFrom, placed.Start.ToUnixTimeSeconds()));
            var second = await TryAsync();
            Assert.Equal((2, true), (second.ExitCode, second.Error.Contains("another `wattpath steer`", StringComparison.Ordinal)));

            await OpenGateAsync();
            var runs = await RunsAsync();

            Assert.Equal([marked[0], $"{marked[1]}_1", $"{marked[1]}_2", other], runs.Select(ran => ran.Job));
            Assert.All(runs[..3], ran => Assert.True(ran.Partition == "p2" && ran.Time >= cheapFrom, $"{ran}"));
            Assert.Equal("p1", runs[3].Partition);
            Assert.Equal(["changed"], Audit(marked[0]));
            Assert.Empty(Audit(other));
        }
        finally
        {
            service.Kill();
            await service.WaitForExitAsync(CancellationToken.None);
        }
    }
}
