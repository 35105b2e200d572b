using NodaTime;
using Wattpath.Files.Text;

namespace Wattpath.Files.Importers.Jobs;

/// <summary>The jobs in a table of Slurm's <c>sacct</c>, as it printed it or as a spreadsheet has saved it.</summary>
internal sealed class SacctLog
{
    public const string Command =
        "sacct --parsable2 --allocations " +
        "--format=JobID,Cluster,Partition,Submit,Start,Elapsed,Timelimit,State,NCPUS,NNodes,AllocTRES,ReqTRES";

    private readonly Table table;
    private readonly DateTimeZone zone;
    private readonly CellReader cells;
    private readonly JobLog jobs;
    private readonly int id, submit, start, elapsed, limit, state, cluster, partition;

    /// <summary>The fields that may give a job's width, with what it got before what it asked for.</summary>
    private readonly List<(int Column, bool IsList)> widths;

    /// <summary>A field that a job has and a step has not.</summary>
    private readonly int jobsOnly;

    private SacctLog(Table table, DateTimeZone zone, JobSize size)
    {
        (this.table, this.zone) = (table, zone);
        (cells, jobs) = (new(table, new Conventions([table]), zone), new("Slurm sacct", size, table.Log));
        (id, submit, elapsed) = (table.Find("JobID", "JobIDRaw"), table.Find("Submit"), table.Find("ElapsedRaw", "Elapsed"));
        (limit, state) = (table.Find("TimelimitRaw", "Timelimit"), table.Find("State"));
        start = table.Columns.ToList().FindIndex(name => Table.IsNamed(name, "Start"));
        (cluster, partition) = (table.Find("Cluster"), table.Find("Partition"));
        jobsOnly = table.Find("Partition", "User", "Timelimit", "TimelimitRaw");
        if (submit == Table.NoColumn || elapsed == Table.NoColumn)
            throw table.Log.Refusal($"the log needs the fields Submit and Elapsed; make it with `{Command}`", table.HeaderLine);

        string[] names = size switch
        {
            JobSize.Gpus => ["AllocTRES", "AllocGRES", "ReqTRES", "ReqGRES"],
            JobSize.Nodes => ["NNodes", "AllocNodes", "AllocTRES", "ReqNodes", "ReqTRES"],
            _ => ["NCPUS", "AllocCPUS", "AllocTRES", "ReqCPUS", "ReqTRES"],
        };
        widths = [.. names.Select(name => (table.Find(name), name.EndsWith("RES", StringComparison.Ordinal)))];
        widths.RemoveAll(width => width.Column == Table.NoColumn);
        if (widths.Count == 0)
        {
            throw table.Log.Refusal(
                $"the log has no {names[0]}, to count each job's {jobs.Unit}s; make it with `{Command}`", table.HeaderLine);
        }
    }

    public static JobLog Read(Table table, DateTimeZone zone, JobSize size) => new SacctLog(table, zone, size).Read();

    private JobLog Read()
    {
        var alignment = new SacctAlignment(
            table, [id, submit, elapsed, limit, state, cluster, partition, .. widths.Select(width => width.Column)]);
        foreach (var written in table.Body)
        {
            if (written[id] is not [>= '0' and <= '9', ..] && written.Cells.Count(SacctTable.IsField) > 2)
                throw table.Log.Refusal("a second log starts here, with other fields; import each from a file of its own", written.Line);
            if (written.Width == 1)
                jobs.SkipOdd($"{Quote(written[0])} does not have the header's fields", written.Line);
            else if (alignment.Aligned(written) is not { } row)
                jobs.SkipOdd($"it has more cells than the header, and which field holds a '|' is not clear; use `{Command}`", written.Line);
            else if (IsStep(row))
                jobs.Skip("for a step of a job");
            else if (JobOf(row) is { } job)
                jobs.Add(job, job.RunTime > Duration.Zero ? IdsOf(row) : null);
        }
        return jobs.Finished();
    }

    private bool IsStep(Row row)
    {
        // The dots in an array's list say that it is cut short.
        if (row[id].Contains('[', StringComparison.Ordinal))
            return false;
        if (row[id].Contains('.', StringComparison.Ordinal))
            return true;
        if (!SlurmText.IsCut(row[id]))
            return false;
        if (jobsOnly == Table.NoColumn)
            throw table.Log.Refusal($"{CutAt(row, id)}. As it is, jobs and steps look alike", row.Line, table.Columns[id]);
        jobs.Assume($"a row whose id is cut at '+' is a step if it has no {table.Columns[jobsOnly]} (--parsable2 keeps ids whole)");
        return row[jobsOnly].Length == 0;
    }

    /// <summary>Null for a row that is one job.</summary>
    private IEnumerable<string>? IdsOf(Row row)
    {
        if (row[id].Split('_', 2) is not [var array, ['[' or '+', ..] list])
            return null;
        return (list is ['[', .. var indices, ']'] ? JobArray.Ids(array, indices) : null)
            ?? throw table.Log.Refusal(JobArray.Fault(row[id]), row.Line, table.Columns[id]);
    }

    private Job? JobOf(Row row)
    {
        if (row[id].Length == 0)
            return Odd(row, id, "a job's id");
        if (SubmitTime(row) is not { } submitted)
            return null;
        var ran = SlurmText.IsUnset(row[elapsed]) ? Duration.Zero : SlurmText.Length(row[elapsed], secondsPerUnit: 1);
        if (ran is null)
            return Odd(row, elapsed, "a run time such as 1-02:30:00");

        // Jobs whose ids are cut alike are different jobs, which their lines tell apart.
        var job = new Job(SlurmText.IsCut(row[id]) ? Invariant($"{row[id]}row{row.Line}") : row[id], submitted, ran.Value, 0)
        {
            State = SlurmText.State(row[state]),
            Started = ran > Duration.Zero ? StartTime(row, submitted) : null,
            TimeLimit = SlurmText.Length(row[limit], secondsPerUnit: 60),
            Cluster = row[cluster],
            Partition = row[partition],
        };
        if (job.IsUnfinished && job.TimeLimit is null && !SlurmText.IsUnset(row[limit]))
            return Odd(row, limit, "a time limit such as 1-02:30:00");
        return job.RunTime > Duration.Zero ? WithWidth(job, row) : job;
    }

    private Job? WithWidth(Job job, Row row)
    {
        jobs.HasGpus = jobs.HasGpus
            || widths.Exists(list => list.IsList && SlurmText.Width(SlurmText.Resources(row[list.Column]), JobSize.Gpus) > 0);
        foreach (var (column, isList) in widths)
        {
            var (text, isCut) = (row[column], SlurmText.IsCut(row[column]));
            var width = isList ? SlurmText.Width(SlurmText.Resources(text), jobs.Size, !isCut) : SlurmText.Amount(text);
            if (width > 0)
                return job with { Width = width.Value };
            if (isCut || (width is null && !SlurmText.IsUnset(text)))
                return Odd(row, column, "a count");
        }
        if (job.State != JobState.Pending || table.Find("ReqTRES") != Table.NoColumn)
            return job;
        jobs.SkipOdd($"a pending job has no {jobs.Unit}s yet; add ReqTRES to sacct's --format, for those that it asks for", row.Line);
        return null;
    }

    private Instant? SubmitTime(Row row)
    {
        var text = row[submit];
        if (SlurmText.IsUnset(text))
        {
            jobs.Skip("with no submit time");
            return null;
        }
        const string Remedy = "unset SLURM_TIME_FORMAT, and run sacct again";
        if (SlurmText.IsRelativeTime(text))
            throw table.Log.Refusal($"{Quote(text)} has no full date; {Remedy}", row.Line, table.Columns[submit]);
        if (TimeText.ParseLoosely(text) is null)
        {
            Odd(row, submit, $"a date and time; if all are like this, {Remedy}");
            return null;
        }
        if (cells.Stamp(row, submit) is not { } stamp)
            return null;
        if (stamp.Offset is null)
            jobs.Assume($"the log's times are in {zone.Id} (--time-zone)");
        var instants = stamp.InstantsIn(zone);
        if (instants.Length == 0)
            cells.Error($"{stamp.Fault(zone)}; if the log is in another zone, give --time-zone", row, submit);
        if (instants.Length == 2)
            jobs.Assume("a time in the hour that the clocks repeat is the later of the two");
        return instants is [.., var latest] ? latest : null;
    }

    /// <summary>The first reading of the cell that is not before the submission, which also settles the order of day and month.</summary>
    private Instant? StartTime(Row row, Instant submitted) => Enum.GetValues<DateOrder>()
        .SelectMany(order => TimeText.Parse(row[start], order)?.InstantsIn(zone) ?? [])
        .Where(instant => instant >= submitted).Min(instant => (Instant?)instant);

    private Job? Odd(Row row, int column, string expected)
    {
        var cause = SlurmText.IsCut(row[column]) ? CutAt(row, column) : $"{Quote(row[column])} is not {expected}";
        jobs.SkipOdd(cause, row.Line, table.Columns[column]);
        return null;
    }

    private string CutAt(Row row, int column) =>
        $"{Shorten(table.Columns[column])} is cut at '+', as {Quote(row[column])}; use --parsable2, which cuts nothing";
}
