using System.Text.Json;
using Wattpath.Core.Model;
using Wattpath.Files.Days;
using Wattpath.Files.Importers.Networks;
using Wattpath.Files.Text;

namespace Wattpath.Files.Importers;

/// <summary>What a topology file lacks.</summary>
internal sealed record NetworkImportOptions
{
    public const double DefaultRateMbps = 10_000;

    /// <summary>The rate of a link for which the file gives none.</summary>
    public double RateMbps { get; init; } = DefaultRateMbps;

    /// <summary>Which site each node is at.</summary>
    public IReadOnlyList<(string Node, string Site)> Attachments { get; init; } = [];

    /// <summary>Drop the routers and links that the day has, where otherwise they are kept.</summary>
    public bool Replace { get; init; }
}

/// <summary>
/// Makes a topology's sites the day's routers, and its edges the day's links. The rest of <c>system.json</c> stays as written.
/// </summary>
internal static class NetworkImport
{
    /// <summary>A site, and the id that it has in the day.</summary>
    private sealed record Placed(Site Site, string Id);

    public static ImportReport Run(string path, string folder, NetworkImportOptions options) =>
        ImportTarget.Run(path, folder, (file, day) => Import(file, day, options), mendsSystem: true);

    private static Dictionary<string, string>? Import(InputFile file, ImportTarget day, NetworkImportOptions options)
    {
        if (Bounds.Positive.Fault(options.RateMbps) is { } fault)
            throw new InvalidInputException($"--rate-mbps: {fault}");
        var map = NetworkMap.Read(PackedFile.OnlyFile(file));
        day.Tell("Format", map.Format);
        var routers = RoutersOf(map, day, file.Log);
        var links = LinksOf(map, routers, options, day, file.Log);
        if (file.Log.HasErrors)
            return null;
        day.Tell("Network", $"{Count(routers.Count, "router")} and {Count(links.Count, "link")}");
        links.AddRange(AccessLinks(routers, links, options, day, file.Log));
        return new() { [DayFiles.System] = Merged([.. routers.Values.Select(router => router.Id)], links, options.Replace, day) };
    }

    /// <summary>By each site's key. A label that is taken or not allowed is changed.</summary>
    private static OrderedDictionary<string, Placed> RoutersOf(NetworkMap map, ImportTarget day, ProblemLog log)
    {
        var taken = new UniqueNames(day.System.Nodes.Select(node => node.Id));
        var routers = new OrderedDictionary<string, Placed>();
        foreach (var site in map.Sites)
        {
            if (!routers.TryAdd(site.Key, new(site, taken.Claim(Ids.MadeLegal(site.Label, "site")))))
                log.Error($"two sites have the id {Quote(site.Key)}", site.Line);
        }
        if (routers.Values.Where(router => router.Id != router.Site.Label).ToList() is [var first, ..] renamed)
            day.Tell("Renamed", $"{Count(renamed.Count, "site")}, such as {Quote(first.Site.Label)} to {Quote(first.Id)}");
        return routers;
    }

    private static List<Link> LinksOf(
        NetworkMap map, OrderedDictionary<string, Placed> routers, NetworkImportOptions options, ImportTarget day, ProblemLog log)
    {
        foreach (var edge in map.Edges)
        {
            foreach (var key in new[] { edge.From, edge.To }.Where(key => !routers.ContainsKey(key)))
                log.Error($"the link ends at {Quote(key)}, which is not a site", edge.Line);
        }
        var joined = (
            from edge in map.Edges
            where edge.From != edge.To && routers.ContainsKey(edge.From) && routers.ContainsKey(edge.To)
            group edge by Pair(edge.From, edge.To) into parallel
            let ends = (From: routers[parallel.First().From], To: routers[parallel.First().To])
            let km = ends.From.Site.Position is { } start && ends.To.Site.Position is { } end
                ? start.KmTo(end)
                : parallel.Min(edge => edge.LengthKm)
            select (From: ends.From.Id, To: ends.To.Id, RateMbps: parallel.Max(edge => edge.RateMbps), Km: km)).ToList();

        var lengths = joined.Select(link => link.Km).OfType<double>().Order().ToList();
        var usualKm = lengths.Count == 0 ? 0 : lengths[lengths.Count / 2];
        if (joined.Count < map.Edges.Count)
            day.Tell("Skipped", $"{Count(map.Edges.Count - joined.Count, "link")} in a loop, or beside one at least as fast");
        if (joined.Count(link => link.RateMbps is null) is > 0 and var unrated)
        {
            var rate = Invariant($"{options.RateMbps} Mbit/s");
            day.Tell("Assumed", $"{rate} for {Count(unrated, "link")} with no rate in a known unit (--rate-mbps)");
        }
        if (map.Edges.Select(edge => edge.VagueRate).OfType<string>().ToList() is [var example, ..] vague)
            day.Tell("Assumed", $"the lowest rate that its label names for {Count(vague.Count, "link")}, such as {Quote(example)}");
        if (lengths.Count < joined.Count)
            day.Tell("Assumed", Invariant($"{usualKm:N0} km for {Count(joined.Count - lengths.Count, "link")} with no length or degrees"));
        return [.. joined.Select(link => LinkBetween(link.From, link.To, link.RateMbps ?? options.RateMbps, link.Km ?? usualKm))];
    }

    /// <summary>
    /// Joins each node to the site that the user names, or that has its name, by a link as fast as the network's fastest.
    /// </summary>
    private static List<Link> AccessLinks(
        OrderedDictionary<string, Placed> routers, List<Link> links, NetworkImportOptions options, ImportTarget day, ProblemLog log)
    {
        var nodes = day.System.Nodes.Select(node => node.Id).ToList();
        var ids = routers.Values.Select(router => router.Id).ToHashSet();
        var namesakes = routers.Values.Where(router => nodes.Contains(router.Site.Label))
            .Select(router => (Node: router.Site.Label, Site: router.Id));
        var rateMbps = links.Select(link => link.RateMbps[0]).DefaultIfEmpty(options.RateMbps).Max();
        var access = new List<Link>();
        var unnamed = namesakes.ExceptBy(options.Attachments.Select(pair => pair.Node), pair => pair.Node);
        foreach (var (node, site) in options.Attachments.Concat(unnamed))
        {
            if (!nodes.Contains(node))
                throw new InvalidInputException($"--attach: {Quote(node)} is not a node; {Names.Hint(node, nodes)}");
            var router = ids.Contains(site) ? site : routers.Values.FirstOrDefault(placed => DayFiles.Same(placed.Site.Label, site))?.Id
                ?? throw new InvalidInputException($"--attach: {Quote(site)} is not a site; {Names.Hint(site, ids)}");
            access.Add(LinkBetween(router, node, rateMbps, 0));
            day.Tell("Attached", Invariant($"node {Quote(node)} to {Quote(router)}, at {rateMbps:N0} Mbit/s"));
        }
        var reached = access.Concat(options.Replace ? [] : day.System.Links)
            .Where(link => ids.Contains(link.From) || ids.Contains(link.To));
        if (nodes.Except(reached.SelectMany(link => new[] { link.From, link.To })).ToList() is [var loose, ..] unattached)
        {
            var example = Quote($"{loose}={ids.First()}");
            log.Warn($"nothing joins {QuoteAll(unattached)} to this network; import it again with, say, --attach {example}");
        }
        return [.. access.DistinctBy(link => (link.From, link.To))];
    }

    /// <summary>The day's own routers and links keep their text. A link between the same stops is replaced, and keeps its id.</summary>
    private static string Merged(List<string> routers, List<Link> links, bool replace, ImportTarget day)
    {
        var file = day.Open(DayFiles.System)!;
        var json = new JsonFile(file.Text(), file.Log);
        var pairs = links.Select(link => Pair(link.From, link.To)).ToHashSet();
        var keptRouters = Entries("routers");
        var keptLinks = Entries("links").FindAll(link => !pairs.Contains(Pair(Field(link, "from"), Field(link, "to"))));
        var oldIds = day.System.Links.Where(_ => !replace).ToDictionary(link => Pair(link.From, link.To), link => link.Id);
        var taken = new UniqueNames(oldIds.Values);
        var newRouters = routers.Except(keptRouters.Select(router => Field(router, "id"))).Select(id => DayWriter.ToJson(new Router(id)));
        var newLinks = links.Select(
            link => DayWriter.ToJson(link with { Id = oldIds.GetValueOrDefault(Pair(link.From, link.To)) ?? taken.Claim(link.Id) }));

        var kept = keptLinks.Count > 0 ? $"; it keeps {Count(keptLinks.Count, "link")} of its own (--replace drops them)" : "";
        day.Tell("Written", DayFiles.System + kept);
        var withRouters = json.With("routers", DayWriter.ListText([.. keptRouters.Select(Raw), .. newRouters.Select(DayWriter.Inline)]));
        return new JsonFile(withRouters, file.Log)
            .With("links", DayWriter.ListText([.. keptLinks.Select(Raw), .. newLinks.Select(DayWriter.Inline)]));

        List<JsonElement> Entries(string name) =>
            !replace && JsonFile.At(json.Root, name) is { ValueKind: JsonValueKind.Array } list ? [.. list.EnumerateArray()] : [];

        static string Field(JsonElement entry, string name) => JsonFile.TextAt(entry, name) ?? "";

        static string Raw(JsonElement entry) => entry.GetRawText();
    }

    private static Link LinkBetween(string from, string to, double rateMbps, double km) =>
        new($"{from}-{to}", from, to, Series.Constant(rateMbps), Math.Round(km, 3));

    private static (string, string) Pair(string one, string other) => string.CompareOrdinal(one, other) < 0 ? (one, other) : (other, one);

    /// <summary>Hands out each name once, and numbers it from then on.</summary>
    private sealed class UniqueNames(IEnumerable<string> reserved)
    {
        private readonly Dictionary<string, int> uses = reserved.Distinct().ToDictionary(name => name, _ => 1);

        public string Claim(string name)
        {
            var unique = name;
            while (!uses.TryAdd(unique, 1))
                unique = Invariant($"{name}_{++uses[name]}");
            return unique;
        }
    }
}
