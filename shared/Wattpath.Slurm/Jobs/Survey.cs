using Wattpath.Slurm.Controller;

namespace Wattpath.Slurm.Jobs;

/// <summary>Chooses, for a new folder, partitions that have no host in common.</summary>
internal static class Survey
{
    /// <summary>The largest come first. One that is exactly the sum of some smaller ones gives way to those.</summary>
    public static List<Partition> SitesAmong(IEnumerable<Partition> partitions)
    {
        var all = partitions.Where(partition => partition.Hosts.Count > 0).OrderByDescending(partition => partition.Hosts.Count).ToList();
        IEnumerable<Partition> Parts(Partition whole)
        {
            var hosts = whole.Hosts.Select(host => host.Name).ToHashSet();
            var parts = Apart(all.Where(part => part.Hosts.Count < hosts.Count && part.Hosts.All(host => hosts.Contains(host.Name))));
            return parts.Sum(part => part.Hosts.Count) == hosts.Count ? parts : [whole];
        }

        return [.. Apart(all).SelectMany(Parts).OrderBy(partition => partition.Name, StringComparer.Ordinal)];
    }

    private static List<Partition> Apart(IEnumerable<Partition> partitions)
    {
        var (taken, chosen) = (new HashSet<string>(), new List<Partition>());
        foreach (var partition in partitions.Where(partition => !partition.Hosts.Any(host => taken.Contains(host.Name))))
        {
            chosen.Add(partition);
            taken.UnionWith(partition.Hosts.Select(host => host.Name));
        }
        return chosen;
    }
}
