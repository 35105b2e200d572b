using NodaTime;
using Wattpath.Core.Model;
using Wattpath.Files.Importers;

namespace Wattpath.Files.Tests.Importers;

public class TaskImportTests
{
    internal const string Sacct = """
        JobID|JobName|Submit|Elapsed|Timelimit|State|NCPUS|NNodes|AllocTRES
        11|a|b "c|2026-07-15T06:00:00|1-01:00:00|2-00:00:00|COMPLETED|4|1|cpu=4,gres/gpu=2
        11.batch|batch|2026-07-15T06:00:00|1-01:00:00||COMPLETED|4|1|
        12_3|d|2026-07-15T07:00:00|00:00:00|30:00|PENDING|2K|2|
        13|e|2026-07-15T08:00:00|00:00:00|UNLIMITED|CANCELLED by 7|1|1|
        """;

    internal const string SacctInColumns = """
        JobID                     Submit    Elapsed      NCPUS
        ------------ ------------------- ---------- ----------
        21           2026-07-15T06:00:00   00:30:00          8
        """;

    internal const string Swf = """
        ; UnixStartTime: 1784073600
        1 3600 5 1800 4 -1 -1 4 9000 -1 1 1 1 -1 -1 1 -1 -1
        2 7200 5 -1 4 -1 -1 4 9000 -1 0 1 1 -1 -1 1 -1 -1
        3 90000 5 3600 -1 -1 -1 6 9000 -1 1 1 1 -1 -1 1 -1 -1
        """;

    /// <summary>The fields before and after a job's status.</summary>
    private const string SwfMiddle = "-1 -1 2 9000 -1", SwfEnd = "1 1 -1 -1 1 -1 -1";

    [Fact]
    public void Slurm_jobs_become_tasks_and_the_rest_is_accounted_for()
    {
        using var day = TestDay.InBerlin(TestDay.Network).WithTasks().With("log", Sacct).Save();
        var facts = Import(day, new() { SlackHours = 2, DataGb = 5 }).Facts;
        Assert.Equal(
        [
            new("11", "A", TestDay.Utc("2026-07-15T04:00"), TestDay.Utc("2026-07-16T07:00"), 5, 100),
            new("12_3", "A", TestDay.Utc("2026-07-15T05:00"), TestDay.Utc("2026-07-15T07:30"), 5, 1024),
        ], Tasks(day));
        Assert.Equal(
            ["1 row for a step of a job", "1 row with no run time"],
            facts.Where(fact => fact.Label == "Skipped").Select(fact => fact.Text));
        Assert.Contains(("Assumed", "a pending job runs for its whole time limit"), facts);
    }

    [Theory]
    [InlineData(Sacct, nameof(JobSize.Gpus), new[] { 50.0 })]
    [InlineData(Sacct, nameof(JobSize.Nodes), new[] { 25.0, 1 })]
    [InlineData(SacctInColumns, nameof(JobSize.Cpus), new[] { 4.0 })]
    [InlineData("July\nJobID;Submit;Elapsed;NCPUS\n\"5\";15.07.2026 06:00;00:30:00;6", nameof(JobSize.Cpus), new[] { 3.0 })]
    [InlineData(Swf, nameof(JobSize.Cpus), new[] { 2.0, 6 })]
    [InlineData(
        "Job ID;source;arrival;deadline;data gb;work\nx;S1;15.07.2026 06:00;15.07.2026 09:00;0;2,5", nameof(JobSize.Cpus), new[] { 2.5 })]
    public void Work_is_hours_times_size(string log, string size, double[] work)
    {
        using var day = new TestDay().Without("tasks.csv").With("log", log).Save();
        Import(day, new() { Size = Enum.Parse<JobSize>(size) });
        Assert.Equal(work, Tasks(day).Select(task => task.Work));
    }

    [Theory]
    [InlineData("; UnixStartTime: 1784073600\n7 0 0 1800 6 -1 -1 6 7200 -1 1 1 1 -1 1 1 -1 -1 queue extra", 3)]
    [InlineData("7 0 0 1800 6 -1 -1 6 7200 -1 1 1 1 -1 1 1 -1 -1 12", 3)]
    [InlineData($"7 0 0 5400 2 {SwfMiddle} 1 {SwfEnd}\n7 0 0 1800 2 {SwfMiddle} 2 {SwfEnd}\n7 -1 9 3600 2 {SwfMiddle} 3 {SwfEnd}", 3)]
    [InlineData($"7 0 0 1800 2 {SwfMiddle} 2 {SwfEnd}\n7 -1 9 3600 2 {SwfMiddle} 3 {SwfEnd}", 3)]
    public void A_job_in_the_standard_format_counts_once_whatever_fields_or_parts_it_has(string log, double work)
    {
        using var day = new TestDay().WithTasks().With("log", log).Save();
        Import(day, new());
        Assert.Equal(work, Assert.Single(Tasks(day)).Work);
    }

    [Fact]
    public void A_packed_log_is_unpacked()
    {
        foreach (var packed in (byte[][])[TestArchive.Gzip(Swf), TestArchive.Zip(("log.swf", Swf))])
        {
            using var day = new TestDay().WithTasks().With("log", packed).Save();
            Import(day, new());
            Assert.Equal([2, 6], Tasks(day).Select(task => task.Work));
        }
    }

    [Fact]
    public void A_packed_log_that_broke_off_is_refused()
    {
        using var day = new TestDay().With("log", TestArchive.Gzip(Swf)[..^12]).Save();
        Assert.Contains("cannot be read", Assert.Throws<InvalidInputException>(() => Import(day, new())).Message);
    }

    [Fact]
    public void The_day_keeps_its_tasks_and_a_second_import_replaces_the_first()
    {
        using var day = new TestDay().With("log", Swf).Save();
        Assert.Contains("--date 2026-07-15", Import(day, new()).Warnings[1].Cause);
        Assert.Equal(["t1", "1", "3"], Tasks(day).Select(task => task.Id));

        var moved = Import(day, new() { Date = new(2026, 7, 16), MoveTo = new(2026, 7, 15) });
        Assert.Contains("widths and run times are lost", Assert.Single(moved.Warnings).Cause);
        Assert.Equal(
            [("t1", 6), ("3", 1)], Tasks(day).Select(task => (task.Id, (task.Arrival - TestDay.Utc("2026-07-15T00:00")).TotalHours)));

        Import(day, new() { Replace = true });
        Assert.Equal(["1", "3"], Tasks(day).Select(task => task.Id));
    }

    [Fact]
    public void Another_task_with_the_same_id_is_never_overwritten()
    {
        using var day = new TestDay().WithTasks("1,S1,2026-07-15T06:00,2026-07-15T18:00,0,9").With("log", Swf).Save();
        Assert.Contains("tasks.csv already has a task '1'", Assert.Throws<InvalidInputException>(() => Import(day, new())).Message);
        Import(day, new() { Prefix = "old-" });
        Assert.Equal(["1", "old-1", "old-3"], Tasks(day).Select(task => task.Id));
    }

    [Theory]
    [InlineData("JobID|JobName|State\n1|a|COMPLETED", "needs the fields Submit and Elapsed")]
    [InlineData("JobID|Submit|Elapsed|NCPUS\n14|2026-07-15T08:00:00|long|1", "row 2, column Elapsed: 'long' is not a run time")]
    [InlineData($"{Swf}\n4 5 6", "row 5: a job needs 18 numbers")]
    [InlineData("Dear colleague", "neither the Standard Workload Format")]
    public void A_bad_log_is_refused(string log, string cause)
    {
        using var day = new TestDay().With("log", log).Save();
        Assert.Contains(cause, Assert.Throws<InvalidInputException>(() => Import(day, new())).Message);
    }

    [Theory]
    [InlineData("hpc2n_2002.swf", 3170 - 25, "1", "2002-07-28T07:04:05", 31405, 30)]
    [InlineData("sacct_xdmod_noheader.txt", 750 - 55, "977669", "2016-12-21T21:43:34", 679179, 12)]
    [InlineData("sacct_with_steps.txt", 2, "43974388", "2019-07-31T22:29:13", 12805, 2)]
    public void Real_logs_give_their_known_jobs(string file, int count, string id, string submitted, int seconds, int cpus)
    {
        using var day = new TestDay().WithTasks().With("log", File.ReadAllBytes(Repository.Reference($"data/workloads/{file}"))).Save();
        Import(day, new() { SlackHours = 0 });
        var (tasks, arrival) = (Tasks(day), TestDay.Utc(submitted));
        Assert.Equal(count, tasks.Count);
        Assert.Equal(new(id, "S1", arrival, arrival + Duration.FromSeconds(seconds), 0, seconds * cpus / 3600.0), tasks[0]);
    }

    private static ImportReport Import(TempFolder day, TaskImportOptions options) => TaskImport.Run(day["log"], day.Path, options);

    private static IReadOnlyList<ComputeTask> Tasks(TempFolder day) => DayFolder.Read(day.Path).Day.Tasks;
}
