using System.CommandLine;
using Wattpath.Core.Model;
using Wattpath.Core.Planning;
using Wattpath.Core.Planning.Checking;
using Wattpath.Files;

namespace Wattpath.Cli;

internal static class CheckCommand
{
    private const int MostFaults = 50;

    public static Command Create()
    {
        var dayFolder = Inputs.Day();
        var planFolder = new Argument<string?>("PLAN")
        {
            Description = "The plan folder. Without it, only the day is checked.",
            Arity = ArgumentArity.ZeroOrOne,
        };
        var date = Inputs.Date("The day to check. [default: the plan's, or that of the median task]");
        var previous = new Option<string>("--previous")
        {
            Description = "Also check that what this plan had forwarded is unchanged.",
            HelpName = "PLAN",
        };
        var now = new Option<string>("--now")
        {
            Description = "When the plan was revised. [default: as the plan states]",
            HelpName = "TIME",
        };
        var carry = new Option<string>("--carry")
        {
            Description = "Also check that the unfinished work of this plan, yesterday's, was taken over.",
            HelpName = "PLAN",
        };
        var command = new Command(
            "check",
            "Checks a day's files, and a plan against them from first principles.\nExample: wattpath check my-day my-day/plan")
        {
            dayFolder, planFolder, date, previous, now, carry,
        };
        command.Validators.Add(result =>
        {
            var hasPlan = result.GetResult(planFolder)?.Tokens.Count > 0;
            foreach (var option in new[] { previous, now, carry }.Where(option => !hasPlan && result.GetResult(option) is not null))
                result.AddError($"{option.Name} needs a PLAN to check.");
        });

        command.SetAction(parsed =>
        {
            var folder = parsed.GetValue(planFolder);
            var on = parsed.GetValue(date) ?? (folder is null ? null : PlanFolder.ReadDate(folder));
            var day = Inputs.ReadDay(parsed.GetRequiredValue(dayFolder), on);
            if (folder is null)
                return CheckDay(day);

            Plan? Read(Option<string> option) => parsed.GetValue(option) is { } other ? PlanFolder.Read(other, day) : null;
            var plan = PlanFolder.Read(folder, day);
            if (parsed.GetValue(now) is { } time)
                plan = plan with { Summary = plan.Summary with { Now = Inputs.ReadTime(time, day.Horizon) } };
            return Report(
                plan,
                [.. PlanFolder.ScheduleFaults(day, plan, folder), .. PlanChecker.Check(day, plan, Read(previous), Read(carry))]);
        });
        return command;
    }

    private static int CheckDay(Day day)
    {
        // Planning no tasks shows whether the grid can serve its background load.
        Planner.Plan(day with { Tasks = [], Runs = null });
        var (tasks, nodes) = (Count(day.Tasks.Count, "task"), Count(day.Nodes.Count, day.HasClusters ? "cluster" : "node"));
        var started = day.Runs is { } runs ? Invariant($" ({runs.Count:N0} started)") : "";
        var periods = Invariant($"{day.Horizon.Periods} periods of {day.Horizon.PeriodMinutes} min");
        Terminal.Line($"The day is valid: {Iso(day.Horizon.Date)}, {tasks}{started}, {nodes}, {periods}.");
        return ExitCode.Done;
    }

    private static int Report(Plan plan, string[] faults)
    {
        foreach (var fault in faults.Take(MostFaults))
            Terminal.Error(fault);
        var (tasks, cost) = (Count(plan.Summary.Planned, "task"), Amounts.Money(plan.Summary.Objective, plan.Summary.Currency));
        Terminal.Line(faults.Length == 0
            ? $"The plan is valid: {tasks} at a cost of {cost}."
            : $"The plan is not valid: {Count(faults.Length, "fault")}.");
        return faults.Length == 0 ? ExitCode.Done : ExitCode.Fault;
    }
}
