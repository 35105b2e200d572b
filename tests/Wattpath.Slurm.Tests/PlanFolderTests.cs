using NodaTime;
using Wattpath.Core.Planning;
using Wattpath.Files;
using Wattpath.Files.Days;
using Wattpath.Slurm.Controller;
using Wattpath.Slurm.Fleets;
using Wattpath.Slurm.Jobs;
using Wattpath.Slurm.Records;
using Wattpath.Slurm.Rounds;

namespace Wattpath.Slurm.Tests;

/// <summary>A round's plans are true of the day that it makes of the queue, which is also what it would push.</summary>
public class PlanFolderTests
{
    private static readonly Instant Now = Instant.FromUtc(2026, 6, 15, 9, 7, 13);

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void The_referee_accepts_a_rounds_own_plan_and_that_of_what_it_pushes(int seed)
    {
        var (random, token) = (new Random(seed), TestContext.Current.CancellationToken);
        using var temp = new TempFolder();
        var site = SiteDay.Read(DayFiles.Load(Repository.Sample("gpu-sites")), Now, isForFleet: false);
        var sites = new Sites(site.System, site.Day.Nodes.ToDictionary(
            node => node.Id, node => new Partition(node.Id, [new(node.Id, node.Slots!.Value, 1, [], [], IsUp: true)])));
        var (queue, memory, triage) = (QueueOf(random, 20 * seed * seed), new Memory(), new Triage(site.System, sites));
        memory.Reconcile(queue, triage.IsMarked, Now);
        var work = new Workload(site, sites, queue, triage.Of(queue, memory, Now), Now);
        var own = new OwnPlan(site, work, new(site.Day.Horizon.Zone));
        var pushed = FleetInputs.Own(site, own.Day);
        FleetInputs.AddJobs(pushed, site, own.Day, []);
        var pushedDay = DayFolder.Read(pushed, own.Day.Horizon.Date).Day;

        var plans = new[]
        {
            (own.Day, own.Show(own.Intents(memory), token)),
            (pushedDay, Planner.Plan(pushedDay, new() { Now = Now, WorkLimit = 0.1 }, token)),
        };

        foreach (var (day, plan) in plans)
        {
            DayFolder.Write(day, temp["day"]);
            PlanFolder.Write(day, plan, temp["plan"]);
            Assert.NotEmpty(plan.Placements);
            Assert.Null(Referee.Objection(temp["day"], temp["plan"], "--now", day.Horizon.Stamp(Now)));
        }
    }

    /// <summary>Two jobs run, and of those that wait most are marked.</summary>
    private static Queue QueueOf(Random random, int count)
    {
        SlurmJob Job(int id)
        {
            var submitted = Now - Duration.FromSeconds(random.Next(600));
            var job = new SlurmJob
            {
                Id = Invariant($"{id}"),
                Partitions = random.GetItems(["city", "city,coast", "coast"], 1)[0],
                Comment = id % 5 == 0 ? "" : Invariant($"wattpath within={random.Next(300, 1400)}m"),
                Submitted = submitted,
                Eligible = submitted,
                Limit = Duration.FromMinutes(random.Next(11, 170)),
                Needs = new() { Cpus = random.Next(1, 20) },
            };
            return id > 2 ? job : job with { Phase = Phase.Running, Started = submitted, Partitions = "city", Hosts = ["city"] };
        }

        return new([.. Enumerable.Range(1, count).Select(Job)], []);
    }
}
