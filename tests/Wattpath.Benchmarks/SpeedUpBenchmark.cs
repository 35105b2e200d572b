using System.Diagnostics;
using System.Numerics;
using Wattpath.Core.Planning.Queues.Bounding;

namespace Wattpath.Benchmarks;

/// <summary>What a second thread and SIMD are each worth, on the same work.</summary>
internal static class SpeedUpBenchmark
{
    private const int Nodes = 32, Periods = 96, Span = 20, Jobs = 20_000;

    public static void Run()
    {
        Markdown.Header("Work", "Baseline", "Seconds", "With", "Seconds", "Speed-up");
        using var scratch = new TempFolder();
        foreach (var (name, work) in new[] { ("geant-118", 5), ("fleet", 15) })
        {
            var (one, _) = ToolRun.Plan(ReferenceCase.Named(name).Folder, scratch["plan"], $"--work-limit {work} --threads 1");
            var (two, _) = ToolRun.Plan(ReferenceCase.Named(name).Folder, scratch["plan"], $"--work-limit {work} --threads 2");
            if (one.Objective != two.Objective)
                throw new InvalidOperationException("The same work gave different plans.");
            Row(Invariant($"{name}, --work-limit {work}"), "1 thread", one.SolveSeconds, "2 threads", two.SolveSeconds);
        }

        var random = new Random(1);
        double[] Table() => [.. Enumerable.Range(0, Nodes * Periods).Select(_ => random.NextDouble())];
        var (fixedCost, perWork) = (Table(), Table());
        var (scalar, vector) = (Time(() => Scalar(fixedCost, perWork)), Time(() => Vectorised(fixedCost, perWork)));
        if (Math.Abs(scalar.Value - vector.Value) > 1e-4 * Math.Abs(scalar.Value))
            throw new InvalidOperationException("The scalar and the vector loops disagree.");
        Row("one pricing pass of a fleet's size", "scalar", scalar.Seconds, Invariant($"{Vector<double>.Count} lanes"), vector.Seconds);
    }

    private static void Row(string work, string baseline, double slow, string with, double fast) =>
        Markdown.Row(work, baseline, Invariant($"{slow:G3}"), with, Invariant($"{fast:G3}"), Invariant($"{slow / fast:0.0}×"));

    private static (double Seconds, double Value) Time(Func<double> work) => Enumerable.Range(0, 30).Min(_ =>
    {
        var clock = Stopwatch.StartNew();
        var value = work();
        return (clock.Elapsed.TotalSeconds, value);
    });

    private static (double Work, int First, double Softness) JobAt(int index) => (1 + index % 7 / 7.0, index % (Periods - Span), 0.02);

    private static double Vectorised(double[] fixedCost, double[] perWork)
    {
        var (window, lower, upper, sum) = (new Window(Nodes, Periods), new double[fixedCost.Length], new double[fixedCost.Length], 0.0);
        for (var job = 0; job < Jobs; job++)
        {
            var (work, first, softness) = JobAt(job);
            Array.Fill(window.FirstPeriod, first + 1);
            var least = window.Price(fixedCost, perWork, work, first, first + Span);
            var total = window.Weigh(least, softness);
            window.Spread(lower, 0.5 / total, upper, 0.5 / total);
            sum += least - softness * Math.Log(total);
        }
        return sum;
    }

    /// <summary>The same three loops, a cell at a time, skipping the same dear cells.</summary>
    private static double Scalar(double[] fixedCost, double[] perWork)
    {
        var (costs, lower, upper, firstPeriod) = (
            new double[fixedCost.Length],
            new double[fixedCost.Length],
            new double[fixedCost.Length],
            new int[Nodes]);
        var (live, sum) = (new int[fixedCost.Length], 0.0);
        for (var job = 0; job < Jobs; job++)
        {
            var (work, first, softness) = JobAt(job);
            Array.Fill(firstPeriod, first + 1);
            var (least, total, count) = (Window.Closed, 0.0, 0);
            for (var slot = first * Nodes; slot < (first + Span) * Nodes; slot++)
            {
                costs[slot] = slot / Nodes >= firstPeriod[slot % Nodes] ? fixedCost[slot] + work * perWork[slot] : Window.Closed;
                least = double.MinNative(least, costs[slot]);
            }
            for (var slot = first * Nodes; slot < (first + Span) * Nodes; slot++)
            {
                if (costs[slot] < least + Window.Reach * softness)
                    total += costs[live[count++] = slot] = Math.Exp((least - costs[slot]) / softness);
            }
            var scale = 0.5 / total;
            foreach (var slot in live.AsSpan(0, count))
                (lower[slot], upper[slot]) = (lower[slot] + costs[slot] * scale, upper[slot] + costs[slot] * scale);
            sum += least - softness * Math.Log(total);
        }
        return sum;
    }
}
