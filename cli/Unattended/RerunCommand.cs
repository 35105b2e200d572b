using System.CommandLine;
using Wattpath.Cli.Remote;
using Wattpath.Pipeline.Status;

namespace Wattpath.Cli;

internal static class RerunCommand
{
    public static Command Create()
    {
        var (fleet, wait, timeout) = (PipelineOptions.Fleet(), PipelineOptions.Wait(), PipelineOptions.Timeout());
        var date = PipelineOptions.RequiredDate();
        var command = new Command(
            "rerun",
            """
            Has the pipeline plan a day again from the inputs that it has, as after a failure.
            Example: wattpath rerun --fleet north --date 2026-06-30 --wait
            """)
        {
            fleet, date, wait, timeout,
        };
        command.SetAction((parsed, token) => PipelineConnection.RunAsync(async client =>
        {
            var day = DayKey.Live(parsed.GetRequiredValue(fleet), parsed.GetValue(date)!.Value);
            var request = await client.RerunAsync(day, token);
            Terminal.Note($"Asked for {day} to be planned again.");
            return parsed.GetValue(wait) ? await Waiting.ForPlanAsync(client, request, parsed.GetValue(timeout), token) : ExitCode.Done;
        }));
        return command;
    }
}
