using System.Text.RegularExpressions;
using Wattpath.Slurm.Controller;

namespace Wattpath.Slurm.Jobs;

/// <summary>Which jobs have another waiting for them.</summary>
internal sealed partial class Dependants
{
    private readonly HashSet<string> awaited = [];
    private readonly HashSet<(string User, string Name)> singletons = [];

    public Dependants(IEnumerable<SlurmJob> jobs)
    {
        foreach (var job in jobs.Where(job => job is { Phase: Phase.Waiting, Dependency.Length: > 0 }))
        {
            awaited.UnionWith(Awaited().Matches(job.Dependency).Select(match => match.Groups[1].Value));
            if (job.Dependency.Contains("singleton", StringComparison.Ordinal))
                singletons.Add((job.User, job.Name));
        }
    }

    public bool WaitFor(SlurmJob job) => awaited.Contains(job.Id) || awaited.Contains(job.Number)
        || (job.Array is { } array && awaited.Contains(array)) || singletons.Contains((job.User, job.Name));

    /// <summary>As in <c>afterok:4_2(unfulfilled)</c>, <c>after:7+10</c> or, for a whole array, <c>afterany:4_*</c>.</summary>
    [GeneratedRegex(":([0-9]+(_[0-9]+)?)")]
    private static partial Regex Awaited();
}
