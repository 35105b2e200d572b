using Wattpath.Core.Model;
using Wattpath.Core.Supply;

namespace Wattpath.Core.Planning;

/// <summary>What every stage of one solve is given.</summary>
/// <param name="Day">What to plan.</param>
/// <param name="Options">How.</param>
/// <param name="Supply">What its load costs.</param>
/// <param name="Budget">How long is left.</param>
/// <param name="SpareBytes">The memory that stages which a plan can do without may take.</param>
internal sealed record PlanningContext(Day Day, PlanOptions Options, DaySupply Supply, Budget Budget, long SpareBytes)
{
    public StageGuard Guard { get; } = new(Options);

    public ParallelOptions Threads { get; } = new() { MaxDegreeOfParallelism = Options.Threads };

    /// <summary>For work before there is a plan, which a cancellation may abandon.</summary>
    public ParallelOptions StoppableThreads => new() { MaxDegreeOfParallelism = Options.Threads, CancellationToken = Budget.Cancellation };
}
