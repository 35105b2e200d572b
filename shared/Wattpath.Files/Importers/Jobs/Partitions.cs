using Wattpath.Core.Model;
using Wattpath.Files.Text;

namespace Wattpath.Files.Importers.Jobs;

/// <summary>Finds the nodes of a day that stand for a job's partition, or failing that for its cluster.</summary>
internal sealed class Partitions
{
    private readonly Dictionary<string, string[]> byId;
    private readonly Dictionary<string, string[]> given = [];
    private readonly HashSet<string> seen = [];
    private readonly OrderedDictionary<string, int> unknown = [];

    /// <param name="nodes">The day's nodes.</param>
    /// <param name="mappings">What <c>--partition</c> gives: a name in the log, and nodes joined by commas.</param>
    public Partitions(IReadOnlyList<Node> nodes, IReadOnlyList<(string Name, string Nodes)> mappings)
    {
        byId = nodes.ToDictionary(node => node.Id, node => new[] { node.Id });
        foreach (var (name, list) in mappings)
        {
            string[] ids = byId.ContainsKey(list) ? [list] : [.. list.Split([',', '|'], StringSplitOptions.TrimEntries).Distinct()];
            if (Array.Find(ids, id => !byId.ContainsKey(id)) is { } stranger)
                throw new InvalidInputException($"--partition: {Quote(stranger)} is not a node; {Names.Hint(stranger, byId.Keys)}");
            if (!given.TryAdd(name, ids))
                throw new InvalidInputException($"--partition: {Quote(name)} is given twice; join its nodes with commas");
        }
    }

    /// <summary>Where a job may run, its home first. Empty if its partition is not known.</summary>
    public string[] NodesOf(Job job)
    {
        var found = new List<string>();
        foreach (var partition in job.Partition.Split(',', StringSplitOptions.TrimEntries))
        {
            string[] names = [$"{job.Cluster}:{partition}", partition, job.Cluster];
            seen.UnionWith(names);
            // What the user says of a cluster goes before a partition that merely has a node's name.
            var nodes = First(given, names) ?? First(byId, names) ?? (byId.Count == 1 ? byId.Values.Single() : null);
            if (nodes is null)
                unknown[partition] = unknown.GetValueOrDefault(partition) + 1;
            found.AddRange(nodes ?? []);
        }
        return [.. found.Distinct()];
    }

    /// <summary>Tells of the partitions that no node stands for, and of mappings that no job had a use for.</summary>
    public void Warn(ProblemLog log)
    {
        if (unknown.Keys.Where(name => name.Length > 0).ToList() is [var first, ..] names)
        {
            log.Warn($"no node stands for the {(names.Count == 1 ? "partition" : "partitions")} {QuoteAll(names)}, so a job that names " +
                     $"no other may run on any node; map each, as in --partition {Shorten(first)}={byId.Keys.First()}");
        }
        if (unknown.TryGetValue("", out var without))
            log.Warn($"the log gives no partition for {Count(without, "job")}, which may therefore run on any node");
        foreach (var name in given.Keys.Where(name => !seen.Contains(name)))
            log.Warn($"--partition names {Quote(name)}, which is no job's partition or cluster");
    }

    private static string[]? First(Dictionary<string, string[]> nodes, string[] names) =>
        names.Select(name => nodes.GetValueOrDefault(name)).FirstOrDefault(found => found is not null);
}
