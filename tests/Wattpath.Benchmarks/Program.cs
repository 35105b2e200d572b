using Wattpath.Benchmarks;

var benchmarks = new OrderedDictionary<string, Action>
{
    ["geant-118"] = () => PlanBenchmark.Reference("geant-118", 10),
    ["congested-118"] = () => PlanBenchmark.Reference("congested-118", 30),
    ["europe-trace"] = () => PlanBenchmark.Reference("europe-trace", 10),
    ["fleet"] = () => PlanBenchmark.Reference("fleet", 60),
    ["ten-fleets"] = PlanBenchmark.TenFleets,
    ["large-grid"] = PlanBenchmark.LargeGrid,
    ["generated"] = PlanBenchmark.Generated,
    ["small-clusters"] = () => PlanBenchmark.Small("small-clusters"),
    ["gpu-day"] = () => PlanBenchmark.Reference("gpu-day", 10),
    ["gpu-fleet"] = () => PlanBenchmark.Reference("gpu-fleet", 60),
    ["gaia-week"] = () => PlanBenchmark.Reference("gaia-week", 10),
    ["gaia-week-49"] = () => PlanBenchmark.Reference("gaia-week-49", 10),
    ["million"] = PlanBenchmark.Million,
    ["generated-clusters"] = PlanBenchmark.GeneratedClusters,
    ["small-sites"] = () => PlanBenchmark.Small("small-sites"),
    ["campus"] = () => PlanBenchmark.Reference("campus", 10),
    ["geant-sites"] = () => PlanBenchmark.WithSites("geant-118", 10),
    ["fleet-sites"] = () => PlanBenchmark.WithSites("fleet", 60),
    ["venus-quarter"] = () => BacktestBenchmark.Run("venus-quarter"),
    ["kth-year"] = () => BacktestBenchmark.Run("kth-year"),
    ["steering"] = () => SteeringBenchmark.RunAsync().GetAwaiter().GetResult(),
    ["baseline"] = BaselineBenchmark.Queues,
    ["cluster-baseline"] = BaselineBenchmark.Clusters,
    ["speed-up"] = SpeedUpBenchmark.Run,
    ["revision"] = RevisionBenchmark.Savings,
    ["fleet-revision"] = RevisionBenchmark.Fleet,
    ["pipeline"] = () => PipelineBenchmark.RunAsync().GetAwaiter().GetResult(),
    ["reading"] = ReadingBenchmark.Run,
};

if (args.Except(benchmarks.Keys).Any())
{
    Console.Error.WriteLine($"Name any of these benchmarks, or none to run them all: {string.Join(", ", benchmarks.Keys)}.");
    return 2;
}
foreach (var name in args.Length > 0 ? args : [.. benchmarks.Keys])
{
    Console.WriteLine($"\n## {name}");
    try
    {
        benchmarks[name]();
    }
    catch (Xunit.Sdk.SkipException missing)
    {
        Console.WriteLine($"Skipped. {missing.Message.Split('$')[^1]}");
    }
}
return 0;
