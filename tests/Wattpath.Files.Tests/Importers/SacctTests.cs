using NodaTime;
using Wattpath.Core.Model;
using Wattpath.Files.Importers;
using Wattpath.Files.Importers.Jobs;
using Wattpath.Files.Text;

namespace Wattpath.Files.Tests.Importers;

public class SacctTests
{
    private const string At = "2026-07-15T06:00:00";
    private const string Header = "JobID|Submit|Elapsed|Timelimit|State|NCPUS|AllocTRES\n";
    private const string Done = $"1|{At}|01:00:00|02:00:00|COMPLETED|3|cpu=3,gres/gpu=2\n";

    private const string Columns = """
        JobID                     Submit    Elapsed  Timelimit      State      NCPUS  AllocTRES
        ------------ ------------------- ---------- ---------- ---------- ---------- ----------

        """;

    internal const string Queue = $"""
        JobID|Cluster|Partition|Submit|Elapsed|Timelimit|State|NCPUS|NNodes|AllocTRES|ReqTRES
        3+1|one|long|{At}|00:30:00|01:00:00|COMPLETED|2|1|cpu=2,gres/gpu=1,node=1|cpu=1,node=1
        5_1|one|short|{At}|00:10:00|02:00:00|RUNNING|8|1|cpu=8,node=1|cpu=8,node=1
        5_[2-3%2]|one|short|{At}|00:00:00|02:00:00|PENDING|8|1||cpu=8,gres/gpu=4,node=1
        """;

    /// <summary>The jobs of <see cref="Queue"/>: two as Slurm 22 writes them, and one as Slurm 24 does.</summary>
    internal const string Json = """
        { "meta": {}, "errors": [], "jobs": [
          { "job_id": 4, "het": { "job_id": 3, "job_offset": 1 }, "array": { "job_id": 0, "task_id": null }, "partition": "long",
            "time": { "submission": 1784095200, "elapsed": 1800, "limit": 60 }, "state": { "current": "COMPLETED" },
            "tres": { "allocated": [{ "type": "cpu", "name": null, "count": 2 }, { "type": "gres", "name": "gpu", "count": 1 }] } },
          { "job_id": 6, "array": { "job_id": 5, "task_id": { "set": true, "number": 1 } }, "partition": "short",
            "time": { "submission": 1784095200, "elapsed": 600, "limit": { "set": true, "infinite": false, "number": 120 } },
            "state": { "current": ["RUNNING"] }, "required": { "CPUs": 8 } },
          { "job_id": 5, "array": { "job_id": 5, "task_id": null, "task": "0xC" }, "partition": "short",
            "time": { "submission": 1784095200, "elapsed": 0, "limit": 120 }, "state": { "current": "PENDING" },
            "tres": { "allocated": [], "requested": [{ "type": "cpu", "count": 8 }, { "type": "gres", "name": "gpu", "count": 4 }] } }] }
        """;

    [Theory]
    [InlineData(Queue, "3+1=1 5_1=16 5_2=16 5_3=16")]
    [InlineData(Json, "3+1=1 5_1=16 5_2=16 5_3=16")]
    [InlineData($"{Header}9_[1,4-5,10-20:5%2]|{At}|00:00:00|30:00|PENDING|2|", "9_1=1 9_4=1 9_5=1 9_10=1 9_15=1 9_20=1")]
    [InlineData($"{Header}{Done}9_[1-500,...]|{At}|00:00:00|30:00|CANCELLED by 7|2|", "1=3")]
    [InlineData($"JobID|Submit|ElapsedRaw|TimelimitRaw|State|NCPUS\n1|{At}|3600|120|COMPLETED|3\n2|{At}|0|120|PENDING|3", "1=3 2=6")]
    [InlineData($"JobID|Submit|Elapsed|AllocTRES\n1|{At}|01:00:00|billing=9,cpu=3,mem=8G,node=1", "1=3")]
    [InlineData($"JobID|Submit|Elapsed|JobName|NCPUS|NNodes|State\n1|{At}|01:00:00|sweep|64|3|1|COMPLETED", "1=3")]
    [InlineData($"JobID|Constraints|Submit|Elapsed|NCPUS|Comment|\n1|a100|h100|{At}|01:00:00|3|x|y|", "1=3")]
    [InlineData($"JobID|JobName|Submit|Elapsed|NCPUS\n1|two\nlines|{At}|01:00:00|3\n2|b|{At}|01:00:00|1", "1=3 2=1")]
    [InlineData($"JobID|Cluster|Submit|Elapsed|NCPUS\n1|east|{At}|01:00:00|3\n1|west|{At}|01:00:00|2", "east:1=3 west:1=2")]
    [InlineData($"{Header}{Done}1|2026-07-15T09:00:00|01:00:00|02:00:00|COMPLETED|5|", "1=3 1#2=5")]
    [InlineData($"{Header}1|2026-07-15T05:00:00|00:10:00|02:00:00|REQUEUED|3|\n{Done}{Header}{Done}", "1=3")]
    [InlineData($"""
        {Columns}77777777_100 {At}   01:00:00   02:00:00  COMPLETED          3 billing=3+
        77777777_10+ {At}   01:00:00             COMPLETED          3 billing=3+
        77777777_10+ {At}   01:00:00   02:00:00  COMPLETED          2 billing=2+
        77777777_10+ {At}   01:00:00   02:00:00  COMPLETED          2 billing=2+
        """, "77777777_100=3 77777777_10+row5=2 77777777_10+row6=2")]
    public void Every_job_counts_once_with_its_own_work(string log, string tasks)
    {
        var (report, found) = Import(log, JobSize.Cpus);
        Assert.Equal(tasks, found);
        Assert.Empty(report.Warnings);
    }

    [Theory]
    [InlineData(Queue, "3+1=0.5 5_2=8 5_3=8")]
    [InlineData(Json, "3+1=0.5 5_2=8 5_3=8")]
    [InlineData($"{Header}1|{At}|01:00:00||COMPLETED|1|gres/gpu:a100=2,gres/gpu:v100=1,gres/gpumem=40G", "1=3")]
    [InlineData($"{Header}1|{At}|01:00:00||COMPLETED|1|gres/gpu:a100=2,gres/gpu:v100=1,gres/gpu=3", "1=3")]
    [InlineData($"JobID|Submit|Elapsed|AllocGRES\n1|{At}|01:00:00|gpu:a100:2,gpu:v100:1", "1=3")]
    public void GPUs_of_all_types_count_once(string log, string tasks) => Assert.Equal(tasks, Import(log, JobSize.Gpus).Tasks);

    [Theory]
    [InlineData($"2|{At}||02:00:00|CANCELLED|3|", "1 row with no run time", null)]
    [InlineData($"2|{At}|INVALID|02:00:00|FAILED|3|", "1 row with no run time", null)]
    [InlineData("2|Unknown|00:00:00|02:00:00|CANCELLED|3|\n3|None|00:00:00||CANCELLED|3|", "2 rows with no submit time", null)]
    [InlineData($"2|{At}|00:00:00|Partition+|PENDING|3|", "1 row for a pending job with no time limit (Timelimit)", null)]
    [InlineData($"2|{At}|long|02:00:00|FAILED|3|", "1 row that cannot be read", "row 3, column Elapsed: this row is skipped: 'long'")]
    [InlineData($"2|{At}|00:00:00|14-00:00:+|PENDING|3|", "1 row that cannot be read", "Timelimit is cut at '+'")]
    [InlineData($"2|{At}|00:00:00|02:00:00|PENDING|3|", "1 row that cannot be read", "add ReqTRES")]
    [InlineData("sacct: error: timed out", "1 row that cannot be read", "does not have the header's fields")]
    public void An_odd_row_is_skipped_for_its_true_reason(string row, string skipped, string? warning)
    {
        var (report, tasks) = Import(Header + Done + row, JobSize.Gpus);
        Assert.Equal("1=2", tasks);
        Assert.Equal(skipped, Assert.Single(report.Facts, fact => fact.Label == "Skipped").Text);
        if (warning is null)
            Assert.Empty(report.Warnings);
        else
            Assert.Contains(warning, Assert.Single(report.Warnings).ToString());
    }

    [Theory]
    [InlineData($"{Header}{Done}9_[1,8,15,2...]|{At}|00:00:00|30:00|PENDING|2|gres/gpu=1", "row 3, column JobID: the list of array jobs")]
    [InlineData($"{Header}9_[1-999999999]|{At}|00:00:00|30:00|PENDING|2|gres/gpu=1", "limit")]
    [InlineData($"{Columns}1            {At}   01:00:00   02:00:00  COMPLETED          3 billing=3+", "AllocTRES is cut at '+'")]
    [InlineData($"JobID|Submit|Elapsed|AllocTRES\n77777777_10+|{At}|01:00:00|gres/gpu=1", "jobs and steps look alike")]
    [InlineData($"{Header}1|Ystday 08:00|01:00:00||COMPLETED|3|", "unset SLURM_TIME_FORMAT")]
    [InlineData($"JobID|Submit|Elapsed|NCPUS\n1|{At}|01:00:00|3", "the log has no AllocTRES")]
    [InlineData($"{Header}{Done}JobID|Submit|Timelimit|Elapsed|State|NCPUS|AllocTRES\n{Done}", "row 3: a second log starts here")]
    [InlineData("""{ "jobs": [{ "job_id": 1, "job_state": "PENDING", "submit_time": 1784095200 }] }""", "the output of squeue")]
    public void A_log_whose_jobs_cannot_be_counted_is_refused(string log, string cause) =>
        Assert.Contains(cause, Assert.Throws<InvalidInputException>(() => Import(log, JobSize.Gpus)).Message);

    [Fact]
    public void A_job_keeps_its_width_run_time_and_partition_apart()
    {
        var log = new ProblemLog("log");
        JobLog[] forms =
            [SacctLog.Read(SacctTable.Open(Queue, log)!, DateTimeZone.Utc, JobSize.Cpus), SacctJson.Read(Json, JobSize.Cpus, log)!];
        Assert.All(forms, form => Assert.Equal(
            [(2, 0.5, "long"), (8, 2, "short")], form.Jobs.Take(2).Select(job => (job.Width, job.RunTime.TotalHours, job.Partition))));
    }

    /// <returns>The tasks as <c>id=work</c>.</returns>
    private static (ImportReport Report, string Tasks) Import(string log, JobSize size)
    {
        using var day = new TestDay().WithTasks().With("log", log).Save();
        var report = TaskImport.Run(day["log"], day.Path, new() { Size = size });
        Assert.Single(report.Warnings, IsAboutQueues);
        report = report with { Warnings = [.. report.Warnings.Where(warning => !IsAboutQueues(warning))] };
        return (report, string.Join(' ', DayFolder.Read(day.Path).Day.Tasks.Select(task => $"{task.Id}={NumberText.Format(task.Work)}")));

        static bool IsAboutQueues(Problem warning) => warning.Cause.Contains("widths and run times are lost", StringComparison.Ordinal);
    }
}
