using System.CommandLine;
using Wattpath.Core.Model;
using Wattpath.Files;
using Wattpath.Files.Report;
using static Wattpath.Core.Model.Amounts;

namespace Wattpath.Cli;

internal static class CompareCommand
{
    private static readonly string[] Numerals = ["I", "II", "III", "IV"];
    private static readonly string[] Titles = ["I No coordination", "II Choosing when", "III Choosing where", "IV Choosing both"];
    private static readonly string[] RejectionHeaders = ["Rejected", "Per unit\nof work"];

    public static Command Create()
    {
        var (dayFolder, json) = (Inputs.Day(), Inputs.Json("each scenario's plan.json"));
        var date = Inputs.Date("The day to plan. [default: that of the median task]");
        var command = new Command(
            "compare",
            "Plans the paper's four scenarios, to show what choosing when and where is worth.\nExample: wattpath compare my-day --time-limit 5")
        {
            dayFolder, date, json,
        };
        var search = new SearchOptions(command);
        var page = new PageOption(command);

        command.SetAction((parsed, cancellation) => Task.Run(() =>
        {
            var day = Inputs.ReadDay(parsed.GetRequiredValue(dayFolder), parsed.GetValue(date));
            var plans = new OrderedDictionary<string, Plan>();
            foreach (var flex in Enum.GetValues<Flexibility>())
            {
                var name = Word(flex);
                plans[name] = ProgressLine.Plan($"planning {name}", day, search.Read(parsed) with { Flex = flex }, cancellation);

                // A scenario that was cut short would make the comparison unfair.
                cancellation.ThrowIfCancellationRequested();
            }
            if (parsed.GetValue(json))
                Console.Out.Write(PlanFolder.SummariesJson(plans));
            else
                Print(day, plans);
            Alternative[] scenarios = [.. Titles.Zip(plans.Values, (title, plan) => new Alternative(title, plan))];
            page.Write(parsed, parsed.GetRequiredValue(dayFolder), "What coordination gains", scenarios);
            return ExitCode.Done;
        }, CancellationToken.None));
        return command;
    }

    private static void Print(Day day, OrderedDictionary<string, Plan> plans)
    {
        static double WorkOf(Plan plan) => plan.Placements.Sum(placement => placement.Task.Work);
        var rows = plans.Select((plan, i) => (Name: $"{Numerals[i]} {plan.Key}", plan.Value.Summary, Work: WorkOf(plan.Value))).ToArray();
        var anyRejected = rows.Any(row => row.Summary.Rejected > 0);
        double?[] compared =
        [
            .. rows.Select(row =>
                !anyRejected ? row.Summary.SupplyCost
                : row.Work > 0 ? (row.Summary.SupplyCost - row.Summary.BaseCost) / row.Work
                : (double?)null),
        ];
        string Reduction(double? cost) =>
            (compared[0] - cost) / Math.Abs(compared[0] ?? 0) is { } share && double.IsFinite(share) ? Percent(share) : "-";

        Tables.Print(
            [
                "Scenario", "Renewable\nMWh", "Grid\nMWh", "Renewable\nuse", $"Supply cost\n{day.Currency}",
                .. anyRejected ? RejectionHeaders : [], "Reduction", $"Objective\n{day.Currency}",
            ],
            rows.Select(string[] (row, i) =>
            [
                row.Name, Figure(row.Summary.RenewableMwh), Figure(row.Summary.GridMwh),
                row.Summary.RenewableUtilisation is { } used ? Percent(used) : "-", Figure(row.Summary.SupplyCost),
                .. anyRejected ? new[] { Invariant($"{row.Summary.Rejected:N0}"), compared[i] is { } cost ? Figure(cost) : "-" } : [],
                Reduction(compared[i]), Figure(row.Summary.Objective),
            ]));
        Tables.Print(
            ["Mean hours", "Wait", "Transmission", "Sync", "Queueing", "Processing", "Total"],
            rows.Select(string[] (row) => row.Summary.MeanLatency is var (wait, transmission, sync, queueing, processing, total)
                ? [row.Name, .. new[] { wait, transmission, sync, queueing, processing, total }.Select(hours => Invariant($"{hours:0.00}"))]
                : [row.Name, .. Enumerable.Repeat("-", 6)]));
        BillTable.Print([.. rows.Zip(plans.Values, (row, plan) => (row.Name, plan))]);
        if (rows.All(row => row.Summary.Saving is not null))
        {
            Tables.Print(
                ["Saving on the\nsame tasks", $"Supply cost\n{day.Currency}", "Share", "Carbon\nt CO2"],
                rows.Select(string[] (row) => row.Summary.Saving is var (cost, share, tonnes, _)
                    ? [row.Name, Figure(cost), share is { } part ? Percent(part) : "-", tonnes is { } carbon ? Figure(carbon) : "-"]
                    : []));
        }
        if (anyRejected)
        {
            Terminal.Line(
                "Not every scenario holds every task, so the reduction is in the supply cost that each unit of work planned adds.");
        }
    }
}
