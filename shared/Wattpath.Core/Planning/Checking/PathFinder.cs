using Wattpath.Core.Model;
using Wattpath.Core.Network;

namespace Wattpath.Core.Planning.Checking;

/// <summary>The checker's own view of the network: plain Dijkstra, with paths as lists of links.</summary>
internal sealed class PathFinder
{
    /// <summary>The fastest path depends on the size only through milliseconds of propagation, so one size serves for all.</summary>
    private const double TypicalGb = 100;

    /// <summary>Except for next to no data, where those milliseconds decide in which period a task joins its queue.</summary>
    private const double NoDataGb = 1e-6;

    private readonly Day day;
    private readonly bool fromNodes;
    private readonly Dictionary<string, int> stopOf;
    private readonly Dictionary<(int, int), Link> linkBetween = [];
    private readonly List<(int To, int Link)>[] neighbours;

    /// <summary>For each search, and in it each stop: the link by which it is reached and the stop before, if it is reached.</summary>
    private readonly Dictionary<(int Origin, int Span, double Gb), (int Link, int Before)?[]> trees = [];

    public PathFinder(Day day)
    {
        (this.day, fromNodes, Spans) = (day, day.Links.Count > 0 && day.HasMoreSourcesThanNodes(), new(day));
        stopOf = day.Nodes.Select(node => node.Id).Concat(day.Routers.Select(router => router.Id)).Index()
            .ToDictionary(stop => stop.Item, stop => stop.Index);
        neighbours = [.. stopOf.Select(_ => new List<(int, int)>())];
        foreach (var (i, link) in day.Links.Index())
        {
            var (from, to) = (stopOf[link.From], stopOf[link.To]);
            linkBetween[(from, to)] = linkBetween[(to, from)] = link;
            neighbours[from].Add((to, i));
            neighbours[to].Add((from, i));
        }
    }

    public RateSpans Spans { get; }

    public static double TransferHours(Link[] path, double dataGb, int period)
    {
        var hours = 0.0;
        foreach (var link in path)
            hours += link.TransferHours(dataGb, period);
        return hours;
    }

    public static double Km(Link[] path) => path.Sum(link => link.LengthKm);

    /// <summary>The links along a placement's stops, or null if they are no path from its source through routers to its node.</summary>
    public Link[]? LinksOf(Placement placement)
    {
        var stops = placement.Path;
        if (stops.Count == 0 || stops[^1] != placement.Node || (day.Links.Count == 0 ? stops.Count > 1 : stops[0] != placement.Task.Source))
            return null;
        var links = new Link[stops.Count - 1];
        for (var i = 0; i < links.Length; i++)
        {
            var (from, to) = (stopOf.GetValueOrDefault(stops[i], -1), stopOf.GetValueOrDefault(stops[i + 1], -1));
            if (!linkBetween.TryGetValue((from, to), out links[i]!) || (i > 0 && from < day.Nodes.Count))
                return null;
        }
        return links;
    }

    /// <summary>(25, 26).</summary>
    public double TransferKwh(Placement placement)
    {
        Router[] passed =
        [
            .. placement.Path.Select(stop => stopOf[stop] - day.Nodes.Count).Where(router => router >= 0).Select(i => day.Routers[i]),
        ];
        return placement.Task.DataGb
            * 8
            * (passed.SkipLast(1).Sum(router => router.IpNjPerBit) + 2 * passed.Sum(router => router.OpticalNjPerBit))
            / 3.6e6;
    }

    /// <summary>A task's path to a node that is fastest in a period, or with no period the shortest. Null if there is none.</summary>
    public Link[]? Path(ComputeTask task, string node, int? period)
    {
        if (day.Links.Count == 0)
            return [];
        var (origin, stop) = fromNodes ? (stopOf[node], stopOf[task.Source]) : (stopOf[task.Source], stopOf[node]);
        var key = period is { } t ? (origin, Spans.IndexOf(t), task.DataGb < NoDataGb ? 0 : TypicalGb) : (origin, -1, 0);
        if (!trees.TryGetValue(key, out var tree))
            tree = trees[key] = Search(origin, link => period is { } t ? link.TransferHours(key.Item3, t) : link.LengthKm);
        if (tree[stop] is null)
            return null;
        var path = new List<Link>();
        for (; stop != origin; stop = tree[stop]!.Value.Before)
            path.Add(day.Links[tree[stop]!.Value.Link]);
        return [.. path];
    }

    /// <summary>Of equal paths it takes the one with fewest links, and then the one whose latest link comes first in the day.</summary>
    private (int Link, int Before)?[] Search(int origin, Func<Link, double> lengthOf)
    {
        var (tree, nearest) = (new (int, int)?[neighbours.Length], new double[neighbours.Length]);
        Array.Fill(nearest, double.MaxValue);
        var open = new PriorityQueue<(int Stop, int Before), (double Length, int Links, int Link)>([((origin, -1), (0, 0, -1))]);
        while (open.TryDequeue(out var at, out var rank))
        {
            if (tree[at.Stop] is not null)
                continue;
            tree[at.Stop] = (rank.Link, at.Before);
            if (at.Stop < day.Nodes.Count && at.Stop != origin)
                continue;
            foreach (var (to, link) in neighbours[at.Stop])
            {
                if (tree[to] is null && rank.Length + lengthOf(day.Links[link]) is var length && length <= nearest[to])
                    open.Enqueue((to, at.Stop), (nearest[to] = length, rank.Links + 1, link));
            }
        }
        return tree;
    }
}
