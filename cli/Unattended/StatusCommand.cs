using System.CommandLine;
using System.Text.Json;
using Wattpath.Cli.Remote;
using Wattpath.Pipeline.Status;
using Wattpath.Pipeline.Storage;

namespace Wattpath.Cli;

internal static class StatusCommand
{
    private const int DaysShown = 31;

    public static Command Create()
    {
        var fleet = PipelineOptions.Fleet();
        var date = Inputs.Date($"The day. By default, the fleet's last {DaysShown}.");
        var json = Inputs.Json("the status, or without --date a list of them,");
        var command = new Command(
            "status",
            """
            Says where a fleet's days stand in the pipeline, and why.
            Example: wattpath status --fleet north --date 2026-06-30
            """)
        {
            fleet, date, json,
        };
        command.SetAction((parsed, token) => PipelineConnection.RunAsync(async client =>
        {
            var (name, chosen) = (parsed.GetRequiredValue(fleet), parsed.GetValue(date));
            var days = chosen is null ? (await client.DaysAsync(name, token)).TakeLast(DaysShown) : [DayKey.Live(name, chosen.Value)];
            var statuses = await Store.EachAsync(days, day => client.StatusAsync(day, token));
            if (parsed.GetValue(json))
                Console.Out.WriteLine(JsonSerializer.Serialize<object>(chosen is null ? statuses : statuses[0], StoredDocument.Json));
            else if (statuses.Count == 0)
                Terminal.Note($"The pipeline has seen no day of the fleet {name}.");
            else
                statuses.ForEach(status => Show(status, withWarnings: chosen is not null));
            return ExitCode.Done;
        }));
        return command;
    }

    private static void Show(DayStatus status, bool withWarnings)
    {
        var revision = status.Revision is { } number ? DayKey.RevisionName(number) : "-";
        Terminal.Line($"{status.Day}  {Word(status.State),-9}  {revision,-5}  {status.Reason}");
        foreach (var problem in status.Problems)
            Terminal.Line($"  problem: {problem}");
        foreach (var warning in withWarnings ? status.Warnings : [])
            Terminal.Line($"  warning: {warning}");
    }
}
