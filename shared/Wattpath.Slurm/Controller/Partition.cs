using NodaTime;
using Wattpath.Files.Importers;

namespace Wattpath.Slurm.Controller;

/// <summary>One machine: what Slurm calls a node.</summary>
internal sealed record Host(string Name, int Cpus, double MemoryMb, Gpus[] Gpus, string[] Features, bool IsUp)
{
    public int Slots(JobSize size) => size switch { JobSize.Cpus => Cpus, JobSize.Gpus => (int)Gpus.Sum(gpus => gpus.Count), _ => 1 };
}

/// <summary>A partition, with its hosts and its limits.</summary>
internal sealed record Partition(string Name, IReadOnlyList<Host> Hosts)
{
    private static readonly string[] HostFields = ["NodeList", "PartitionName", "CPUs", "Memory", "Gres", "Features", "StateComplete"];

    /// <summary>Just after the controller starts, every host is unknown or has not yet answered. One that stays so is set down.</summary>
    private static readonly string[] OutOfService = ["down", "drain", "fail", "maint", "future", "inval"];

    public bool IsUp { get; init; } = true;

    public Duration? MaxTime { get; init; }

    public (double Least, double Most) HostsPerJob { get; init; } = (0, double.PositiveInfinity);

    public double MaxMemoryMbPerHost { get; init; } = double.PositiveInfinity;

    public double MaxCpusPerHost { get; init; } = double.PositiveInfinity;

    /// <summary>Whether it lets a job's account and QOS in.</summary>
    public Func<SlurmJob, bool> Admits { get; init; } = _ => true;

    public long Slots(JobSize size) => Hosts.Sum(host => (long)host.Slots(size));

    /// <summary>Slurm reorders a job's partitions, so lists of them are compared in this form.</summary>
    public static string Join(IEnumerable<string> names) => string.Join(',', names.Distinct().Order(StringComparer.Ordinal));

    /// <summary>All partitions, hidden ones too, by name.</summary>
    public static async Task<Dictionary<string, Partition>> ReadAsync(SlurmTools tools, CancellationToken token)
    {
        var hosts = (await tools.ListAsync("sinfo", ["--Node"], HostFields, token)).ToLookup(row => row.Text("PartitionName"), HostOf);
        var lines = (await tools.ReadAsync("scontrol", ["--all", "--oneliner", "show", "partition"], token)).Split('\n');
        return lines.Where(line => line.StartsWith("PartitionName=", StringComparison.Ordinal)).Select(line => Parse(line, hosts))
            .DistinctBy(partition => partition.Name).ToDictionary(partition => partition.Name);
    }

    private static Host HostOf(Fields row) => new(
        row.Text("NodeList"), (int)(row.Amount("CPUs") ?? 0), row.Amount("Memory") ?? 0, Gpus.In(row.Text("Gres")),
        row.Text("Features").Split(','),
        !OutOfService.Any(word => row.Text("StateComplete").Contains(word, StringComparison.OrdinalIgnoreCase)));

    private static Partition Parse(string line, ILookup<string, Host> hosts)
    {
        var settings = line.Split(' ').Select(item => item.Split('=', 2)).Where(pair => pair.Length == 2)
            .ToLookup(pair => pair[0], pair => pair[1]);
        string Text(string name) => settings[name].FirstOrDefault("");
        double Most(string name) => Fields.MegabytesOf(Text(name)) ?? double.PositiveInfinity;

        // A job with no account or QOS is on a cluster that does not check them.
        bool Lets(string kind, string own) => own.Length == 0
            || ((Text($"Allow{kind}") is "" or "ALL" || Text($"Allow{kind}").Split(',').Contains(own))
            && !Text($"Deny{kind}").Split(',').Contains(own));
        return new(Text("PartitionName"), [.. hosts[Text("PartitionName")].DistinctBy(host => host.Name)])
        {
            // A partition that drains still starts the jobs that it has, but takes no change.
            IsUp = Text("State") == "UP",
            MaxTime = Fields.LengthOf(Text("MaxTime")),
            HostsPerJob = (Fields.MegabytesOf(Text("MinNodes")) ?? 0, Most("MaxNodes")),
            MaxMemoryMbPerHost = Most("MaxMemPerNode"),
            MaxCpusPerHost = Most("MaxCPUsPerNode"),
            Admits = job => Lets("Accounts", job.Account) && Lets("Qos", job.Qos),
        };
    }
}
