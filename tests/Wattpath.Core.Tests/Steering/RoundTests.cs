using NodaTime;
using Wattpath.Core.Model;
using Wattpath.Core.Steering;
using Wattpath.Core.Steering.Learning;
using static Wattpath.Core.Tests.Days;
using static Wattpath.Core.Tests.Histories;

namespace Wattpath.Core.Tests.Steering;

public class RoundTests
{
    private static readonly Horizon Ahead = new(Date, DateTimeZone.Utc, 60, 72);

    private readonly Experience experience = new(DateTimeZone.Utc);

    [Fact]
    public void A_task_goes_to_the_cheapest_node_and_hour_that_it_may_use_and_learns_what_that_saves()
    {
        var (free, bound) = (Wide("free", 0, 9, 2, 1) with { Source = "A" }, Wide("bound", 0, 9, 2, 1) with { AllowedNodes = ["A"] });

        var releases = Decide([Cluster("A", 8, 50, 40, 60), Cluster("B", 8, 70, 70, 10, 70)], [free, bound]);

        Assert.Equal(
            [(1, At(2), 80), (0, At(1), 20)], releases.Select(release => (release.Node, release.At, Math.Round(release.Saving, 6))));
    }

    [Fact]
    public void A_task_is_never_held_past_its_deadline_less_its_limit_and_the_margin()
    {
        var releases = Decide([Cluster("A", 8, 900, 800, 700, 1)], [Wide("tight", 0, 4.4, 1, 1), Wide("overdue", 0, 0.5, 1, 1)]);

        Assert.Equal([At(2.9), At(0)], releases.Select(release => release.At));
    }

    [Fact]
    public void A_task_that_waits_only_for_room_is_released_at_once()
    {
        var release = Assert.Single(
            Decide([Cluster("A", 8, 10)], [Wide("runs", 0, 9, 8, 5), Wide("waits", 0, 30, 8, 1)], new TaskRun("runs", "A", At(0))));

        Assert.Equal((At(0), At(5)), (release.At, release.Start));
    }

    [Fact]
    public void Room_in_the_cheap_hours_is_kept_for_urgent_work_that_usually_comes()
    {
        Node[] nodes = [Cluster("A", 8, [.. Enumerable.Range(0, 24).Select(t => t is >= 12 and < 16 ? 95.0 : 100)])];
        ComputeTask[] tasks = [Wide("a", 0, 24, 4, 2)];
        Assert.Equal(At(12), Decide(nodes, tasks)[0].Start);

        for (var day = -21; day < 0; day++)
            experience.Arrived(Wide($"noon{day}", 24 * day + 11.5, 24 * day + 16, 8, 4));

        Assert.NotInRange(Decide(nodes, tasks)[0].Start!.Value, At(11), At(15));
    }

    [Fact]
    public void A_task_is_expected_to_use_as_much_of_its_limit_as_its_like_did()
    {
        var (task, unlike) = (Wide("a", 0, 99, 4, 10), Wide("b", 0, 99, 4, 0.5));
        for (var i = 0; i < 9; i++)
            experience.Ended(task, 0.21, At(i));

        Assert.Equal(0.21, experience.RunTimes.Of(task).MeanShare, 0.01);
        Assert.Equal(1, experience.RunTimes.Of(unlike).MeanShare, 1e-9);
        Assert.Equal(0.5, experience.RunTimes.Of(task, usedShare: 0.5).MeanShare, 1e-9);
    }

    [Fact]
    public void A_series_is_carried_on_by_its_own_daily_shape()
    {
        var guess = Guess.Over(Ahead, Hours(t => t < 72 ? t % 24 : 1e6), first: 48, known: 72, isWeekly: true);

        Assert.All(Enumerable.Range(0, Ahead.Periods), t => Assert.Equal(t % 24, guess[t], 1e-9));
    }

    private IReadOnlyList<Release> Decide(Node[] nodes, ComputeTask[] tasks, params TaskRun[] runs) =>
        Round.Decide(new(Ahead, nodes, tasks, 0.001) { Runs = runs }, At(0), experience, new(), []).Releases;
}
