using Wattpath.Core.Model;
using Wattpath.Files.Days;
using Wattpath.Files.Importers;
using Wattpath.Files.Text;
using Wattpath.Slurm.Controller;

namespace Wattpath.Slurm.Jobs;

/// <summary>The day's nodes as Slurm's hosts: where a job may go, and where its load falls.</summary>
internal sealed class Sites
{
    private readonly IReadOnlyDictionary<string, Partition> partitions;
    private readonly Dictionary<string, Node> nodeOfHost = [];

    /// <summary>By partition, the nodes that its hosts are in; null stands for a host that is in none.</summary>
    private readonly Dictionary<string, Node?[]> nodesOfPartition;
    private readonly SystemFile system;

    /// <exception cref="InvalidInputException">A node's partition does not exist, or shares a host with another's.</exception>
    public Sites(SystemFile system, IReadOnlyDictionary<string, Partition> partitions)
    {
        (this.system, this.partitions) = (system, partitions);
        Problem[] problems =
            [.. system.Nodes.Select(node => Add(node) is { } cause ? At(node, "partition", cause) : null).OfType<Problem>()];
        if (problems.Length > 0)
            throw new InvalidInputException(problems);
        nodesOfPartition = partitions.ToDictionary(
            partition => partition.Key,
            partition => partition.Value.Hosts.Select(host => nodeOfHost.GetValueOrDefault(host.Name)).Distinct().ToArray());
    }

    private JobSize Size => system.Slurm.Size;

    /// <summary>Slots that are not what Slurm counts are likely of another <c>slurm.size</c>.</summary>
    public IEnumerable<Problem> Doubts =>
        from node in system.Nodes
        let slots = PartitionOf(node).Slots(Size)
        where slots != node.Slots
        select At(
            node, "slots", Invariant($"this is {node.Slots}, but Slurm counts {slots} {Word(Size)} in {Quote(system.PartitionOf(node))}"));

    /// <summary>The share of a node's slots that is on hosts in service.</summary>
    public double ShareUp(Node node) => PartitionOf(node).Slots(Size) is > 0 and var all
        ? (double)PartitionOf(node).Hosts.Sum(host => host.IsUp ? host.Slots(Size) : 0) / all
        : 1;

    /// <summary>
    /// The slots that a job holds, or will. Slurm shows only what a waiting job asks for, even if it will take whole hosts.
    /// </summary>
    public int SlotsOf(SlurmJob job, string partitionList)
    {
        var needs = job.Needs;
        var asked = Size switch { JobSize.Cpus => needs.Cpus, JobSize.Gpus => needs.Gpus.Sum(gpus => gpus.Count), _ => needs.Hosts };
        var wholeHost = needs.IsExclusive && job.Phase == Phase.Waiting && asked > 0
            ? Named(partitionList).SelectMany(partition => partition.Hosts).Select(host => host.Slots(Size)).DefaultIfEmpty().Min()
            : 0;
        return (int)Math.Min(1e8, Math.Max(asked, (double)wholeHost * needs.Hosts));
    }

    /// <summary>A running job's slots at each node, taken to be spread evenly over its hosts.</summary>
    public IEnumerable<(Node Node, int Slots)> LoadOf(SlurmJob job) =>
        from hosts in job.Hosts.Where(nodeOfHost.ContainsKey).CountBy(host => nodeOfHost[host])
        let slots = (int)Math.Ceiling((double)SlotsOf(job, job.Partitions) * hosts.Value / job.Hosts.Length)
        where slots > 0
        select (hosts.Key, slots);

    /// <summary>The nodes on whose hosts a job could start from some partitions.</summary>
    public Node[] Reached(string partitionList) =>
    [
        .. Named(partitionList).Where(partition => partition.IsUp)
            .SelectMany(partition => nodesOfPartition[partition.Name]).OfType<Node>().Distinct(),
    ];

    /// <summary>
    /// The nodes that a job could be sent to, each with those of some partitions that lie wholly in it and that the job fits.
    /// </summary>
    public Dictionary<string, string> Choices(SlurmJob job, string partitionList) =>
        (from partition in Named(partitionList)
         let node = nodesOfPartition[partition.Name] is [{ } only] ? only : null
         where node is not null && SlotsOf(job, partitionList) <= node.Slots && Fit.Of(job, partition)
         group partition.Name by node.Id).ToDictionary(node => node.Key, Partition.Join);

    /// <summary>
    /// A job that gave no time limit shows its partition's, which grows if it is sent to one that allows more. So a job whose limit is a
    /// partition's keeps to such partitions. Null for any other job.
    /// </summary>
    public string? WithItsLimit(SlurmJob job, string partitionList) =>
        Named(partitionList).ToLookup(partition => partition.MaxTime == job.Limit) is var parts && parts[true].Any() && parts[false].Any()
            ? Partition.Join(parts[true].Select(partition => partition.Name))
            : null;

    public bool HasSiteIn(string partitionList) => Named(partitionList).Any(partition => nodesOfPartition[partition.Name] is [not null]);

    private IEnumerable<Partition> Named(string list) => list.Split(',').Select(partitions.GetValueOrDefault).OfType<Partition>();

    private Partition PartitionOf(Node node) => partitions[system.PartitionOf(node)];

    private Problem At(Node node, string setting, string cause) => system.EntryOf(node).PlaceOf(setting) with { Cause = cause };

    /// <summary>Gives what is wrong with a node's partition, or null.</summary>
    private string? Add(Node node)
    {
        var name = system.PartitionOf(node);
        if (!partitions.TryGetValue(name, out var partition))
            return $"Slurm has no partition {Quote(name)}; {Names.Hint(name, partitions.Keys)}";
        return partition.Hosts.FirstOrDefault(host => !nodeOfHost.TryAdd(host.Name, node)) is { } shared
            ? $"the host {Quote(shared.Name)} is also in the partition of {Quote(nodeOfHost[shared.Name].Id)}; "
                + "sites must have no host in common"
            : null;
    }
}
