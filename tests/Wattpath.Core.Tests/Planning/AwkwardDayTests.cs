using System.Collections.Concurrent;
using Wattpath.Core.Model;
using Wattpath.Core.Planning;
using Wattpath.Core.Planning.Checking;
using Wattpath.Files;

namespace Wattpath.Core.Tests.Planning;

/// <summary>Every legitimate day gets a plan. Set WATTPATH_AWKWARD_DAYS to a range of seeds, such as 1-5000, to try more.</summary>
public class AwkwardDayTests
{
    private readonly ConcurrentDictionary<string, int> stagesRun = [];

    [Fact]
    public void Awkward_days_of_queues_get_checked_plans_with_true_bounds()
    {
        Assert.Empty(Failures(seed => LiveThrough(new(seed), seed)));
        string[] stages = [Stages.Packing, Stages.Proof, Stages.Relaxation, Stages.Rounding, Stages.Annealing, Stages.SecondBound];
        Assert.Empty(stages.Except(stagesRun.Keys));
    }

    [Fact]
    public void Awkward_days_of_clusters_get_checked_plans_with_true_bounds()
    {
        Assert.Empty(Failures(seed => LiveThrough(new(seed, hasClusters: true), seed)));
        string[] stages = [Stages.Packing, Stages.Proof, Stages.Relaxation, Stages.Rounding, Stages.Annealing];
        Assert.Empty(stages.Except(stagesRun.Keys));
    }

    [Fact]
    public void Awkward_days_of_sites_get_checked_plans_with_true_bounds()
    {
        Assert.Empty(Failures(seed => LiveThrough(new(seed, hasClusters: seed % 2 == 1), seed, new(seed))));
        string[] stages = [Stages.Packing, Stages.Proof, Stages.Relaxation, Stages.Rounding, Stages.Annealing, Stages.SecondBound];
        Assert.Empty(stages.Except(stagesRun.Keys));
    }

    [Fact]
    public void A_day_on_which_the_simplex_method_cycles_gets_a_checked_plan() => LiveThrough(new(3692), 3692, new(3692));

    private ConcurrentBag<string> Failures(Action<int> live)
    {
        var seeds = Seeds.From("WATTPATH_AWKWARD_DAYS", 1, 80);
        var failures = new ConcurrentBag<string>();
        var oneEach = new ParallelOptions { MaxDegreeOfParallelism = Environment.ProcessorCount };
        Parallel.ForEach(Partitioner.Create(seeds, EnumerablePartitionerOptions.NoBuffering), oneEach, seed =>
        {
            if (Record.Exception(() => live(seed)) is not { } fault)
                return;
            failures.Add($"seed {seed}");
            TestContext.Current.TestOutputHelper!.WriteLine($"seed {seed}: {fault}");
        });
        TestContext.Current.TestOutputHelper!.WriteLine($"Stages run: {string.Join(", ", stagesRun)}");
        return failures;
    }

    private void LiveThrough(AwkwardDay random, int seed, RandomSites? sites = null)
    {
        var options = new PlanOptions
        {
            Flex = random.Chance(0.6) ? Flexibility.Both : random.Pick(Flexibility.None, Flexibility.Time, Flexibility.Space),
            WorkLimit = seed % 100 == 0 ? 2 : random.Pick(0.02, 0.05, 0.05, 0.2),
            Seed = seed,
            Threads = 1,
            BeforeStage = stage => stagesRun.AddOrUpdate(stage, 1, (_, count) => count + 1),
        };
        var day = sites?.WithAny(random.Day) ?? random.Day;
        var plan = Planned(day, options);
        for (var hours = random.Between(-1, 20); hours < 25 && random.Chance(0.35); hours += random.Between(0, 9))
        {
            day = random.Chance(0.9) ? random.Updated(day, hours) : day;
            day = sites?.Updated(day) ?? day;
            day = day.HasClusters && (day.HasRuns || random.Chance(0.4)) ? random.WithRuns(day, plan, hours) : day;
            var previous = day.HasRuns && random.Chance(0.3) ? null : plan;
            plan = Planned(day, options with { Previous = previous, Now = day.Horizon.InstantAt(hours) });
        }
        if (random.Chance(0.2) && random.After(day) is var next)
            Planned(sites?.After(next) ?? next, options with { Carry = plan });
    }

    /// <summary>The plan as its files hold it. A second, hasty one must not pass its bound, nor it the second's.</summary>
    private static Plan Planned(Day day, PlanOptions options)
    {
        // With no fingerprint, it searches even where the inputs are unchanged.
        var forgotten = options.Previous is { } previous ? previous with { Fingerprint = null } : null;
        var (plan, rival) =
            (day.Plan(options), day.Plan(options with { WorkLimit = 0.01, Seed = -1, ChangeCost = 0, Previous = forgotten }));
        static IEnumerable<string> Held(Plan plan) => plan.Placements.Select(placement => placement.Task.Id).Order(StringComparer.Ordinal);
        if (Held(plan).SequenceEqual(Held(rival)))
        {
            var rounding = 1e-6 * (Math.Abs(plan.Summary.SupplyCost) + plan.Summary.LatencyCost) + 1e-9;
            Assert.InRange(plan.Summary.Bound!.Value, double.MinValue, rival.Summary.Objective + rounding);
            Assert.InRange(rival.Summary.Bound!.Value, double.MinValue, plan.Summary.Objective + rounding);
        }
        var stored = PlanFolder.Read(PlanFolder.Render(day, plan));
        Assert.Empty(PlanChecker.Check(day, stored, options.Previous, options.Carry));
        return stored;
    }
}
