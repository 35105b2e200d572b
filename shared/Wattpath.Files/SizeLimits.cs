using Wattpath.Core.Model;
using Wattpath.Files.Text;

namespace Wattpath.Files;

/// <summary>Those of the <see cref="Limits"/> that are lower in the pipeline.</summary>
/// <param name="FileBytes">The size of one file.</param>
/// <param name="DayBytes">The size of a day's files together, unpacked.</param>
/// <param name="Tasks">The tasks of a day.</param>
/// <param name="TaskCells">The cells of a table that has a row for each task.</param>
/// <param name="ClusterCandidates">What <see cref="Limits.Candidates"/> is to queues.</param>
/// <param name="Name">What a refusal calls them.</param>
internal sealed record SizeLimits(int FileBytes, int DayBytes, int Tasks, int TaskCells, long ClusterCandidates, string Name)
{
    public static SizeLimits Local { get; } =
        new(Limits.FileBytes, Limits.DayBytes, Limits.Tasks, Limits.TaskCells, Limits.ClusterCandidates, "the limit");

    /// <summary>What fits the memory of the pipeline's instances.</summary>
    public static SizeLimits Pipeline { get; } = new(
        64 << 20, 128 << 20, 500_000, Limits.Values, Limits.Candidates, "the limit in the pipeline (`wattpath plan` takes more)");

    public long CandidatesFor(bool hasClusters) => hasClusters ? ClusterCandidates : Limits.Candidates;

    public void RequireFileSize(long bytes, string file)
    {
        if (bytes > FileBytes)
            throw new InvalidInputException(Invariant($"the file is larger than {FileBytes >> 20} MB, which is {Name}"), file);
    }

    public void RequireDaySize(long bytes, int files)
    {
        if (bytes > DayBytes)
        {
            throw new InvalidInputException(
                Invariant($"the day's files, unpacked, come to more than {DayBytes >> 20} MB, which is {Name}"));
        }
        Limits.Require(files, Limits.Files, "files in the day", new ProblemLog());
    }

    /// <summary>The rows of a table that has one for each task, after <paramref name="earlier"/> such rows in other tables.</summary>
    public IEnumerable<Row> TaskRows(Table table, int earlier = 0)
    {
        var count = 0L;
        foreach (var row in table.RowsOfAnyNumber())
        {
            Limits.Require(earlier + ++count, Tasks, "tasks", table.Log, row.Line, Name);
            Limits.Require(count * table.Columns.Count, TaskCells, "cells", table.Log, row.Line, Name);
            yield return row;
        }
    }
}
