using Wattpath.Files;
using Wattpath.Pipeline.Tests.Hosts;

namespace Wattpath.Slurm.Tests;

/// <summary>From <c>sbatch</c> through <c>wattpath local</c>, on Azurite, to a job that starts.</summary>
public sealed class FleetTests : SteeredCluster
{
    [Fact]
    public async Task A_jobs_start_follows_the_published_plan_and_then_its_revision()
    {
        var start = LocalProcess.Command(null, "local");
        (start.Environment["Wattpath__LeadMinutes"], start.Environment["Wattpath__TimeLimitSeconds"]) = ("0", "2");
        await using var local = await LocalProcess.StartAsync(start);
        Storage = local.Storage;
        WriteSystem(periodMinutes: 1);
        var job = await SubmitGatedAsync("--time=1");

        var first = await SteerAsync("--fleet", "north");
        Assert.Equal(((CheapHour, "p2"), 1), (await PlaceOfAsync(job), (int)first["revision"]!));
        Assert.Equal(1, (int)(await SteerAsync("--fleet", "north"))["revision"]!);

        var cheapFrom = (Now + 45) / Minute * Minute + Minute;
        WritePrices(cheapFrom, cheapFrom + 30 * Minute);
        var revised = await SteerAsync("--fleet", "north");

        var placed = Assert.Single(PlanFolder.Read(Temp["site/plan"]).Placements);
        Assert.Equal((2, cheapFrom), ((int)revised["revision"]!, placed.Start.ToUnixTimeSeconds()));
        Assert.Equal((cheapFrom, "p2"), await PlaceOfAsync(job));

        // With the pipeline gone, what has been set stands, and nothing new is delayed.
        await local.StopAsync();
        var later = await SubmitAsync("--time=1");
        var own = await ShowAsync(later);
        Assert.Equal(1, (await TryAsync("--fleet", "north")).ExitCode);
        Assert.Equal(own, await ShowAsync(later));
        await Slurm.RunAsync("scancel", later);
        await OpenGateAsync();
        var ran = Assert.Single(await RunsAsync());
        Assert.Equal((job, "p2", true), (ran.Job, ran.Partition, ran.Time >= cheapFrom));
    }
}
