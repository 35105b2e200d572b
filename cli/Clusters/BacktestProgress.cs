using Wattpath.Core.Steering.Backtesting;

namespace Wattpath.Cli;

/// <summary>Shows the share of the tasks that each policy has run. Policies report from their own threads.</summary>
internal sealed class BacktestProgress(ProgressLine line, TimeProvider clock) : IDisposable
{
    private readonly long start = clock.GetTimestamp();
    private readonly SortedDictionary<BacktestPolicy, double> shares = [];
    private readonly Lock turn = new();

    public void Report(BacktestPolicy policy, double share)
    {
        lock (turn)
        {
            shares[policy] = share;
            line.Show(clock.GetElapsedTime(start), () =>
                string.Join("   ", shares.Select(own => Invariant($"{Word(own.Key)} {100 * own.Value:0}%"))));
        }
    }

    public void Dispose() => line.Dispose();
}
