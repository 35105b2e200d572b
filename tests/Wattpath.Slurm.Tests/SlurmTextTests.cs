using NodaTime;
using Wattpath.Slurm.Controller;
using Wattpath.Slurm.Jobs;

namespace Wattpath.Slurm.Tests;

/// <summary>What owners write, and what Slurm prints, in spellings that the test cluster does not.</summary>
public class SlurmTextTests
{
    /// <summary>At 22:00 in Berlin, on the evening before its clocks go back.</summary>
    private static readonly Instant Submitted = Instant.FromUtc(2026, 10, 24, 20, 0);

    [Theory]
    [InlineData("wattpath", null)]
    [InlineData("run 7: WattPath, within=18h", 18.0)]
    [InlineData("wattpath:within=2h", 2.0)]
    [InlineData("wattpath within=1d1.5h", 25.5)]
    [InlineData("wattpath within=1h 30m", 1.5)]
    [InlineData("lr=0.1 wattpath within=02:15:00", 2.25)]
    [InlineData("wattpath deadline=08:00", 11.0)]
    [InlineData("wattpath deadline=2026-10-25T08:00 within=12h", 11.0)]
    [InlineData("wattpath within=3h deadline=2026-10-25T08:00Z", 3.0)]
    public void A_comment_gives_its_earliest_deadline(string comment, double? hours) =>
        Assert.Equal(new Mark(Submitted + (hours is null ? null : Duration.FromHours(hours.Value))), MarkIn(comment));

    [Theory]
    [InlineData("wattpath within=18")]
    [InlineData("wattpath within=1,5h")]
    [InlineData("wattpath within 2h")]
    [InlineData("wattpath withn=2h")]
    [InlineData("wattpath within=-2h")]
    [InlineData("wattpath within=999999999d")]
    [InlineData("wattpath deadline=01/02/2027")]
    [InlineData("wattpath deadline=2026-10-25T02:30")]
    public void A_deadline_that_could_be_misread_is_a_fault(string comment) => Assert.NotNull(MarkIn(comment)!.Fault);

    [Theory]
    [InlineData("")]
    [InlineData("no-wattpath")]
    [InlineData("/home/wattpath/run within=2h")]
    public void Only_the_word_itself_marks_a_job(string comment) => Assert.Null(MarkIn(comment));

    [Fact]
    public void Host_lists_are_spelt_out() =>
        Assert.Equal(["gpu08", "gpu09", "gpu12", "r1-n1", "r2-n1", "login"], HostList.Expand("gpu[08-09,12],r[1-2]-n1,login"));

    [Theory]
    [InlineData("gpu:a100:4(S:0-1),shard:8", "a100", 4)]
    [InlineData("gres:gpu:2", "", 2)]
    [InlineData("cpu=4,gres/gpu:v100=2,gres/gpumem=9", "v100", 2)]
    [InlineData("gres/gpu:2080ti", "2080ti", 1)]
    public void Gpus_are_found_with_their_type(string text, string type, int count) => Assert.Equal([new(type, count)], Gpus.In(text));

    private static Mark? MarkIn(string comment) => Mark.In(comment, Submitted, DateTimeZoneProviders.Tzdb["Europe/Berlin"]);
}
