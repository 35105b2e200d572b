using Wattpath.Core.Model;
using Wattpath.Core.Planning;

namespace Wattpath.Cli;

/// <summary>Shows how a solve stands on standard error: one live line on a terminal, and a plain line now and then in a log.</summary>
internal sealed class ProgressLine(string label, TextWriter writer, bool isLive) : IProgress<PlanProgress>, IDisposable
{
    private double nextSeconds = isLive ? 0.3 : 2;
    private int shownLength;

    public static Plan Plan(string label, Day day, PlanOptions options, CancellationToken cancellation)
    {
        using var line = On(label);
        return Planner.Plan(day, options with { Progress = line }, cancellation);
    }

    public static ProgressLine On(string label) =>
        new(label, Console.Error, !Console.IsErrorRedirected && Environment.GetEnvironmentVariable("TERM") != "dumb");

    public void Report(PlanProgress value) => Show(value.Elapsed, () =>
    {
        var gap = value.Gap is { } share ? Amounts.Percent(share) : "not yet known";
        return $"best {Amounts.Figure(value.Objective)}   gap {gap}"
            + (value.Rejected > 0 ? Invariant($"   {value.Rejected:N0} rejected") : "");
    });

    /// <summary>Shows how things stand, if it is time to.</summary>
    public void Show(TimeSpan elapsed, Func<string> state)
    {
        var seconds = elapsed.TotalSeconds;
        if (seconds < nextSeconds)
        {
            // Another solve may have begun on the same line.
            nextSeconds = Math.Min(nextSeconds, Next(seconds));
            return;
        }
        nextSeconds = Next(seconds);
        var text = Invariant($"{label} {seconds,5:0.0} s   {state()}");
        writer.Write(isLive ? $"\r{text.PadRight(shownLength)}" : text + Environment.NewLine);
        shownLength = text.Length;
    }

    public void Dispose()
    {
        if (isLive && shownLength > 0)
            writer.Write($"\r{new string(' ', shownLength)}\r");
    }

    private double Next(double seconds) => seconds + (isLive ? 0.1 : Math.Max(2, seconds / 2));
}
