using Wattpath.Core.Model;
using Wattpath.Core.Planning;
using Wattpath.Core.Planning.Queues;
using Wattpath.Core.Planning.Queues.Search;

namespace Wattpath.Core.Tests;

/// <summary>A search with its first solution, so that one stage can be tested without the others.</summary>
internal sealed class Search : IDisposable
{
    public Search(Day day, int seed, double work = 0.2)
    {
        var options = new PlanOptions { WorkLimit = work, Threads = 1 };
        Context = new(day, options, new(day, new()), new(options, CancellationToken.None), long.MaxValue);
        var instance = new Instance(day, new(day, null, null, null), Flexibility.Both, null, Context.Threads);
        Bench = new(instance, Context.Supply, Context.Budget, Context.Threads, seed);
        Builder = new(Bench);
        Builder.Settle();
        Builder.Fill(Bench.Schedule.LeftOut, Bench.Goal);
        Builder.Settle();
    }

    public PlanningContext Context { get; }

    public Workbench Bench { get; }

    public Builder Builder { get; }

    public MarkovChain Chain(int seed)
    {
        var chain = new MarkovChain(Bench.Schedule, Bench.Shortlists, (ulong)seed);
        for (var node = 0; node < Bench.Instance.Nodes; node++)
            chain.Own(node);
        Bench.Prepare(chain.Mover, Bench.Goal);
        return chain;
    }

    public void Dispose() => Context.Supply.Dispose();
}
