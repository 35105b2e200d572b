using Wattpath.Core.Model;
using static Wattpath.Core.Model.Amounts;

namespace Wattpath.Cli;

/// <summary>Several plans' bills by part, on a day whose nodes pay more than a price for their energy.</summary>
internal static class BillTable
{
    public static void Print(IReadOnlyList<(string Name, Plan Plan)> plans)
    {
        (string Name, Func<PlanSummary, double> Of)[] parts =
        [
            ("Peak\ncharges", summary => summary.PeakCost),
            ("Battery\nwear", summary => summary.WearCost),
            ("Exports", summary => -summary.ExportEarnings),
        ];
        parts = Array.FindAll(parts, part => plans.Any(row => part.Of(row.Plan.Summary) != 0));
        if (parts.Length == 0)
            return;
        Tables.Print(
            [$"Bills\n{plans[0].Plan.Summary.Currency}", "Tariffs", .. parts.Select(part => part.Name)],
            plans.Select(string[] (row) =>
                [row.Name, Figure(row.Plan.Summary.TariffCost), .. parts.Select(part => Figure(part.Of(row.Plan.Summary)))]));
    }
}
