using Google.OrTools.LinearSolver;
using Wattpath.Files;
using static Wattpath.Core.Model.Amounts;

namespace Wattpath.Benchmarks;

/// <summary>Wattpath's excess beside that of a general solver, after the same times. Each run is a whole process, and runs alone.</summary>
internal static class BaselineBenchmark
{
    private static readonly int[] Limits = [1, 10, 60, 300];

    public static void Queues()
    {
        var known = ReferenceCase.Named("geant-118");
        using var model = new PaperModel(DayFolder.Read(known.Folder).Day);
        Race(known, model.Program, model.ObjectiveOf);
    }

    public static void Clusters()
    {
        var known = ReferenceCase.Named("gpu-day");
        using var model = new ClusterModel(DayFolder.Read(known.Folder, known.Date).Day);
        Race(known, model.Program, model.ObjectiveOf);
    }

    /// <param name="known">The case.</param>
    /// <param name="program">Its mixed-integer program.</param>
    /// <param name="objectiveOf">The exact objective of the plan that a solution stands for, if that is valid.</param>
    private static void Race(ReferenceCase known, Solver program, Func<Dictionary<string, double>, double?> objectiveOf)
    {
        using var highs = new Highs(program);
        using var scratch = new TempFolder();
        Markdown.Header("Time limit", "HiGHS's excess", "Its process", "Wattpath's excess", "Its process", "Referee");
        foreach (var limit in Limits)
        {
            var (values, seconds) = highs.Solve(limit);
            var theirs = values.Count > 0 ? objectiveOf(values) : null;
            var (ours, run) = ToolRun.Plan(known.Folder, scratch["plan"], $"--time-limit {limit} --seed 1 --date {known.Date:uuuu-MM-dd}");
            Markdown.Row(
                Invariant($"{limit} s"),
                theirs is { } objective ? Percent(known.Excess(objective)) : values.Count > 0 ? "an invalid plan" : "no plan",
                Invariant($"{seconds:0.0} s"),
                ours.Rejected == 0 ? Percent(known.Excess(ours.Objective)) : Invariant($"{ours.Rejected} rejected"),
                Invariant($"{run.Seconds:0.0} s"),
                Referee.Objection(known.Folder, scratch["plan"]) ?? "accepts");
        }
    }
}
