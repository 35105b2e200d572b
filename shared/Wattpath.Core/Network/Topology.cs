using Wattpath.Core.Model;

namespace Wattpath.Core.Network;

/// <summary>The stops and links of a day, and shortest paths over them. A path passes through routers only.</summary>
internal sealed class Topology
{
    /// <summary>Routes past this many to one stop could gain only milliseconds of propagation.</summary>
    private const int MostRoutesPerStop = 16;

    private readonly Day day;
    private readonly string[] names;
    private readonly Dictionary<string, int> indexOf;
    private readonly List<(int Link, int Stop)>[] neighbours;

    public Topology(Day day)
    {
        this.day = day;
        names = [.. day.Nodes.Select(node => node.Id), .. day.Routers.Select(router => router.Id)];
        indexOf = names.Index().ToDictionary(stop => stop.Item, stop => stop.Index);
        neighbours = [.. names.Select(_ => new List<(int, int)>())];
        foreach (var (i, link) in day.Links.Index())
        {
            neighbours[indexOf[link.From]].Add((i, indexOf[link.To]));
            neighbours[indexOf[link.To]].Add((i, indexOf[link.From]));
        }
    }

    /// <summary>
    /// For each end, the routes that no other beats for both the smallest and the largest transfer.
    /// Transfer time is linear in the data, so one of them is the fastest for any size between.
    /// </summary>
    public Route[][] Fastest(string origin, string[] ends, bool isBackward, int period, double leastGb, double mostGb)
    {
        (double, double)[] hours = [.. day.Links.Select(link => (link.TransferHours(mostGb, period), link.TransferHours(leastGb, period)))];
        var found = Search(origin, isBackward, period, MostRoutesPerStop, hours);
        return Array.ConvertAll(ends, end => found[indexOf[end]]);
    }

    /// <summary>For each end, the route with the fewest kilometres and then the fewest links, whatever the rates.</summary>
    public Route?[] Shortest(string origin, string[] ends, bool isBackward)
    {
        var found = Search(origin, isBackward, 0, 1, [.. day.Links.Select(link => (link.LengthKm, 1.0))]);
        return Array.ConvertAll(ends, end => found[indexOf[end]].FirstOrDefault());
    }

    /// <summary>(25, 26): data × (each router's IP energy, except the last one's, + twice each router's optical energy).</summary>
    public double TransferKwh(IReadOnlyList<string> path, double dataGb)
    {
        double njPerBit = 0, pendingIp = 0;
        foreach (var stop in path)
        {
            if (indexOf[stop] < day.Nodes.Count)
                continue;
            var router = day.Routers[indexOf[stop] - day.Nodes.Count];
            njPerBit += pendingIp + 2 * router.OpticalNjPerBit;
            pendingIp = router.IpNjPerBit;
        }
        return dataGb * 8 * njPerBit / 3.6e6;
    }

    /// <summary>
    /// Dijkstra on two measures of each link: routes come up in order of the first, and stay if they improve the second.
    /// Of equal routes, the one whose latest link comes first in the day wins.
    /// </summary>
    private Route[][] Search(string origin, bool isBackward, int period, int routesPerStop, (double First, double Second)[] measures)
    {
        var found = new Route[names.Length][];
        var (bestSecond, offered) = (new double[names.Length], new Length[names.Length]);
        Array.Fill(found, []);
        Array.Fill(bestSecond, double.PositiveInfinity);
        Array.Fill(offered, new(double.PositiveInfinity, double.PositiveInfinity, 0));
        bool Improves(int stop, double second) => second < bestSecond[stop] - 1e-13 && found[stop].Length < routesPerStop;

        var open = new PriorityQueue<(Route? Before, int Stop), Length>([((null, indexOf[origin]), default)]);
        while (open.TryDequeue(out var at, out var length))
        {
            if (!Improves(at.Stop, length.Second))
                continue;
            var route = at.Before?.Then(day.Links[length.Link], names[at.Stop], period) ?? new Route(origin, isBackward);
            (bestSecond[at.Stop], found[at.Stop]) = (length.Second, [.. found[at.Stop], route]);
            if (at.Stop < day.Nodes.Count && at.Before is not null)
                continue;
            foreach (var (link, next) in neighbours[at.Stop])
            {
                var longer = new Length(length.First + measures[link].First, length.Second + measures[link].Second, link);
                if (!Improves(next, longer.Second) || (longer.First > offered[next].First && longer.Second >= offered[next].Second))
                    continue;
                offered[next] = longer;
                open.Enqueue((route, next), longer);
            }
        }
        return found;
    }

    private readonly record struct Length(double First, double Second, int Link) : IComparable<Length>
    {
        public int CompareTo(Length other) =>
            First != other.First ? (First < other.First ? -1 : 1)
            : Second != other.Second ? (Second < other.Second ? -1 : 1)
            : Link - other.Link;
    }
}
