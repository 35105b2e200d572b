using System.Text.RegularExpressions;

namespace Wattpath.Core.Tests;

/// <summary>References in the core go one way. Each folder is a namespace, so they are the namespaces that a file names.</summary>
public partial class LayoutTests
{
    private static readonly string[] Layers = ["Model", "Numerics", "Network", "Supply", "Planning", "Steering", "Synthetic"];

    private static readonly (string From, string To)[] Apart =
    [
        ("Planning/Queues/", "Planning/Clusters/"), ("Planning/Clusters/", "Planning/Queues/"),
        ("Planning/Queues/Bounding/", "Planning/Queues/Search/"), ("Planning/Queues/Exact/", "Planning/Queues/Search/"),
        ("Planning/Clusters/Bounding/", "Planning/Clusters/Search/"), ("Planning/Clusters/Exact/", "Planning/Clusters/Search/"),
    ];

    [Fact]
    public void Each_top_folder_uses_only_those_above_it()
    {
        static int Layer(string path) => Array.IndexOf(Layers, path.Split('/')[0]);
        Assert.Equal(Layers.Order(), Files().Select(file => file.Split('/')[0]).Distinct().Order());
        Assert.DoesNotContain(References(), reference => Layer(reference.To) > Layer(reference.File));
    }

    [Fact]
    public void The_kinds_of_node_do_not_use_each_other_and_bounds_do_not_know_the_search()
    {
        static bool Within(string path, string folder) => path.StartsWith(folder, StringComparison.Ordinal);
        Assert.Contains(("Planning/Queues/QueueStages.cs", "Planning/Queues/Search/"), References());
        Assert.DoesNotContain(References(), use => Apart.Any(pair => Within(use.File, pair.From) && Within(use.To, pair.To)));
    }

    private static string Core => Path.Combine(Repository.Root, "shared", "Wattpath.Core");

    private static IEnumerable<string> Files() =>
        Directory.EnumerateFiles(Core, "*.cs", SearchOption.AllDirectories)
            .Select(file => Path.GetRelativePath(Core, file).Replace('\\', '/'))
            .Where(file => file.Split('/')[0] is not ("bin" or "obj"));

    private static IEnumerable<(string File, string To)> References() =>
        from file in Files()
        from name in Namespace().Matches(File.ReadAllText(Path.Combine(Core, file)))
        select (file, name.Groups[1].Value.Replace('.', '/') + "/");

    [GeneratedRegex(@"Wattpath\.Core\.([\w.]+)")]
    private static partial Regex Namespace();
}
