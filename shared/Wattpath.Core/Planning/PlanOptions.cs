using NodaTime;
using Wattpath.Core.Model;

namespace Wattpath.Core.Planning;

/// <summary>What to plan for, and when to stop.</summary>
public sealed record PlanOptions
{
    /// <summary>What the plan may choose. Both time and place, by default.</summary>
    public Flexibility Flex { get; init; } = Flexibility.Both;

    /// <summary>Covers the whole solve, with the bound and the final power flows. 10 s by default.</summary>
    public TimeSpan TimeLimit { get; init; } = TimeSpan.FromSeconds(10);

    /// <summary>
    /// Replaces <see cref="TimeLimit"/> by an amount of work, one unit being one to three seconds on two cores.
    /// The same seed then gives the same plan on any number of cores.
    /// </summary>
    public double? WorkLimit { get; init; }

    /// <summary>Stops as soon as this gap is proven, as a share: 0.01 is 1%.</summary>
    public double Gap { get; init; }

    /// <summary>Seeds the search.</summary>
    public int Seed { get; init; }

    /// <summary>The most threads to use. All cores, by default.</summary>
    public int Threads { get; init; } = Environment.ProcessorCount;

    /// <summary>The plan of the same day to revise. Needs <see cref="Now"/>.</summary>
    public Plan? Previous { get; init; }

    /// <summary>What <see cref="Previous"/> forwarded before this time is history, and nothing else is forwarded before it.</summary>
    public Instant? Now { get; init; }

    /// <summary>What moving a task must gain in a revision. By default, a share of what a task costs on average.</summary>
    public double? ChangeCost { get; init; }

    /// <summary>The plan of the day before, whose unfinished work this day takes over.</summary>
    public Plan? Carry { get; init; }

    /// <summary>Measures the time limit.</summary>
    public TimeProvider Clock { get; init; } = TimeProvider.System;

    /// <summary>Is told how the solve stands, many times a second and on its thread.</summary>
    public IProgress<PlanProgress>? Progress { get; init; }

    /// <summary>Whether a stage that fails ends the solve, where it would otherwise leave a warning. Tests set the variable.</summary>
    internal bool IsStrict { get; init; } = Environment.GetEnvironmentVariable("WATTPATH_STRICT") == "1";

    /// <summary>
    /// On clusters, starts that were chosen elsewhere. Each is kept if it has room, and the plan is only bounded, not searched.
    /// </summary>
    internal IReadOnlyList<TaskRun>? Given { get; init; }

    /// <summary>Is told the name of each stage as it begins.</summary>
    internal Action<string>? BeforeStage { get; init; }

    /// <summary>The heap that the solve may take. By default, all that the process may.</summary>
    internal long? MemoryBytes { get; init; }
}

/// <summary>How a solve stands. With a grid, the figures are the search's estimates.</summary>
/// <param name="Elapsed">Since the solve began.</param>
/// <param name="Objective">Of the best plan so far.</param>
/// <param name="Gap">Between that plan and the bound, once there is one.</param>
/// <param name="Rejected">How many tasks that plan leaves out.</param>
public readonly record struct PlanProgress(TimeSpan Elapsed, double Objective, double? Gap, int Rejected);
