using System.Diagnostics;
using Wattpath.Core.Synthetic;
using Wattpath.Files;

namespace Wattpath.Benchmarks;

/// <summary>How reading grows with a day's size, and what it costs to refuse a day that is past a limit.</summary>
internal static class ReadingBenchmark
{
    private const string TaskHeader = "id,source,arrival,deadline,data_gb,work\n";
    private const int Runs = 5;

    public static void Run()
    {
        Markdown.Header("Tasks", "Seconds", "µs a task", "Against only splitting the cells", "Memory held");
        foreach (var tasks in new[] { 20_000, 200_000 })
            MeasureReading(tasks);

        Markdown.Header("Past the limit on", "Seconds to refuse", "Peak memory");
        foreach (var (limit, files) in Excesses())
            MeasureRefusal(limit, files);
    }

    private static void MeasureReading(int tasks)
    {
        using var folder = new TempFolder();
        DayFolder.Write(SyntheticDay.Make(new() { Tasks = tasks, Nodes = 30 }), folder.Path);
        var baseline = Fastest(() => File.ReadLines(folder["tasks.csv"]).Select(line => line.Split(',')).ToList());
        var seconds = Fastest(() => DayFolder.Read(folder.Path));

        var before = GC.GetTotalMemory(forceFullCollection: true);
        var day = DayFolder.Read(folder.Path);
        var held = GC.GetTotalMemory(forceFullCollection: true) - before;
        GC.KeepAlive(day);
        Markdown.Row(
            Invariant($"{tasks:N0}"), Invariant($"{seconds:0.00}"), Invariant($"{seconds * 1e6 / tasks:0.0}"),
            Invariant($"{seconds / baseline:0.0}×"), Invariant($"{held >> 20} MB"));
    }

    private static double Fastest(Func<object> work) => Enumerable.Range(0, Runs).Min(_ =>
    {
        var clock = Stopwatch.StartNew();
        work();
        return clock.Elapsed.TotalSeconds;
    });

    /// <summary>For each limit, the files that take a small day past it.</summary>
    private static IEnumerable<(string Limit, (string Name, string Text)[] Files)> Excesses()
    {
        var nodes = Enumerable.Range(0, Limits.Nodes).Select(node => $",n{node}");
        var values = Repeat(Limits.Nodes, _ => ",1.5");
        var withGrid = System(1, """ "grid": { "file": "grid.m" }, """);
        yield return ("a file's size", [("prices.csv", new(' ', Limits.FileBytes + 1))]);
        yield return ("tasks", [("tasks.csv", Tasks(Limits.Tasks + 1))]);
        yield return ("rows", [("prices.csv", "time,n0\n" + Repeat(Limits.Rows + 1, row => $"{1_700_000_000 + row},1\n"))]);
        yield return (
            "cells",
            [("prices.csv", $"time{string.Concat(nodes)}\n" + Repeat(10_000, row => $"{1_700_000_000 + row}{values}\n"))]);
        yield return ("a row's length", [("tasks.csv", TaskHeader + new string(',', 60 << 20))]);
        yield return ("JSON values", [("tasks.json", $"[{Repeat(30 << 20, _ => "0,")}]")]);
        yield return ("nesting", [("tasks.json", new('[', 60 << 20))]);
        yield return ("XML tags", [("feeds/prices/n0.xml", $"<a>{Repeat(15 << 20, _ => "<b/>")}</a>")]);
        yield return ("a grid's rows", [("system.json", withGrid), ("grid.m", $"bus = [{Repeat(30 << 20, _ => "1;")}];")]);
        yield return ("nodes", [("system.json", System(500_000))]);
        yield return ("periods", [("system.json", System(Limits.Nodes, """ "periodMinutes": 1, "lookAheadHours": 744, """))]);
        yield return ("candidates", [("tasks.csv", Tasks(500_000))]);
    }

    /// <summary>Runs the tool as a process, so that the figures are what a user would see.</summary>
    private static void MeasureRefusal(string limit, (string Name, string Text)[] files)
    {
        using var folder = new TempFolder();
        foreach (var (name, text) in files.Prepend(("system.json", System(Limits.Nodes, """ "periodMinutes": 15, """))).Prepend(
            ("tasks.csv", Tasks(1))))
        {
            Directory.CreateDirectory(Path.GetDirectoryName(folder[name])!);
            File.WriteAllText(folder[name], text);
        }

        var run = ToolRun.Of("plan", folder.Path);
        if (!run.Errors.Contains("limit", StringComparison.Ordinal))
            throw new InvalidOperationException($"The limit on {limit} did not refuse the day: {run.Errors}");
        Markdown.Row(limit, Invariant($"{run.Seconds:0.0}"), Invariant($"{run.PeakBytes >> 20} MB"));
    }

    private static string System(int nodes, string settings = "") =>
        $$"""{ {{settings}} "latencyCostPerHour": 1, "nodes": [{{Repeat(nodes, Node)}}] }""";

    private static string Node(int number) => $$"""{ "id": "n{{number}}", "workPerHour": 1, "peakPowerMw": 1 },""";

    private static string Tasks(int count) =>
        TaskHeader + Repeat(count, task => $"t{task},n0,2026-07-15T06:00:00+00:00,2026-07-15T18:00:00+00:00,1.5,10\n");

    private static string Repeat(int count, Func<int, string> piece) => string.Concat(Enumerable.Range(0, count).Select(piece));
}
