using System.Xml.Linq;
using Wattpath.Files.Text;

namespace Wattpath.Files.Importers.Networks;

/// <summary>SNDlib's native and XML formats. A link has its installed capacity, or else that of the first module on offer for it.</summary>
internal static class Sndlib
{
    public static NetworkMap? Read(XElement root)
    {
        if (root.Named("networkStructure").FirstOrDefault() is not { } network)
            return null;
        var unit = root.TextAt("meta", "unit");
        var sites =
            from nodes in network.Named("nodes")
            let isMap = nodes.Attribute("coordinatesType")?.Value != "pixel"
            from node in nodes.Named("node")
            let id = node.Attribute("id")?.Value ?? ""
            select new Site(
                id, id, isMap ? Position.Of(node.TextAt("coordinates", "y"), node.TextAt("coordinates", "x")) : null, node.Line());
        var edges =
            from link in network.Named("links").SelectMany(links => links.Named("link"))
            let rate = RateMbps(
                link.TextAt("preInstalledModule", "capacity"), link.TextAt("additionalModules", "addModule", "capacity"), unit)
            select new Edge(link.TextAt("source") ?? "", link.TextAt("target") ?? "", rate, null, link.Line());
        return new("SNDlib", [.. sites], [.. edges]);
    }

    public static NetworkMap? Read(string text, ProblemLog log)
    {
        if (!text.AsSpan(0, Math.Min(text.Length, 100)).Contains("?SNDlib native format", StringComparison.Ordinal))
            return null;
        var (sites, edges) = (new List<Site>(), new List<Edge>());
        string? section = null, unit = null;
        foreach (var (line, content) in TextLines.Of(text, log).Where(line => line.Text[0] is not ('#' or '?')))
        {
            var spaced = content.Replace("(", " ( ", StringComparison.Ordinal).Replace(")", " ) ", StringComparison.Ordinal);
            switch (section, TextLines.Words(spaced))
            {
                case (null, [var name, "("]):
                    section = name;
                    break;
                case (_, [")"]):
                    section = null;
                    break;
                case ("META", ["unit", "=", var stated]):
                    unit = stated;
                    break;
                case ("NODES", [var id]):
                    sites.Add(new(id, id, null, line));
                    break;
                case ("NODES", [var id, "(", var longitude, var latitude, ")"]):
                    sites.Add(new(id, id, Position.Of(latitude, longitude), line));
                    break;
                case ("LINKS", [_, "(", var from, var to, ")", var installed, _, _, _, "(", var module, ..]):
                    edges.Add(new(from, to, RateMbps(installed, module, unit), null, line));
                    break;
                case ("NODES" or "LINKS", _):
                    log.Error($"{Quote(content)} is not a row of the section {section}", line);
                    break;
            }
        }
        if (section is "NODES" or "LINKS")
            throw log.Refusal($"the section {section} is never closed; is the file cut short?");
        return new("SNDlib", sites, edges);
    }

    /// <summary>Null where the file states no unit, as many do not.</summary>
    private static double? RateMbps(string? installed, string? module, string? unit) =>
        (Edge.Positive(installed) ?? Edge.Positive(module)) * unit switch { "MBITPERSEC" => 1, "GBITPERSEC" => 1000, _ => (double?)null };
}
