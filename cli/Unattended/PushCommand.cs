using System.CommandLine;
using Wattpath.Cli.Remote;
using Wattpath.Files.Days;
using Wattpath.Pipeline.Client;
using Wattpath.Pipeline.Status;

namespace Wattpath.Cli;

internal static class PushCommand
{
    public static Command Create()
    {
        var folder = new Argument<string>("DAY") { Description = "The day folder. What it lacks is taken from the fleet's own files." };
        var (fleet, wait, timeout) = (PipelineOptions.Fleet(), PipelineOptions.Wait(), PipelineOptions.Timeout());
        var date = Inputs.Date("The day to plan. By default, the one that `plan` would take.");
        var command = new Command(
            "push",
            """
            Uploads a day to the pipeline that WATTPATH_STORAGE names, in place of the inputs that the day had.
            Example: wattpath push samples/six-bus --fleet north --wait
            """)
        {
            folder, fleet, date, wait, timeout,
        };
        command.SetAction((parsed, token) => PipelineConnection.RunAsync(async client =>
        {
            var (name, path) = (DayKey.Checked(parsed.GetRequiredValue(fleet)), parsed.GetRequiredValue(folder));
            var upload = new Upload(path, await client.FleetSystemAsync(name, token));
            foreach (var warning in DayFiles.NearMisses(path))
                Terminal.Warning(warning.ToString());

            var day = DayKey.Live(name, parsed.GetValue(date) ?? upload.Date());
            var request = await client.PushAsync(day, upload.Files, token);
            Terminal.Note($"Pushed to {day.Inputs}");
            return parsed.GetValue(wait) ? await Waiting.ForPlanAsync(client, request, parsed.GetValue(timeout), token) : ExitCode.Done;
        }));
        return command;
    }
}
