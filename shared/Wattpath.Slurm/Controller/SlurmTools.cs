using System.ComponentModel;
using System.Diagnostics;
using System.Security.Cryptography;
using System.Text;

namespace Wattpath.Slurm.Controller;

/// <summary>Slurm did not answer, or not in a way that can be trusted.</summary>
internal sealed class SlurmSilentException(string message) : IOException(message);

/// <summary>Runs Slurm's commands. No shell is involved, and no variable of the user's can change what they list.</summary>
/// <param name="environment">Variables to set, on top of this process's.</param>
internal sealed class SlurmTools(IReadOnlyDictionary<string, string>? environment = null)
{
    /// <summary>Slurm's clients give up by themselves after 10 to 60 s. This is for one that hangs.</summary>
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(2);

    private static readonly string[] Meddling = ["SQUEUE_", "SINFO_", "SCONTROL_", "SLURM_CLUSTERS"];

    /// <summary>Lists some fields with <c>squeue</c> or <c>sinfo</c>, a row for each record. Fields are all names or all codes.</summary>
    public async Task<List<Fields>> ListAsync(string program, string[] options, string[] fields, CancellationToken token)
    {
        // Names and comments may hold anything, line ends too, so each field ends with a text that no user can know.
        var end = $"@{RandomNumberGenerator.GetHexString(16)}@";
        string[] format = fields[0].StartsWith('%')
            ? ["--format", string.Concat(fields.Select(field => field + end))]
            : ["--Format", string.Join(',', fields.Select(field => $"{field}:{end}"))];
        var output = await ReadAsync(program, ["--noheader", "--all", .. options, .. format], token);
        var cells = output.Split(end);
        if ((cells.Length - 1) % fields.Length != 0 || cells[^1].Trim().Length > 0)
            throw new SlurmSilentException($"The output of {program} is cut short, or is not what was asked for.");
        var columns = fields.Index().ToDictionary(field => field.Item, field => field.Index);
        return [.. cells[..^1].Chunk(fields.Length).Select(row => new Fields(columns, row))];
    }

    /// <summary>The output of a command that only reads.</summary>
    public async Task<string> ReadAsync(string program, string[] arguments, CancellationToken token)
    {
        var (exitCode, output, errors) = await RunAsync(program, arguments, token);

        // A field that this version does not know is left empty, and the command still succeeds.
        return exitCode == 0 && !errors.Contains("format specification", StringComparison.Ordinal)
            ? output
            : throw new SlurmSilentException($"Slurm did not answer: {program} says {Quote(errors.Trim().Split('\n')[^1])}.");
    }

    public async Task<(int ExitCode, string Output, string Errors)> RunAsync(string program, string[] arguments, CancellationToken token)
    {
        using var process = Start(program, arguments);
        process.StandardInput.Close();
        var (output, errors) = (process.StandardOutput.ReadToEndAsync(token), process.StandardError.ReadToEndAsync(token));
        try
        {
            await Task.WhenAll(process.WaitForExitAsync(token), output, errors).WaitAsync(Patience, token);
            return (process.ExitCode, await output, await errors);
        }
        catch (TimeoutException)
        {
            throw new SlurmSilentException(Invariant($"Slurm did not answer: {program} was stopped after {Patience.TotalSeconds} s."));
        }
        finally
        {
            process.Kill(entireProcessTree: true);
        }
    }

    private Process Start(string program, string[] arguments)
    {
        var start = new ProcessStartInfo(program, arguments)
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            StandardOutputEncoding = Encoding.UTF8,
            StandardErrorEncoding = Encoding.UTF8,
        };
        foreach (var (name, value) in environment ?? new Dictionary<string, string>())
            start.Environment[name] = value;
        foreach (var name in start.Environment.Keys.Where(name => Meddling.Any(name.StartsWith)).ToList())
            start.Environment.Remove(name);
        (start.Environment["SLURM_TIME_FORMAT"], start.Environment["SLURM_BITSTR_LEN"]) = ("%s", "0");

        // Slurm turns seconds into local time and back, which is ambiguous in the hour that the clocks repeat.
        start.Environment["TZ"] = "UTC";
        try
        {
            return Process.Start(start)!;
        }
        catch (Win32Exception)
        {
            throw new SlurmSilentException($"{program} could not be started. Are Slurm's commands on the path?");
        }
    }
}
