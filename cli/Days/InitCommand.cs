using System.CommandLine;
using NodaTime;
using NodaTime.Extensions;
using Wattpath.Cli.Starter;
using Wattpath.Core.Model;
using Wattpath.Files;
using Wattpath.Files.Text;

namespace Wattpath.Cli;

internal static class InitCommand
{
    public static Command Create()
    {
        var folder = new Argument<string>("DIR") { Description = "A new or empty folder for the day." };
        var date = Inputs.Date("The day. If you have a price download, give its date. [default: tomorrow]");
        var zoneName = new Option<string>("--time-zone")
        {
            Description = "The IANA zone in which the day starts and ends.",
            HelpName = "ZONE",
            DefaultValueFactory = _ => "Europe/Berlin",
        };
        var clusters = new Option<bool>("--clusters") { Description = "Start with GPU clusters, which run jobs side by side." };
        var history = new Option<bool>("--history") { Description = "Start a folder for a cluster's log and prices, to back-test." };
        var command = new Command(
            "init",
            """
            Starts a small day that plans at once, with a note on how to make it yours.
            Example: wattpath init my-day --date 2026-06-15 --time-zone Europe/Paris
            """)
        {
            folder, clusters, history, date, zoneName,
        };

        command.SetAction(parsed =>
        {
            var (target, name) = (parsed.GetRequiredValue(folder), parsed.GetRequiredValue(zoneName));
            Inputs.RequireEmpty(target);
            var zone = Zones.Find(name) ?? throw new InvalidInputException($"--time-zone: {Zones.Fault(name)}");
            if (parsed.GetValue(history))
                return StarterHistory.Write(target, zone);
            var on = parsed.GetValue(date) ?? SystemClock.Instance.InZone(zone).GetCurrentDate().PlusDays(1);
            var day = parsed.GetValue(clusters)
                ? StarterClusters.Make(new(on, zone, StarterClusters.PeriodMinutes))
                : StarterDay.Make(new(on, zone));
            DayFolder.Write(day, target);
            var note = Path.Join(target, "README.md");
            File.WriteAllText(note, StarterDay.Note(day));

            Terminal.Line(Invariant($"Wrote {day.Tasks.Count} tasks for {Iso(day.Horizon.Date)} ({zone.Id}) to {target}."));
            Terminal.Line($"  Plan it:                      wattpath plan {target}");
            Terminal.Line($"  See what coordination gains:  wattpath compare {target}");
            Terminal.Line($"  Make it yours:                read {note}");
            return ExitCode.Done;
        });
        return command;
    }
}
