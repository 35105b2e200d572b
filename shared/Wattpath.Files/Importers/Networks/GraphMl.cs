using System.Xml.Linq;
using Wattpath.Files.Text;

namespace Wattpath.Files.Importers.Networks;

/// <summary>GraphML, in which <c>key</c> elements name the attributes of nodes and edges.</summary>
internal static class GraphMl
{
    public static NetworkMap? Read(XElement root)
    {
        if (root.Name.LocalName != "graphml" || root.Named("graph").FirstOrDefault() is not { } graph)
            return null;
        var names = root.Named("key").DistinctBy(key => Text(key, "id"))
            .ToDictionary(key => Text(key, "id"), key => Names.Key(Text(key, "attr.name")));
        return new(
            "GraphML",
            [.. graph.Named("node").Select(node => Site.Of(Text(node, "id"), AttributesOf(node), node.Line()))],
            [.. graph.Named("edge").Select(edge => Edge.Of(Text(edge, "source"), Text(edge, "target"), AttributesOf(edge), edge.Line()))]);

        Func<string, string?> AttributesOf(XElement element) =>
            name => element.Named("data").FirstOrDefault(data => names.GetValueOrDefault(Text(data, "key")) == name)?.Value.Trim();
    }

    private static string Text(XElement element, string attribute) => element.Attribute(attribute)?.Value ?? "";
}
