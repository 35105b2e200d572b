using System.Text.Json.Nodes;

namespace Wattpath.Slurm.Tests;

/// <summary>An administrator's way from a new folder through a dry run to production, and back.</summary>
public sealed class CommandTests : SteeredCluster
{
    [Fact]
    public async Task Init_describes_the_cluster_and_each_days_prices_are_added_to_the_last()
    {
        Directory.Delete(Site, recursive: true);
        var init = await Tool.RunAsync(Command("init", Site, "--slurm", "--size", "gpus"));
        var nodes = JsonNode.Parse(File.ReadAllText(Temp["site/system.json"]))!["nodes"]!.AsArray();
        Assert.Equal([("p1", 8), ("p2", 8)], nodes.Select(node => ((string)node!["id"]!, (int)node["slots"]!)));
        Assert.Matches("(?s)Power:.*guesses.*Prices:", init.Output);

        var job = await SubmitAsync("--gres=gpu:2");
        foreach (var (node, from, price) in new[] { ("p1", -24, 300), ("p2", -24, 200), ("p1", 0, 300), ("p2", 0, 20) })
        {
            if (from < 0)
                Assert.Contains("there are no prices", (string?)(await SteerAsync())["paused"], StringComparison.Ordinal);
            var rows = Enumerable.Range(from, 24).Select(hour => Invariant($"{Stamp(CheapHour + hour * Hour)},{price}"));
            File.WriteAllLines(Temp["download.csv"], ["time,price (EUR/MWh)", .. rows]);
            var import = await Tool.RunAsync("import", "prices", Temp["download.csv"], "--node", node, "--into", Site);
            Assert.Equal((0, ""), (import.ExitCode, import.Error));
        }
        await SteerAsync();

        Assert.Equal((CheapHour, "p2"), await PlaceOfAsync(job));
    }

    [Fact]
    public async Task A_dry_run_says_what_a_round_then_does_an_owner_can_ask_why_and_a_release_undoes_it()
    {
        var job = await SubmitAsync("--time=30");
        var own = await ShowAsync(job);

        // 8 kW for half an hour, at 10 in place of 200 for a MWh.
        var dry = await SteerAsync("--dry-run");
        Assert.Equal((own, Stamp(CheapHour)), (await ShowAsync(job), (string?)dry["changes"]![0]!["newStart"]));
        Assert.Equal(0.76, (double)dry["saving"]!, 1e-6);

        await SteerAsync();
        var why = await Tool.RunAsync("steer", Site, "--why", job);
        Assert.Matches("is delayed until .*cheaper power.*save 0.76", why.Output);
        Assert.True(File.Exists(Temp["site/plan/report.html"]));
        BeforeUpdates($"touch {Temp["written"]}");
        await SteerAsync();
        Assert.False(File.Exists(Temp["written"]));

        File.WriteAllText(Temp["site/system.json"], "broken");
        Assert.Equal(2, (await TryAsync()).ExitCode);
        await SteerAsync("--release");
        Assert.Equal(own, await ShowAsync(job));
    }

    [Fact]
    public async Task Once_the_prices_run_out_what_is_delayed_stays_and_nothing_new_is()
    {
        var delayed = await SubmitAsync();
        await SteerAsync();
        var fresh = await SubmitAsync();
        var own = await ShowAsync(fresh);
        File.WriteAllText(Temp["site/prices.csv"], $"time,dear,cheap\n{Stamp(Now - 3 * Hour)},9,9\n{Stamp(Now - 2 * Hour)},1,1\n");

        var run = await TryAsync();

        Assert.Equal((0, own, (CheapHour, "p2")), (run.ExitCode, await ShowAsync(fresh), await PlaceOfAsync(delayed)));
        Assert.Contains("nothing new is delayed, as the prices of 'dear' in prices.csv do not reach", run.Error, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("\"p2\"", "\"p3\"", "Slurm has no partition 'p3'")]
    [InlineData("\"p2\"", "\"all\"", "no host in common")]
    public async Task A_folder_that_does_not_fit_the_cluster_is_bad_input(string good, string bad, string cause)
    {
        File.WriteAllText(Temp["site/system.json"], File.ReadAllText(Temp["site/system.json"]).Replace(good, bad));

        var run = await TryAsync();

        Assert.Equal(2, run.ExitCode);
        Assert.Matches($@"system.json, row 6, .*nodes\[1\].partition.*{cause}", run.Error);
    }
}
