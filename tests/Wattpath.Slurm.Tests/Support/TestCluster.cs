using System.Diagnostics;
using System.Net;

namespace Wattpath.Slurm.Tests.Support;

/// <summary>
/// Real Slurm daemons on 127.0.0.1, with two hosts of 64 CPUs and 8 GPUs. The partitions p1 and p2 have one each, and the default,
/// all, has both. The benchmark uses it too.
/// </summary>
internal sealed class TestCluster : IAsyncDisposable
{
    private static readonly string Script = Path.Join(Repository.Root, "tests", "Wattpath.Slurm.Tests", "Support", "test-cluster");

    /// <summary>Below the ports that the system hands out, and apart for each process.</summary>
    private static int lastPort = 20_000 + Environment.ProcessId % 100 * 100;

    private readonly TempFolder folder = new();

    public string Conf => folder["slurm.conf"];

    /// <summary>Skips the test where Slurm is not installed, or could not be kept to the loopback address.</summary>
    public static async Task<TestCluster> StartAsync(string extraConf = "")
    {
        Assert.SkipUnless(
            ((string[])["slurmctld", "slurmd", "munged"]).All(daemon => File.Exists($"/usr/sbin/{daemon}")),
            "Slurm is not installed; .ci/run installs it.");
        var ownName = $" {Dns.GetHostName()} ";
        Assert.SkipUnless(
            File.ReadLines("/etc/hosts").Select(line => line.Replace('\t', ' ') + " ")
                .Any(line => line.StartsWith("127.0.0.1 ", StringComparison.Ordinal) && line.Contains(ownName, StringComparison.Ordinal)),
            "/etc/hosts does not map this machine's name to 127.0.0.1, to which Slurm must bind.");

        var cluster = new TestCluster();
        for (var tries = 1; ; tries++)
        {
            var port = FormattableString.Invariant($"{Interlocked.Add(ref lastPort, 3)}");
            try
            {
                await cluster.RunAsync(
                    "env", $"EXTRA_CONF=MessageTimeout=4\n{extraConf}", "bash", Script, "start", cluster.folder.Path, "test", port);
                return cluster;
            }
            catch (IOException taken) when (tries < 50 && taken.Message.Contains("is in use", StringComparison.Ordinal))
            {
            }
        }
    }

    /// <summary>The output of a command that must succeed. Slurm's print times as seconds since 1970.</summary>
    public async Task<string> RunAsync(string program, params string[] arguments)
    {
        using var process = Process.Start(new ProcessStartInfo(program, arguments)
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            Environment = { ["SLURM_CONF"] = Conf, ["SLURM_TIME_FORMAT"] = "%s", ["TZ"] = "UTC" },
        })!;
        var (output, errors) = (process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync());
        await process.WaitForExitAsync();
        return process.ExitCode == 0 ? (await output).Trim() : throw new IOException($"{program} failed: {await errors}");
    }

    public Task PauseAsync() => RunAsync("bash", Script, "pause", folder.Path);

    public Task ResumeAsync() => RunAsync("bash", Script, "resume", folder.Path);

    public async ValueTask DisposeAsync()
    {
        await RunAsync("bash", Script, "stop", folder.Path);
        folder.Dispose();
    }
}
