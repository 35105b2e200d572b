using Wattpath.Core.Model;

namespace Wattpath.Core.Supply.Sites;

/// <summary>A day's sites: their limits, their exact programs, and the guides that stand in for those.</summary>
internal sealed class SiteSupply
{
    /// <summary>What one step of a guide takes for each cell, and the time that the first steps may take.</summary>
    private const double GuideSecondsPerCell = 5e-7, FirstStepsSeconds = 0.02;

    private readonly Horizon horizon;
    private readonly ParallelOptions threads;
    private readonly SiteGuide?[] guides;

    /// <summary>By node, the last load that was solved, and its supply.</summary>
    private readonly (double[] PowerMw, SiteFlow[] Flows)?[] solved;

    public SiteSupply(Day day, int[] gridNodes, SitePast past, ParallelOptions threads)
    {
        (horizon, this.threads, guides) = (day.Horizon, threads, new SiteGuide?[day.Nodes.Count]);
        ByNode = [.. day.Nodes.Select((node, m) => node.IsSite ? new Site(day, m, gridNodes[m], past) : null)];
        All = [.. ByNode.OfType<Site>()];
        solved = new (double[], SiteFlow[])?[ByNode.Length];
    }

    public Site[] All { get; }

    /// <summary>Null for a node whose cost is the sum of its cells'.</summary>
    public Site?[] ByNode { get; }

    /// <summary>An estimate of the seconds spent that is the same in every run.</summary>
    public double Effort { get; private set; }

    public bool HasGuides => All.Length == 0 || guides[All[0].Index] is not null;

    /// <summary>What one step of all guides takes.</summary>
    public double StepSeconds => GuideSecondsPerCell * All.Length * horizon.Periods;

    /// <summary>What solving all sites takes on two threads.</summary>
    public double SolveSeconds => All.Sum(SiteProgram.SecondsFor) / Math.Clamp(All.Length, 1, 2);

    /// <summary>Whether two loads differ only by rounding, as a schedule's and its plan's do.</summary>
    public static bool IsSameLoad(double[]? knownMw, double[] powerMw) =>
        knownMw?.Zip(powerMw).All(mw => Math.Abs(mw.First - mw.Second) <= 1e-12 * mw.First) == true;

    public SiteGuide GuideOf(int node) => guides[node]!;

    /// <summary>A site's power by period.</summary>
    public double[] Profile(Site site, Func<int, int, double> powerMw)
    {
        var profile = new double[horizon.Periods];
        for (var t = 0; t < profile.Length; t++)
            profile[t] = powerMw(site.Index, t);
        return profile;
    }

    /// <summary>Refuses a day on which idle power and busy slots alone break a limit.</summary>
    public void RequireRoomToIdle()
    {
        if (All.Select(site => site.Connection.IdleBreach()).OfType<Problem>().ToArray() is [_, ..] problems)
            throw new InvalidInputException(problems);
    }

    /// <summary>Has the limits give way to the load that no plan can change, and returns the warnings.</summary>
    public string[] Admit(Func<int, int, double> forcedMw) =>
        [.. All.SelectMany(site => new[] { site.Storage.Warning, site.Connection.Admit(Profile(site, forcedMw)) }).OfType<string>()];

    /// <summary>The first period in which a node cannot be supplied, or -1.</summary>
    public int FirstOverload(int node, Func<int, int, double> powerMw) =>
        ByNode[node] is { Connection.IsLimited: true } site ? site.Connection.FirstOverload(Profile(site, powerMw)) : -1;

    /// <summary>By node, the cheapest flows of each site that is not on the grid.</summary>
    public SiteFlow[]?[] SolveOffGrid(Func<int, int, double> powerMw, CancellationToken cancellation)
    {
        ForEach(i =>
        {
            cancellation.ThrowIfCancellationRequested();
            var site = All[i];
            if (site.GridNode < 0 && Profile(site, powerMw) is var profile && !IsSameLoad(solved[site.Index]?.PowerMw, profile))
                solved[site.Index] = (profile, SiteProgram.Solve(site, profile));
        });
        Effort += SolveSeconds;
        return Array.ConvertAll(solved, site => site?.Flows);
    }

    /// <summary>The sites' part of a bound: the sum of <see cref="SiteProgram.Floor"/>.</summary>
    /// <param name="offer">Gives that of a node, the first argument, in a period.</param>
    public double Floor(Func<int, int, SiteOffer> offer)
    {
        var floors = new double[All.Length];
        ForEach(i => floors[i] = SiteProgram.Floor(All[i], t => offer(All[i].Index, t)));
        Effort += SolveSeconds;
        return floors.Sum();
    }

    /// <summary>Makes the guides, and settles them at a load. Each function takes a node and a period.</summary>
    public void StartGuides(Func<int, int, double> powerMw, Func<int, int, double> busPrice)
    {
        ForEach(i => guides[All[i].Index] = new(All[i], Profile(All[i], powerMw), t => busPrice(All[i].Index, t)));
        for (var step = 0; step < Math.Min(20, FirstStepsSeconds / StepSeconds); step++)
            Follow(powerMw, busPrice, GuideStep.First);
    }

    /// <summary>Has each guide take a step: see <see cref="SiteGuide.Follow"/>.</summary>
    public void Follow(Func<int, int, double> powerMw, Func<int, int, double> busPrice, GuideStep step)
    {
        ForEach(i => GuideOf(All[i].Index).Follow(Profile(All[i], powerMw), t => busPrice(All[i].Index, t), step));
        Effort += StepSeconds;
    }

    private void ForEach(Action<int> act)
    {
        if (All.Length == 1)
            act(0);
        else if (All.Length > 1)
            Parallel.For(0, All.Length, threads, act);
    }
}
