using Wattpath.Slurm.Controller;

namespace Wattpath.Slurm.Jobs;

/// <summary>
/// Whether a job could run in a partition that was empty. Slurm accepts a move to one in which it could not, and the job stalls.
/// </summary>
internal static class Fit
{
    public static bool Of(SlurmJob job, Partition partition)
    {
        var needs = job.Needs;
        if (!partition.IsUp || job.Limit > partition.MaxTime || !partition.Admits(job)
            || needs.Hosts < partition.HostsPerJob.Least || needs.Hosts > partition.HostsPerJob.Most)
        {
            return false;
        }

        // Each host must take an even share of the job, which may refuse one that Slurm would split unevenly.
        var (cpus, memoryMb) = (Math.Max(needs.LeastCpusPerHost, (double)needs.Cpus / needs.Hosts), needs.MemoryMb / needs.Hosts);
        if (cpus > partition.MaxCpusPerHost || memoryMb > partition.MaxMemoryMbPerHost)
            return false;
        bool Suits(Host host) => host.IsUp && host.Cpus >= cpus && host.MemoryMb >= memoryMb && HasFeatures(host, needs.Features)
            && !needs.ExcludedHosts.Contains(host.Name) && needs.Gpus.All(asked => CountOf(host, asked.Type) * needs.Hosts >= asked.Count);
        return partition.Hosts.Where(Suits).Skip(needs.Hosts - 1).Any()
            && needs.NamedHosts.All(name => partition.Hosts.Any(host => host.Name == name && Suits(host)));
    }

    private static double CountOf(Host host, string type) =>
        host.Gpus.Where(own => type.Length == 0 || own.Type.Equals(type, StringComparison.OrdinalIgnoreCase)).Sum(own => own.Count);

    /// <summary>Knows <c>a&amp;b</c> and <c>a|b</c>. Of any other expression, it asks for every feature that is named.</summary>
    private static bool HasFeatures(Host host, string expression)
    {
        var named = expression.Split(['&', '|', ',', '(', ')', '[', ']'], StringSplitOptions.RemoveEmptyEntries)
            .Select(name => name.Split('*')[0]);
        return expression.Contains('|', StringComparison.Ordinal) && !expression.AsSpan().ContainsAny('&', ',')
            ? named.Any(host.Features.Contains)
            : named.All(host.Features.Contains);
    }
}
