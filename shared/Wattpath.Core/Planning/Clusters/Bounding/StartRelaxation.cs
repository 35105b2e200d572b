using System.Numerics.Tensors;
using Wattpath.Core.Numerics;

namespace Wattpath.Core.Planning.Clusters.Bounding;

/// <summary>
/// The Lagrangian relaxation of the time-indexed program. Each job takes its cheapest start at the prices μ and θ, and then
/// cost ≥ fixed + Σ jobs' least costs − Σ μ × free slots + Σ θ × (running − kink). Any prices in their ranges give a true bound.
/// Good ones are found by climbing while the jobs' choices are made less and less soft.
/// </summary>
internal sealed class StartRelaxation
{
    /// <summary>Jobs are priced in shares, whose number follows from the day so that sums do not depend on the cores.</summary>
    private const int MostShares = 16, StartsPerShare = 40_000;

    /// <summary>New curves for the sites are of no use with fewer passes between them.</summary>
    private const int LeastPassesPerRound = 6;

    /// <summary>A climb ends when ten steps gain less than this share of the softness of all jobs together.</summary>
    private const double WorthwhileShare = 0.002;

    /// <summary>The tables of L-BFGS for the two prices of a cell; and those of a share, for a place in a row.</summary>
    private const long BytesPerCell = 450, BytesPerPlace = 32;

    private readonly ClusterInstance instance;
    private readonly ClusterSites sites;
    private readonly PlanningContext context;
    private readonly SupplyPricing supply;
    private readonly SiteSlots siteSlots;
    private readonly StartPricing[] shares;
    private readonly Lbfgs climber;
    private readonly int cells;
    private readonly double priceScale;

    /// <summary>μ by cell and then θ by cell; their ranges; and their coefficients in the bound.</summary>
    private readonly double[] point, least, most, terms;
    private readonly double[] curvature, parts, running;
    private readonly double[] stakes;
    private ArraySegment<int> jobs = [];
    private double softness = 1, passSeconds;
    private bool wantsCurvature;

    private StartRelaxation(PlanningContext context, ClusterSchedule schedule, int shareCount)
    {
        (this.context, instance, sites) = (context, schedule.Instance, schedule.Instance.Sites);
        cells = sites.Cells.Length;
        (supply, Prices) = (new(sites, context.Supply, context.Supply.PowerOf(schedule)), new(instance));
        siteSlots = new(schedule, context.Supply.Sites);
        shares = [.. Enumerable.Range(0, shareCount).Select(_ => new StartPricing(instance, Prices))];
        (point, least, most, terms) = (new double[2 * cells], new double[2 * cells], new double[2 * cells], new double[2 * cells]);
        (curvature, running, parts) = (new double[cells], new double[cells], new double[shareCount]);
        climber = new(point, Evaluate, Precondition, (least, most));

        var perSlot = Enumerable.Range(0, cells).Average(cell => Math.Abs(supply.Slope(cell)));
        priceScale = perSlot + instance.LatencyCostPerPeriod > 0 ? perSlot : 1;
        stakes = [.. instance.Jobs.Select((job, index) => Stake(job.Slots, instance.WindowsOf(index)[0]))];
        for (var cell = 0; cell < cells; cell++)
            point[cells + cell] = schedule.At(cell).Work < supply.Kink(cell) ? 0 : supply.Slope(cell);
        siteSlots.StartPrices(point.AsSpan(cells));
    }

    /// <summary>Those of the last climb.</summary>
    public SlotPrices Prices { get; }

    /// <summary>What pricing the present jobs once takes.</summary>
    public double PassSeconds => passSeconds + 1e-7 * cells + 1e-5;

    /// <summary>The power of the jobs' soft choices and of what is fixed, as the grid sees it.</summary>
    public double GridMw(int node, int period) => sites.Cells[sites.CellAt(node, period)] is { IsOfSite: false } cell
        ? cell.PowerMw(running[sites.CellAt(node, period)])
        : context.Supply.Sites.GuideOf(node).DrawMw[period];

    /// <summary>Sets it up, with prices that suit a schedule. Null if there is too little memory.</summary>
    public static StartRelaxation? For(PlanningContext context, ClusterSchedule schedule)
    {
        var instance = schedule.Instance;
        var places = (long)instance.Sites.Nodes * instance.Stride;
        var wanted = Math.Clamp(instance.StartCount / Math.Max(StartsPerShare, 8 * places), 1, MostShares);
        var affordable = (context.SpareBytes - BytesPerCell * instance.Sites.Cells.Length) / (BytesPerPlace * places) - 1;
        return affordable < 1 ? null : new(context, schedule, (int)Math.Min(wanted, affordable));
    }

    /// <summary>Takes up earlier prices. <see cref="Pose"/> must follow.</summary>
    public void StartFrom(SlotPrices prices)
    {
        for (var cell = 0; cell < cells; cell++)
            (point[cell], point[cells + cell]) = (prices.Holding[instance.PlaceOf(cell)], prices.Running[instance.PlaceOf(cell)]);
    }

    /// <summary>Takes a schedule's jobs as fixed, and relaxes some of those that it leaves out.</summary>
    public void Pose(ClusterSchedule schedule, ArraySegment<int> open)
    {
        var (starts, windows) = (0L, 0L);
        foreach (var job in jobs = open)
        {
            foreach (ref readonly var window in instance.WindowsOf(job))
                (starts, windows) = (starts + window.Count, windows + 1);
        }
        passSeconds = 5e-10 * starts + 2e-8 * windows;

        // No slot is worth more than pushing a job through the whole horizon, and a limit keeps a hopeless day from running away.
        Array.Fill(most, sites.Periods * (priceScale + instance.LatencyCostPerPeriod), 0, cells);
        for (var cell = 0; cell < cells; cell++)
        {
            var free = schedule.Free[instance.PlaceOf(cell)];
            var (slope, beyond) = (supply.Slope(cell), schedule.At(cell).Work - supply.Kink(cell));
            (terms[cell], terms[cells + cell]) = (-free, beyond);
            (least[cells + cell], most[cells + cell]) = beyond >= 0 ? (slope, slope) : (0, beyond + free <= 0 ? 0 : Math.Max(0, slope));
            if (sites.Cells[cell].IsOfSite)
                (terms[cells + cell], least[cells + cell], most[cells + cell]) = (0, double.MinValue, double.MaxValue);
        }
        siteSlots.Pose(schedule);
        TensorPrimitives.Clamp<double>(point, least, most, point);
        SetPrices(point);
    }

    /// <summary>Climbs until a mark, or until it gains little.</summary>
    /// <param name="soft">The softness, as a share of what is at stake for each job.</param>
    /// <param name="until">The mark.</param>
    /// <param name="siteRounds">How often the sites' guides follow it on the way, time allowing.</param>
    public void Climb(double soft, double until, int siteRounds)
    {
        var (budget, stake) = (context.Budget, 0.0);
        foreach (var job in jobs)
            stake += stakes[job];
        var roundSeconds = LeastPassesPerRound * PassSeconds + context.Supply.Sites.StepSeconds;
        for (var left = siteSlots.IsEmpty ? 1 : siteRounds; left > 0; left--)
        {
            left = (int)Math.Clamp((until - budget.Used) / roundSeconds, 1, left);
            var mark = budget.Used + (until - budget.Used) / left;
            (softness, wantsCurvature) = (soft, true);
            climber.Climb(WorthwhileShare * soft * stake, () => budget.HasReached(mark));
            siteSlots.Follow(point.AsSpan(cells), supply.BusPrice);
        }
        SetPrices(point);
    }

    /// <summary>Moves the bus prices towards those of the grid's cuts at the present choices. <see cref="Pose"/> must follow.</summary>
    public void FollowGrid(double step) => supply.Blend(GridMw, step);

    /// <summary>Draws a job's start from its soft choice.</summary>
    public Start Draw(int job, double soft, double fraction) => shares[0].Draw(job, soft * stakes[job], fraction);

    /// <summary>The bound at the present prices, if nothing is fixed: a part for the cells, and one for each job.</summary>
    public (double Fixed, double[] ByJob) Floor()
    {
        var byJob = new double[instance.Jobs.Length];
        ForEachShare(share =>
        {
            for (var job = share; job < byJob.Length; job += shares.Length)
                byJob[job] = shares[share].Cheapest(job);
        });
        context.Budget.Charge(passSeconds / 2);
        return (supply.FixedCost + supply.SiteFloor(cell => point[cells + cell]) + TensorPrimitives.Dot<double>(point, terms), byJob);
    }

    /// <summary>About how much a job's cost differs between starts. Even the shortest holds its slots for a period.</summary>
    private double Stake(int slots, in StartWindow window) =>
        instance.LatencyCostPerPeriod + priceScale * slots * Math.Sqrt(window.Periods - 1 + Math.Max(window.LastShare, 0.3));

    private void SetPrices(double[] at)
    {
        for (var node = 0; node < sites.Nodes; node++)
        {
            Array.Copy(at, sites.CellAt(node, 0), Prices.Holding, node * instance.Stride, sites.Periods);
            Array.Copy(at, cells + sites.CellAt(node, 0), Prices.Running, node * instance.Stride, sites.Periods);
        }
        Prices.Update();
    }

    private double Evaluate(double[] at, double[] gradient)
    {
        SetPrices(at);
        ForEachShare(share =>
        {
            var (pricing, sum) = (shares[share], 0.0);
            pricing.Clear(wantsCurvature);
            for (var i = share; i < jobs.Count; i += shares.Length)
                sum += pricing.Choose(jobs[i], softness * stakes[jobs[i]]);
            parts[share] = sum;
        });

        terms.CopyTo(gradient, 0);
        if (wantsCurvature)
            Array.Clear(curvature);
        for (var node = 0; node < sites.Nodes; node++)
        {
            var row = sites.CellAt(node, 0)..sites.CellAt(node + 1, 0);
            foreach (var share in shares)
                share.AddDemand(node, gradient.AsSpan(row), gradient.AsSpan(cells)[row], curvature.AsSpan(row));
        }
        for (var cell = 0; cell < cells && context.Supply.Grid is not null; cell++)
            running[cell] = Math.Max(0, gradient[cells + cell] + supply.Kink(cell));

        // A cell that no job is in doubt about still needs a step of some size.
        if (wantsCurvature)
            TensorPrimitives.Add(curvature, 0.1 * TensorPrimitives.Sum<double>(curvature) / cells + 0.01 / softness / stakes[0], curvature);
        wantsCurvature = false;
        context.Budget.Charge(PassSeconds);
        var sitesPart = siteSlots.Choose(at.AsSpan(cells), gradient.AsSpan(cells));
        return TensorPrimitives.Sum<double>(parts) + sitesPart + TensorPrimitives.Dot<double>(at, terms);
    }

    private void Precondition(double[] vector)
    {
        TensorPrimitives.Divide(vector.AsSpan(0, cells), curvature, vector.AsSpan(0, cells));
        TensorPrimitives.Divide(vector.AsSpan(cells), curvature, vector.AsSpan(cells));
        siteSlots.Damp(vector.AsSpan(cells), curvature);
    }

    private void ForEachShare(Action<int> act)
    {
        if (shares.Length == 1)
            act(0);
        else
            Parallel.For(0, shares.Length, context.Threads, act);
    }
}
