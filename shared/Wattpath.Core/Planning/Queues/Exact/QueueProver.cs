using Wattpath.Core.Planning.Proving;

namespace Wattpath.Core.Planning.Queues.Exact;

/// <summary>Proves a small day of queues, as a choice among its busy runs.</summary>
internal sealed class QueueProver(Instance instance, Scorer scorer, Budget budget, double baseCost)
    : Prover<BusyRun>(instance.Day, scorer, budget, baseCost)
{
    private readonly Lazy<Schedule> empty = new(() => new(instance));

    protected override List<BusyRun>? Columns(double changeCost, double until) =>
        instance.Jobs.Length > BusyRuns.MostJobs
            ? null
            : BusyRuns.Find(empty.Value, new(1, instance.Day.LatencyCostPerHour, changeCost), Budget, until);

    protected override int PeriodsOf(BusyRun column) => column.Periods.Count();

    protected override ColumnProgram Program(List<BusyRun> columns, Question question, bool isInteger) =>
        new RunProgram(empty.Value, Supply, columns, question, isInteger);
}
