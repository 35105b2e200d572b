using System.Text.RegularExpressions;
using Wattpath.Files.Importers.Jobs;

namespace Wattpath.Slurm.Controller;

/// <summary>Some GPUs of one type, or with an empty type of any.</summary>
internal readonly partial record struct Gpus(string Type, double Count)
{
    /// <summary>Those in a list such as <c>gpu:a100:4(S:0-1)</c>, <c>gres:gpu:2</c>, <c>gres/gpu:v100=2</c> or <c>gres:gpu</c>.</summary>
    public static Gpus[] In(string resources) =>
    [
        .. from match in Item().Matches(resources)
           select new Gpus(match.Groups["type"].Value, SlurmText.Amount(match.Groups["count"].Value) ?? 1),
    ];

    [GeneratedRegex(@"(^|,)(gres[:/])?gpu(:(?![0-9]+[KM]?($|[,(]))(?<type>[^:=,(]+))?(:no_consume)?([:=](?<count>[0-9]+[KM]?))?(?=$|[,(])")]
    private static partial Regex Item();
}
