using NodaTime;
using Wattpath.Files.Histories;

namespace Wattpath.Benchmarks;

/// <summary>
/// What each policy saves on a reference history, as the referee prices it, and how time grows with the history's length.
/// </summary>
internal static class BacktestBenchmark
{
    private static readonly (string Policy, string Caution)[] Settings =
        [("none", "1"), ("alone", "1"), ("wattpath", "1"), ("wattpath", "0"), ("wattpath", "3"), ("foresight", "1")];

    public static void Run(string name)
    {
        var history = Repository.Reference($"cases/{name}");
        using var results = new TempFolder();
        ToolRun Play(params string[] options)
        {
            var run = ToolRun.Of(["backtest", history, "--out", results.Path, .. options]);
            return run.ExitCode == 0 ? run : throw new InvalidOperationException(run.Errors);
        }

        Markdown.Header("Policy", "Saving", "Late", "Mean wait", "Time", "Peak memory");
        var whole = 0.0;
        foreach (var (policy, caution) in Settings)
        {
            var run = Play("--policy", policy, "--caution", caution);
            var (own, none) = (Referee.Price(history, results.Path, policy), Referee.Price(history, results.Path, "none"));
            whole = (policy, caution) == ("wattpath", "1") ? run.Seconds : whole;
            Markdown.Row(
                caution == "1" ? policy : $"{policy}, caution {caution}", Invariant($"{100 * Referee.Saving(own, none):0.0}%"),
                Invariant($"{(double)own["late"]!:N0}"), Invariant($"{(double)own["meanWaitHours"]!:0.0} h"),
                Invariant($"{run.Seconds:0} s"), Invariant($"{run.PeakBytes >> 20} MB"));
        }

        var day = HistoryReader.Read(history).History.Forecast;
        var middle = day.Horizon.Date.PlusDays((int)((day.Tasks[^1].Arrival - day.Horizon.Start) / Duration.FromDays(2)));
        var half = Play("--policy", "wattpath", "--until", Invariant($"{middle:uuuu-MM-dd}")).Seconds;
        Console.WriteLine(Invariant($"\nThe whole history takes {whole / half:0.0} times as long as its first half."));
    }
}
