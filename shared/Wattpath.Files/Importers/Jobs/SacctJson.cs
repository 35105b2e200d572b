using System.Text.Json;
using NodaTime;
using Wattpath.Files.Text;
using static Wattpath.Files.Text.JsonFile;

namespace Wattpath.Files.Importers.Jobs;

/// <summary>The output of <c>sacct --json</c>. Newer versions of Slurm wrap some numbers in objects, and make a state a list.</summary>
internal static class SacctJson
{
    /// <summary>Older versions write "not set" and "unlimited" as the two largest 32-bit numbers.</summary>
    private const double NotSet = uint.MaxValue - 1;

    /// <summary>Null if the text is in another format.</summary>
    public static JobLog? Read(string text, JobSize size, ProblemLog log)
    {
        if (!IsJson(text) || new JsonFile(text, log) is not { HasOneValue: true } json)
            return null;
        var root = json.Root;
        var records = Items(At(root, "jobs"));
        var first = records.FirstOrDefault();
        if (At(first, "job_state").ValueKind != JsonValueKind.Undefined && At(first, "submit_time").ValueKind != JsonValueKind.Undefined)
            throw log.Refusal($"this is the output of squeue or scontrol, which is not read; use `sacct --json` or `{SacctLog.Command}`");
        if (At(first, "time").ValueKind != JsonValueKind.Object && (records.Any() || At(root, "meta").ValueKind != JsonValueKind.Object))
            return null;
        if (Items(At(root, "errors")).Select(error => TextAt(error, "description") ?? TextAt(error, "error")).FirstOrDefault() is { } said)
            log.Warn($"sacct reports an error, so jobs may be missing: {Quote(said)}");

        var jobs = new JobLog("Slurm sacct --json", size, log);
        foreach (var record in records)
            Add(record, json.LineOf(record), jobs, log);
        return jobs.Finished();
    }

    private static void Add(JsonElement record, int line, JobLog jobs, ProblemLog log)
    {
        if (TextAt(record, "job_id") is not { } id)
        {
            jobs.SkipOdd("the job has no job_id", line);
            return;
        }
        if (Number(At(record, "time", "submission")) is not (> 0 and var submitted))
        {
            jobs.Skip("with no submit time");
            return;
        }
        jobs.HasGpus |= Width(record, JobSize.Gpus) > 0;
        var state = At(record, "state", "current");
        var job = new Job(id, Instant.FromUnixTimeSeconds((long)submitted), Length("elapsed", 1) ?? Duration.Zero, Width(record, jobs.Size))
        {
            State = SlurmText.State(TextOf(state.ValueKind == JsonValueKind.Array ? Items(state).FirstOrDefault() : state)),
            Started = Number(At(record, "time", "start")) is { } start && start >= submitted && Length("elapsed", 1) is not null
                ? Instant.FromUnixTimeSeconds((long)start)
                : null,
            TimeLimit = Length("limit", secondsPerUnit: 60),
            Cluster = TextAt(record, "cluster") ?? "",
            Partition = TextAt(record, "partition") ?? "",
        };

        // Ids are as sacct's tables have them, so that either form gives the same tasks.
        var (array, group) = (Number(At(record, "array", "job_id")), Number(At(record, "het", "job_id")));
        if (array > 0 && Number(At(record, "array", "task_id")) is { } index)
            jobs.Add(job with { Id = Invariant($"{array}_{index}") });
        else if (array > 0 && TextAt(record, "array", "task") is { } list && job.RunTime > Duration.Zero)
            jobs.Add(job, JobArray.Ids(Invariant($"{array}"), list) ?? throw log.Refusal(JobArray.Fault(list), line));
        else if (group > 0 && Number(At(record, "het", "job_offset")) is { } offset)
            jobs.Add(job with { Id = Invariant($"{group}+{offset}") });
        else
            jobs.Add(job);

        Duration? Length(string name, int secondsPerUnit) =>
            Number(At(record, "time", name)) * secondsPerUnit is > 0 and var seconds && seconds <= JobLog.LongestRun.TotalSeconds
                ? Duration.FromSeconds(seconds)
                : null;
    }

    private static double Width(JsonElement record, JobSize size)
    {
        var stated = size switch
        {
            JobSize.Cpus => At(record, "required", "CPUs"),
            JobSize.Nodes => At(record, "allocation_nodes"),
            _ => default,
        };
        double[] counts = [In("allocated"), In("requested"), Number(stated) ?? 0];
        return counts.FirstOrDefault(count => count > 0);

        double In(string list) => SlurmText.Width(
            from item in Items(At(record, "tres", list))
            let name = TextAt(item, "name") is { } kind ? $"{TextAt(item, "type")}/{kind}" : TextAt(item, "type") ?? ""
            select (name, Number(At(item, "count")) ?? 0),
            size);
    }

    private static double? Number(JsonElement value)
    {
        if (At(value, "set").ValueKind == JsonValueKind.False || At(value, "infinite").ValueKind == JsonValueKind.True)
            return null;
        var number = NumberText.ParsePlain(TextOf(value.ValueKind == JsonValueKind.Object ? At(value, "number") : value));
        return number is >= 0 and < NotSet ? number : null;
    }
}
