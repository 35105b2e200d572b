using NodaTime;

namespace Wattpath.Slurm.Controller;

/// <summary>A change to a waiting job. What is null stays as it is.</summary>
/// <param name="Start">Its <c>StartTime</c>. Slurm makes one that is past its own present time.</param>
/// <param name="Partitions">Its <c>Partition</c>.</param>
internal sealed record Update(Instant? Start, string? Partitions);

/// <summary>The only code that changes anything in Slurm.</summary>
internal static class Updates
{
    /// <summary>Jobs that get the same change share a command, which stays far below the limit on an argument's length.</summary>
    private const int JobsPerCommand = 250;

    private static readonly string[] Silence =
        ["Unable to contact", "timed out", "Zero Bytes", "Connection re", "Communication connection"];

    /// <summary>Sends changes. Any may fail or partly apply, so only reading the queue again tells what came of them.</summary>
    /// <returns>By job, what Slurm said against its change.</returns>
    /// <exception cref="SlurmSilentException">The controller stopped answering.</exception>
    public static async Task<Dictionary<string, string>> SendAsync(
        SlurmTools tools, IEnumerable<(string Job, Update Update)> changes, CancellationToken token)
    {
        var objections = new Dictionary<string, string>();

        // The earliest starts go first, as they are the most urgent should the rest never be sent.
        foreach (var alike in changes.GroupBy(change => change.Update, change => change.Job).OrderBy(alike => alike.Key.Start))
        {
            string?[] settings =
            [
                alike.Key.Start is { } start ? Invariant($"StartTime=uts{start.ToUnixTimeSeconds()}") : null,
                alike.Key.Partitions is { } partitions ? $"Partition={partitions}" : null,
            ];
            foreach (var jobs in alike.Chunk(JobsPerCommand))
            {
                var (exitCode, _, errors) =
                    await tools.RunAsync("scontrol", ["update", $"JobId={string.Join(',', jobs)}", .. settings.OfType<string>()], token);
                var lines = errors.Split('\n', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);
                if (exitCode != 0 && Array.Find(lines, line => Silence.Any(line.Contains)) is { } silence)
                    throw new SlurmSilentException($"Slurm did not answer: scontrol says {Quote(silence)}.");
                foreach (var job in exitCode == 0 ? [] : jobs)
                {
                    objections[job] = Array.Find(lines, line => line.Split(' ', ':').Contains(job))
                        ?? lines.FirstOrDefault("scontrol failed");
                }
            }
        }
        return objections;
    }
}
