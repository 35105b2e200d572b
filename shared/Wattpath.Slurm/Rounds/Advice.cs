using Wattpath.Slurm.Records;

namespace Wattpath.Slurm.Rounds;

/// <summary>What the planning of a round came to, whoever did it.</summary>
internal sealed record Advice
{
    public IReadOnlyDictionary<string, Intent> Intents { get; init; } = new Dictionary<string, Intent>();

    /// <summary>Why there is no plan, if there is none.</summary>
    public string? Paused { get; init; }

    /// <summary>The same, where it should fail the round.</summary>
    public Exception? Fault { get; init; }

    public int? Revision { get; init; }

    /// <summary>Makes the plan folder, which can wait until Slurm has been told.</summary>
    public Func<IReadOnlyDictionary<string, ReadOnlyMemory<byte>>>? PlanFiles { get; init; }
}
