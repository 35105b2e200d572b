using NodaTime;

namespace Wattpath.Slurm.Fleets;

/// <summary>
/// What a round asks of a pipeline, to which this library has no reference. A call may fail with an <see cref="IOException"/>.
/// </summary>
/// <param name="Name">The fleet's.</param>
/// <param name="InputsAsync">The files that a day has, of those whose names pass a test.</param>
/// <param name="PlanAsync">Replaces those, if it is given any, and returns the revision that is then published, with its files.</param>
internal sealed record FleetExchange(
    string Name,
    Func<LocalDate, Func<string, bool>, CancellationToken, Task<FileSet>> InputsAsync,
    Func<LocalDate, FileSet?, CancellationToken, Task<PublishedPlan>> PlanAsync);

internal sealed record PublishedPlan(int Revision, FileSet Files);
