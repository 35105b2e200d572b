using NodaTime;
using Wattpath.Core.Model;

namespace Wattpath.Files.Importers.Jobs;

/// <summary>A task on its way into a day, with its run if it has started and is not to be planned.</summary>
internal sealed record ImportedTask(ComputeTask Task, TaskRun? Run = null)
{
    /// <summary>In a history, how long it really ran.</summary>
    public double? ActualHours { get; init; }

    public ImportedTask Named(string id) => this with { Task = Task with { Id = id }, Run = Run is null ? null : Run with { Task = id } };

    public ImportedTask Later(Duration shift) => this with
    {
        Task = Task with { Arrival = Task.Arrival + shift, Deadline = Task.Deadline + shift },
        Run = Run is null ? null : Run with { Start = Run.Start + shift, Finish = Run.Finish + shift },
    };
}
