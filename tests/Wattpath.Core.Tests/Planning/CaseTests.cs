using Wattpath.Core.Model;
using Wattpath.Files;

namespace Wattpath.Core.Tests.Planning;

/// <summary>The paper's case and the reference cases. Work limits make each result the same on any machine.</summary>
public class CaseTests
{
    public static TheoryData<string> Tiny =>
        [.. Numbered("tiny", 20), .. Numbered("small-clusters", 12), .. Numbered("small-sites", 12), "gaia-week"];

    [Fact]
    public void The_six_bus_plan_is_that_of_the_papers_tables_2_and_3()
    {
        var plan = DayFolder.Read(Repository.Sample("six-bus")).Day.Plan();
        Assert.Equal(PlanStatus.Optimal, plan.Summary.Status);
        Assert.Equal(
            [("A>C>E>S2", 0), ("A>B>D>S1", 8), ("A>C>B>D>S1", 6), ("A>B>D>S1", 13), ("A>C>E>S2", 1)],
            "12345".Select(id => plan.Of($"{id}")).Select(task => (string.Join('>', task.Path), plan.Horizon.HoursAt(task.Forward))));
        double Kwh(string node, Func<NodePower, double> mw) => Math.Round(1000 * plan.Power.Where(row => row.Node == node).Sum(mw), 2);
        Assert.Equal((278.33, 81.67), (Kwh("S1", row => row.RenewableMw), Kwh("S1", row => row.GridMw)));
        Assert.Equal((0, 393.33), (Kwh("S2", row => row.RenewableMw), Kwh("S2", row => row.GridMw)));
    }

    [Theory]
    [MemberData(nameof(Tiny))]
    public void A_tiny_case_reaches_its_optimum_with_a_proof(string name)
    {
        var known = ReferenceCase.Named(name);
        var plan = Refereed(known.Folder, Flexibility.Both, 2, known.Date);
        Assert.Equal(PlanStatus.Optimal, plan.Status);
        Assert.Equal(known.Best, plan.Objective, 1e-4);
        Assert.Equal(known.BaseCost, plan.BaseCost, 1e-4);
    }

    [Theory]
    [InlineData("geant-118", 0.005, 0.015)]
    [InlineData("congested-118", 0.003, 0.015)]
    [InlineData("europe-trace", 0.0, 0.15)]
    [InlineData("gpu-day", 0.002, 0.008)]
    [InlineData("campus", 0.001, 0.002)]
    [InlineData("gaia-week-49", -0.015, 0.002)]
    public void A_large_case_comes_near_the_best_known(string name, double excess, double gap)
    {
        var known = ReferenceCase.Named(name);
        var plan = Refereed(known.Folder, Flexibility.Both, 4, known.Date);
        Assert.Equal(0, plan.Rejected);
        Assert.InRange(known.Excess(plan.Objective), double.MinValue, excess);
        Assert.InRange(plan.Gap!.Value, 0, gap);
    }

    [Fact]
    public void The_scenarios_of_geant_rank_as_in_the_papers_table_4()
    {
        PlanSummary[] plans = [.. Enum.GetValues<Flexibility>().Select(flex => Refereed(ReferenceCase.Named("geant-118").Folder, flex, 1))];
        Assert.Equal(plans, plans.OrderByDescending(plan => plan.SupplyCost));
        Assert.Equal(plans, plans.OrderBy(plan => plan.RenewableUtilisation));
    }

    [Fact]
    public void The_referee_accepts_random_days_in_every_scenario()
    {
        using var scratch = new TempFolder();
        for (var seed = 1; seed <= 24; seed++)
        {
            var day = new RandomDay(seed).Make(tasks: 9, spanHours: 4);
            DayFolder.Write(day with { Nodes = [.. day.Nodes.Select(node => node with { Outages = [] })] }, scratch[$"{seed}"]);
            Refereed(scratch[$"{seed}"], (Flexibility)(seed % 4), 0.5);
        }
    }

    private static IEnumerable<string> Numbered(string folder, int count) =>
        Enumerable.Range(0, count).Select(i => FormattableString.Invariant($"{folder}/{i:00}"));

    private static PlanSummary Refereed(string folder, Flexibility flex, double work, NodaTime.LocalDate? date = null)
    {
        using var scratch = new TempFolder();
        var day = DayFolder.Read(folder, date).Day;
        var plan = day.Plan(new() { Flex = flex, WorkLimit = work });
        PlanFolder.Write(day, plan, scratch["plan"]);
        Assert.Null(Referee.Objection(folder, scratch["plan"]));
        return plan.Summary;
    }
}
