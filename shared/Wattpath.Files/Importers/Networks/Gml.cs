using System.Net;
using System.Text.RegularExpressions;
using Wattpath.Files.Text;

namespace Wattpath.Files.Importers.Networks;

/// <summary>The Graph Modelling Language: names, each followed by a value or by a list in square brackets.</summary>
internal static partial class Gml
{
    private sealed record Block(string Name, int Line, Dictionary<string, string> Values);

    public static NetworkMap? Read(string text, ProblemLog log)
    {
        if (!Start().IsMatch(text))
            return null;
        var (sites, edges, open) = (new List<Site>(), new List<Edge>(), new Stack<Block>());
        string? name = null;
        foreach (var (token, line) in Tokens(text, log))
        {
            switch (token, name)
            {
                case ("]", null) when open.TryPop(out var block):
                    Close(block);
                    break;
                case ("]", _) or ("[", null) or ("\"", _):
                    throw log.Refusal($"this is not valid GML: {Quote(token)} is out of place", line);
                case (_, null):
                    name = Names.Key(token);
                    continue;
                case ("[", _):
                    open.Push(new(name, line, []));
                    Limits.Require(open.Count, Limits.Nesting, "levels of nesting", log, line);
                    break;
                default:
                    if (open.TryPeek(out var parent))
                        parent.Values.TryAdd(name, WebUtility.HtmlDecode(token.Trim('"')).Trim());
                    break;
            }
            name = null;
        }
        return open.Count == 0
            ? new("GML", sites, edges)
            : throw log.Refusal("this list is never closed; is the file cut short?", open.Peek().Line);

        void Close(Block block)
        {
            if (open.Count != 1 || open.Peek().Name != "graph")
                return;
            Func<string, string?> attribute = block.Values.GetValueOrDefault;
            if (block.Name == "node")
                sites.Add(Site.Of(attribute("id") ?? "", attribute, block.Line));
            if (block.Name == "edge")
                edges.Add(Edge.Of(attribute("source") ?? "", attribute("target") ?? "", attribute, block.Line));
        }
    }

    private static IEnumerable<(string Token, int Line)> Tokens(string text, ProblemLog log)
    {
        var (line, position, count) = (1, 0, 0);
        for (var token = Token().Match(text); token.Success; token = token.NextMatch())
        {
            Limits.Require(++count, Limits.MarkupParts, "names and values", log);
            line += text.AsSpan(position..token.Index).Count('\n');
            position = token.Index;
            if (token.ValueSpan[0] != '#')
                yield return (token.Value, line);
        }
    }

    [GeneratedRegex(@"\bgraph\s{0,100}\[")]
    private static partial Regex Start();

    /// <summary>A comment, a text in quotes, a word or number, or a single mark.</summary>
    [GeneratedRegex("""#.*|"[^"]*"|[^\s\[\]"]+|\S""")]
    private static partial Regex Token();
}
