using NodaTime;
using Wattpath.Files.Days;

namespace Wattpath.Cli.Starter;

/// <summary>
/// The folder that <c>init --history</c> writes: one cluster to describe, and no made-up series that could pass for the user's.
/// </summary>
internal static class StarterHistory
{
    public static int Write(string folder, DateTimeZone zone)
    {
        var system = Path.Join(folder, DayFiles.System);
        DayWriter.Replace(system, $$"""
            {
              "formatVersion": 1,
              "timeZone": "{{zone.Id}}",
              "periodMinutes": 15,
              "currency": "EUR",
              "latencyCostPerHour": 0.01,
              "nodes": [
                { "id": "cluster", "slots": 64, "peakPowerMw": 0.045, "idlePowerMw": 0.007, "pue": 1.3 }
              ]
            }

            """);
        DayWriter.Replace(Path.Join(folder, DayFiles.Tasks), "id,arrival,deadline,slots,hours,actual_hours\n");
        Terminal.Line($"Wrote {system}, for a cluster of 64 GPUs. Give it your own slots, and its power when full and when idle. Then:");
        Terminal.Line($"  wattpath import tasks LOG --size gpus --into {folder}");
        Terminal.Line($"  wattpath import prices DOWNLOAD --node cluster --into {folder}");
        Terminal.Line($"  wattpath backtest {folder}");
        return ExitCode.Done;
    }
}
