using Wattpath.Core.Planning.Proving;

namespace Wattpath.Core.Planning.Clusters.Exact;

/// <summary>Proves a small day of clusters, as a choice among its jobs' starts.</summary>
internal sealed class ClusterProver(ClusterInstance instance, Scorer scorer, Budget budget, double baseCost)
    : Prover<(int Job, Start Start)>(instance.Day, scorer, budget, baseCost)
{
    /// <summary>Beyond these, the time does more good in the search.</summary>
    public const int MostJobs = 100, MostPeriods = 300_000;

    private readonly Lazy<ClusterSchedule> empty = new(() => new(instance));

    /// <summary>Rules out starts that no best plan has.</summary>
    public Func<int, Start, bool> IsPromising { get; set; } = (_, _) => true;

    public static IEnumerable<(int Job, Start Start)> AllStarts(ClusterInstance instance) =>
        Enumerable.Range(0, instance.Jobs.Length).SelectMany(instance.StartsOf, (job, start) => (job, start));

    protected override List<(int Job, Start Start)>? Columns(double changeCost, double until)
    {
        if (instance.Jobs.Length > MostJobs)
            return null;
        var (columns, periods) = (new List<(int, Start)>(), 0L);
        foreach (var column in AllStarts(instance).Where(column => IsPromising(column.Job, column.Start)))
        {
            columns.Add(column);
            if ((periods += PeriodsOf(column)) > MostPeriods)
                return null;
        }
        return columns;
    }

    protected override int PeriodsOf((int Job, Start Start) column) => 2 + instance.Windows[column.Start.Window].Periods;

    protected override ColumnProgram Program(List<(int Job, Start Start)> columns, Question question, bool isInteger) =>
        new StartProgram(empty.Value, Supply, columns, question, isInteger);
}
