using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace Wattpath.Pipeline.Tests.Support;

/// <summary>Waits for what another process will do. The limit is only there to end a test that would hang.</summary>
internal static class Eventually
{
    private static readonly TimeSpan Limit = TimeSpan.FromMinutes(2);

    public static Task TrueAsync(Func<bool> condition, [CallerArgumentExpression(nameof(condition))] string text = "") =>
        TrueAsync(() => Task.FromResult(condition()), text);

    public static async Task TrueAsync(Func<Task<bool>> condition, [CallerArgumentExpression(nameof(condition))] string text = "")
    {
        for (var waiting = Stopwatch.StartNew(); !await condition(); await Task.Delay(50, TestContext.Current.CancellationToken))
            Assert.True(waiting.Elapsed < Limit, $"This never came true: {text}");
    }
}
