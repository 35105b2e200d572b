using System.Globalization;
using System.Text.RegularExpressions;
using NodaTime;

namespace Wattpath.Slurm.Controller;

/// <summary>The controller's jobs at one moment, with those that ended in the last few minutes.</summary>
/// <param name="Jobs">In order of submission.</param>
/// <param name="Unreadable">The ids of records that make no sense, and are passed over.</param>
internal sealed partial record Queue(IReadOnlyList<SlurmJob> Jobs, IReadOnlyList<string> Unreadable)
{
    private static readonly string[] Asked =
    [
        "JobArrayID", "JobID", "State", "Reason", "PriorityLong", "UserName", "Account", "QOS", "Partition", "SubmitTime", "EligibleTime",
        "StartTime", "Deadline", "TimeLimit", "TimeUsed", "RestartCnt", "NumCPUs", "NumNodes", "NumTasks", "MinCpus", "MinMemory",
        "tres-alloc", "tres-per-node", "tres-per-job", "tres-per-task", "tres-per-socket", "OverSubscribe", "Feature", "ReqNodes",
        "NodeList", "Reservation", "Dependency", "Name", "Comment",
    ];

    public IReadOnlyDictionary<string, SlurmJob> ById { get; } = Jobs.ToDictionary(job => job.Id);

    public static async Task<Queue> ReadAsync(SlurmTools tools, CancellationToken token)
    {
        var rows = await tools.ListAsync("squeue", ["--array", "--states=all"], Asked, token);
        var throttles = rows.Exists(row => row.Text("JobArrayID").Contains('_', StringComparison.Ordinal))
            ? await ThrottlesAsync(tools, token)
            : [];

        // The hosts that a job excludes have only a code, and no field's name.
        var excluded = (await tools.ListAsync("squeue", ["--array", "--states=pending"], ["%i", "%x"], token))
            .ToLookup(row => row.Text("%i"), row => row.Text("%x"));
        var read =
            rows.ConvertAll(row => (Id: row.Text("JobArrayID"), Job: Parse(row, excluded[row.Text("JobArrayID")].FirstOrDefault(""))));
        var jobs = read.Select(row => row.Job).OfType<SlurmJob>()
            .Select(job => job.Array is { } array && throttles.TryGetValue(array, out var most) ? job with { Throttle = most } : job)
            .OrderBy(job => (job.Submitted, job.Id.Length)).ThenBy(job => job.Id, StringComparer.Ordinal).ThenBy(job => job.Phase);
        return new([.. jobs.DistinctBy(job => job.Id)], [.. read.Where(row => row.Job is null).Select(row => row.Id)]);
    }

    /// <summary>
    /// How many tasks of each array may run at once, which <c>squeue</c> no longer shows once a task has been changed. A job's name could
    /// forge such a line, so the least counts: that only makes an array wait less.
    /// </summary>
    private static async Task<Dictionary<string, int>> ThrottlesAsync(SlurmTools tools, CancellationToken token) =>
        Throttle().Matches(await tools.ReadAsync("scontrol", ["--all", "--oneliner", "show", "job"], token))
            .GroupBy(line => line.Groups[1].Value, line => int.Parse(line.Groups[2].Value, CultureInfo.InvariantCulture))
            .ToDictionary(array => array.Key, array => array.Min());

    private static SlurmJob? Parse(Fields row, string excludedHosts)
    {
        if (!JobId().IsMatch(row.Text("JobArrayID")) || row.Time("SubmitTime") is not { } submitted)
            return null;
        var phase = row.Text("State") switch
        {
            "PENDING" or "REQUEUED" or "REQUEUE_HOLD" or "RESV_DEL_HOLD" or "SPECIAL_EXIT" => Phase.Waiting,
            "RUNNING" or "CONFIGURING" or "SUSPENDED" or "STOPPED" or "SIGNALING" or "RESIZING" => Phase.Running,
            _ => Phase.Over,
        };
        return new()
        {
            Id = row.Text("JobArrayID"),
            Number = row.Text("JobID"),
            Phase = phase,
            User = row.Text("UserName"),
            Name = row.Text("Name"),
            Comment = row.Text("Comment"),
            Account = row.Text("Account"),
            Qos = row.Text("QOS"),
            Reason = row.Text("Reason"),
            IsHeld = phase == Phase.Waiting && (row.Amount("PriorityLong") == 0 || row.Text("State") != "PENDING"),
            Dependency = row.Text("Dependency"),
            Reservation = row.Text("Reservation"),
            Partitions = Partition.Join(row.Text("Partition").Split(',')),
            PartitionOrder = row.Text("Partition"),
            Submitted = submitted,
            Restarts = Whole(row, "RestartCnt", least: 0),
            Eligible = row.Time("EligibleTime"),
            Started = phase == Phase.Waiting ? null : row.Time("StartTime"),
            Used = row.Length("TimeUsed") ?? Duration.Zero,
            Deadline = row.Time("Deadline"),
            Limit = row.Length("TimeLimit") is { TotalSeconds: > 0 } limit ? limit : null,
            Needs = NeedsOf(row) with { ExcludedHosts = HostList.Expand(excludedHosts) },
            Hosts = HostList.Expand(row.Text("NodeList")),
        };
    }

    private static int Whole(Fields row, string field, int least = 1) => (int)Math.Clamp(row.Amount(field) ?? 0, least, 1e8);

    private static Needs NeedsOf(Fields row)
    {
        var (hosts, total) = (Whole(row, "NumNodes"), row.Text("tres-alloc"));
        Gpus[] Times(string field, int factor) => [.. Gpus.In(row.Text(field)).Select(gpus => gpus with { Count = gpus.Count * factor })];

        // The total has GPUs only where accounting tracks them, and then lists them once in all and again by type.
        var tracked = Gpus.In(total);
        Gpus[][] ways =
        [
            Times("tres-per-job", 1), Times("tres-per-node", hosts), Times("tres-per-task", Whole(row, "NumTasks")),
            Times("tres-per-socket", hosts), [.. tracked.Where(gpus => gpus.Type.Length > 0)],
            [.. tracked.Where(gpus => gpus.Type.Length == 0)],
        ];

        // The least memory may be for each CPU or for each host, which only the total tells. With none asked for, that is a whole host's.
        var memoryMb = Fields.MegabytesOf(row.Text("MinMemory")) is > 0 and var least
            ? Fields.MegabytesOf(Memory().Match(total).Groups[1].Value) ?? least * hosts
            : 0;
        return new()
        {
            Hosts = hosts,
            Cpus = Whole(row, "NumCPUs"),
            LeastCpusPerHost = Whole(row, "MinCpus"),
            MemoryMb = memoryMb,
            Gpus = ways.MaxBy(way => way.Sum(gpus => gpus.Count))!,
            IsExclusive = row.Text("OverSubscribe") == "NO",
            Features = row.Text("Feature"),
            NamedHosts = HostList.Expand(row.Text("ReqNodes")),
        };
    }

    /// <summary>A job, an array's task, or a part of a heterogeneous job. Nothing else is ever passed to <c>scontrol</c>.</summary>
    [GeneratedRegex(@"^[0-9]{1,10}([_+][0-9]{1,10})?\z")]
    private static partial Regex JobId();

    [GeneratedRegex(@"^JobId=[0-9]+ ArrayJobId=([0-9]+) ArrayTaskId=\S+ ArrayTaskThrottle=([1-9][0-9]{0,8}) ", RegexOptions.Multiline)]
    private static partial Regex Throttle();

    [GeneratedRegex("(?:^|,)mem=([^,]+)")]
    private static partial Regex Memory();
}
