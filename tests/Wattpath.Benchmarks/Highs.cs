using System.Diagnostics;
using System.Text.Json;
using Google.OrTools.LinearSolver;

namespace Wattpath.Benchmarks;

/// <summary>HiGHS, from npm, as a process of its own that is given a model as a file.</summary>
internal sealed class Highs : IDisposable
{
    private static readonly string Folder = Path.Combine(Repository.Root, "tests", "Wattpath.Benchmarks", "highs");

    private readonly TempFolder scratch = new();

    public Highs(Solver model)
    {
        if (!Directory.Exists(Path.Combine(Folder, "node_modules")))
            Run("npm", "ci", "--ignore-scripts", "--no-audit", "--no-fund");
        File.WriteAllText(scratch["model.lp"], model.ExportModelAsLpFormat(obfuscated: false));
    }

    /// <summary>The values of the best solution found, by name, and how long the process took. They are empty if it found none.</summary>
    public (Dictionary<string, double> Values, double Seconds) Solve(int seconds)
    {
        var clock = Stopwatch.StartNew();
        var output = Run("node", "solve.js", scratch["model.lp"], Invariant($"{seconds}"));
        return (JsonSerializer.Deserialize<Dictionary<string, double>>(output)!, clock.Elapsed.TotalSeconds);
    }

    public void Dispose() => scratch.Dispose();

    private static string Run(string program, params string[] arguments)
    {
        var start = new ProcessStartInfo(program, arguments) { WorkingDirectory = Folder, RedirectStandardOutput = true };
        using var process = Process.Start(start)!;
        var output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        return process.ExitCode == 0 ? output : throw new InvalidOperationException($"{program} failed: {output}");
    }
}
