using System.CommandLine;
using Wattpath.Cli.Remote;
using Wattpath.Files;
using Wattpath.Pipeline.Status;

namespace Wattpath.Cli;

internal static class PullCommand
{
    public static Command Create()
    {
        var (fleet, date) = (PipelineOptions.Fleet(), PipelineOptions.RequiredDate());
        var output = new Option<string>("--out") { Description = "The plan folder to write.", HelpName = "DIR", Required = true };
        var command = new Command(
            "pull",
            """
            Fetches a day's current plan folder from the pipeline.
            Example: wattpath pull --fleet north --date 2026-06-30 --out plan
            """)
        {
            fleet, date, output,
        };
        command.SetAction(
            (parsed, token) =>
                PipelineConnection.RunAsync(async client =>
                {
                    var (day, folder) = (
                        DayKey.Live(parsed.GetRequiredValue(fleet), parsed.GetValue(date)!.Value),
                        parsed.GetRequiredValue(output));
                    PlanFolder.EnsureReplaceable(folder);
                    var status = await client.StatusAsync(day, token);
                    var standing = $"{Word(status.State)}: {status.Reason}";
                    var latest = await client.LatestAsync(day, token) ?? throw new IOException($"{day} has no plan. It is {standing}.");

                    var files = await client.PullAsync(day, latest.Revision, token);
                    var (_, summary) = PlanFolder.ReadSummary(files);
                    PlanFolder.Write(files, folder);
                    if (status.State != DayState.Published)
                        Terminal.Warning($"this plan may not be for the newest inputs, since the day is {standing}");
                    Terminal.Line(Invariant($"Revision {latest.Revision} of {day} is in {folder}: {Waiting.Describe(summary)}."));
                    return ExitCode.Done;
                }));
        return command;
    }
}
