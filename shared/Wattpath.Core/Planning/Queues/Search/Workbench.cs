using Wattpath.Core.Numerics;
using Wattpath.Core.Supply;

namespace Wattpath.Core.Planning.Queues.Search;

/// <summary>What the parts of the search share: the schedule being worked on, its scorer, and their random numbers.</summary>
internal sealed class Workbench
{
    private SplitMix random;

    public Workbench(Instance instance, DaySupply supply, Budget budget, ParallelOptions threads, int seed)
    {
        (Instance, Budget, Threads, random) = (instance, budget, threads, new((ulong)seed));
        (Schedule, Shortlists) = (new(instance), new(instance.Jobs.Length));
        Scorer = new(instance.Day, Schedule, supply, budget);
    }

    public Instance Instance { get; }

    public Budget Budget { get; }

    public ParallelOptions Threads { get; }

    public ref SplitMix Random => ref random;

    public Schedule Schedule { get; }

    public Scorer Scorer { get; }

    public Shortlists Shortlists { get; }

    /// <summary>The objective, with the cost of changes.</summary>
    public Goal Goal => new(1, Instance.Day.LatencyCostPerHour, Scorer.ChangeCost);

    public void Prepare(Mover mover, Goal goal, int sharers = 1) => mover.Reset(goal, Scorer.Supply, sharers);
}
