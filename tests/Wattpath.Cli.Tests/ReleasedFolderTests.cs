using System.Text.Json.Nodes;

namespace Wattpath.Cli.Tests;

/// <summary>Day and plan folders that an earlier release wrote.</summary>
public class ReleasedFolderTests
{
    private static readonly string Day = Repository.Released("1.0.0/day"), Plan = Repository.Released("1.0.0/plan");

    [Fact]
    public async Task A_plan_of_1_0_0_passes_the_check_and_a_revision_with_no_news_keeps_it()
    {
        using var temp = new TempFolder();
        Assert.Equal(0, (await Tool.RunAsync("check", Day, Plan)).ExitCode);

        await Tool.RunAsync("plan", Day, "--previous", Plan, "--now", "2026-06-15T00:00", "--out", temp.Path);

        Assert.Equal(Summary(Plan, "fingerprint"), Summary(temp.Path, "fingerprint"));
        Assert.Equal(File.ReadAllText(Path.Join(Plan, "dispatch.csv")), File.ReadAllText(temp["dispatch.csv"]));
    }

    [Fact]
    public async Task A_revision_of_1_0_0_passes_the_check_and_can_be_revised_again()
    {
        using var temp = new TempFolder();
        temp.Copy(Day, "day");
        var (day, revision) = (temp.Copy(Repository.Released("1.0.0/update"), "day"), Repository.Released("1.0.0/revision"));
        Assert.Equal(0, (await Tool.RunAsync("check", day, revision, "--previous", Plan)).ExitCode);

        var again = await Tool.RunAsync("plan", day, "--previous", revision, "--now", "2026-06-15T14:00", "--json");

        Assert.Equal((0, 8), (again.ExitCode, (int)JsonNode.Parse(again.Output)!["planned"]!));
    }

    private static string Summary(string plan, string field) =>
        (string)JsonNode.Parse(File.ReadAllText(Path.Join(plan, "plan.json")))![field]!;
}
