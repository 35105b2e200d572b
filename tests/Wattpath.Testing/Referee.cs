using System.Diagnostics;
using System.Text.Json.Nodes;

namespace Wattpath.Testing;

/// <summary>The independent checker that comes with the reference data. It needs Python 3.11.</summary>
public static class Referee
{
    /// <summary>What it objects to, or null if it accepts the plan.</summary>
    public static string? Objection(string day, string plan, params string[] options) =>
        Ask("referee", [day, plan, .. options]) is (false, var verdict) ? verdict : null;

    /// <summary>Its own totals for a policy's runs in a back-test's folder.</summary>
    /// <exception cref="InvalidOperationException">It does not accept them.</exception>
    public static JsonNode Price(string history, string results, string policy)
    {
        var summary = JsonNode.Parse(File.ReadAllText(Path.Combine(results, "backtest.json")))!;
        var (isValid, verdict) = Ask(
            "backtest", [history, Path.Combine(results, policy, "runs.csv"), $"{summary["from"]}", $"{summary["billedUntil"]}"]);
        return isValid ? JsonNode.Parse(verdict)! : throw new InvalidOperationException(verdict);
    }

    /// <summary>saving = 1 − (supplyCost − idleCost) / (the same under none), from two of its totals.</summary>
    public static double Saving(JsonNode own, JsonNode none)
    {
        static double Added(JsonNode totals) => (double)totals["supplyCost"]! - (double)totals["idleCost"]!;
        return 1 - Added(own) / Added(none);
    }

    private static (bool IsValid, string Verdict) Ask(string program, string[] arguments)
    {
        var start = new ProcessStartInfo("python3", [Repository.Reference($"referee/{program}"), .. arguments])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        using var process = Process.Start(start)!;
        var errors = process.StandardError.ReadToEndAsync();
        var verdict = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        return (process.ExitCode == 0, verdict + errors.Result);
    }
}
