using NodaTime;
using Wattpath.Core.Model;

namespace Wattpath.Files.Importers.Jobs;

/// <summary>A task on its way into a day, with its run if it has started and is not to be planned.</summary>
internal sealed record ImportedTask(ComputeTask Task, TaskRun? Run = null)
{
    public ImportedTask Named(string id) => new(Task with { Id = id }, Run is null ? null : Run with { Task = id });

    public ImportedTask Later(Duration shift) => new(
        Task with { Arrival = Task.Arrival + shift, Deadline = Task.Deadline + shift },
        Run is null ? null : Run with { Start = Run.Start + shift, Finish = Run.Finish + shift });
}
