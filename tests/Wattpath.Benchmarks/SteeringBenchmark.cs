using System.Diagnostics;
using System.Text.Json.Nodes;
using Wattpath.Slurm.Tests.Support;

namespace Wattpath.Benchmarks;

/// <summary>Rounds over 5,000 waiting jobs on real Slurm daemons, against a bare listing of the same queue.</summary>
internal static class SteeringBenchmark
{
    private const int Jobs = 5000;

    public static async Task RunAsync()
    {
        await using var slurm = await TestCluster.StartAsync("SchedulerParameters=sched_interval=60\nMessageTimeout=30");
        Environment.SetEnvironmentVariable("SLURM_CONF", slurm.Conf);
        using var temp = new TempFolder();
        var (site, random) = (temp["site"], new Random(1));
        ToolRun.Of("init", site, "--slurm", "--time-zone", "UTC");
        var hour = DateTime.UtcNow.Date.AddHours(DateTime.UtcNow.Hour);
        double Price(int t) => t < 3 ? 400 : 60 + 50 * Math.Cos(t * Math.PI / 12) + 20 * random.NextDouble();
        File.WriteAllLines(
            Path.Join(site, "prices.csv"),
            ["time,p1,p2", .. Enumerable.Range(-48, 96).Select(t => Invariant($"{hour.AddHours(t):s}Z,{Price(t):0.00},{Price(t):0.00}"))]);
        for (var i = 0; i < Jobs; i++)
            await Submit();

        var clock = Stopwatch.StartNew();
        await slurm.RunAsync("scontrol", "show", "job");
        var listing = clock.Elapsed.TotalSeconds;
        Markdown.Header("Round", "Jobs changed", "Time", "Over `scontrol show job`", "Peak memory");
        Round("the first", "--once");
        Round("with no news", "--once");
        await Submit();
        Round("with one job more", "--once");
        Round("`--release`", "--release");

        Task Submit() => slurm.RunAsync(
            "sbatch", "--output=/dev/null", "--wrap=true", "--partition=p1,p2", "--begin=now+1hour",
            Invariant($"--time={random.Next(2, 30)}"), Invariant($"--cpus-per-task={random.Next(1, 3)}"),
            Invariant($"--comment=wattpath within={random.Next(12 * 60, 48 * 60)}m"));

        void Round(string name, string option)
        {
            var run = ToolRun.Of("steer", site, option);
            if (run.ExitCode != 0)
                throw new InvalidOperationException(run.Errors);
            var changed = JsonNode.Parse(File.ReadAllText(Path.Join(site, "steering", "round.json")))!["changes"]!.AsArray().Count;
            Markdown.Row(
                name, Invariant($"{changed:N0}"), Invariant($"{run.Seconds:0.0} s"), Invariant($"{run.Seconds / listing:0.0}×"),
                Invariant($"{run.PeakBytes >> 20} MB"));
        }
    }
}
