namespace Wattpath.Core.Planning.Queues.Search;

/// <summary>
/// Puts jobs that are left out into the schedule. It does so exactly until that has taken too long, as it does where thousands of
/// jobs share a batch, and leaves the rest to a <see cref="Stacker"/>.
/// </summary>
internal sealed class Inserter(Workbench bench)
{
    /// <summary>Exact insertion may take this long, or this share of the time left if that is more.</summary>
    private const double ExactSeconds = 0.5, ExactShare = 0.05;

    private readonly Mover mover = new(bench.Schedule);
    private Stacker? stacker;
    private Goal goal;
    private long firstEffort, lastEffort;

    /// <summary>Whether it has stopped being exact, and so no longer knows the grid's limits.</summary>
    public bool IsRough => mover.Effort > lastEffort;

    /// <summary>Must follow any other change to the schedule.</summary>
    public void Begin(Goal aim)
    {
        bench.Prepare(mover, goal = aim);
        (stacker, firstEffort) = (null, mover.Effort);
        lastEffort = firstEffort + (long)(Math.Max(ExactSeconds, ExactShare * bench.Budget.Left) / Mover.SecondsPerEffort);
    }

    /// <summary>What a job would add in a cell; infinite if it does not fit, or adds more than a ceiling.</summary>
    public double Price(int job, int cell, double ceiling) => IsRough ? Stack.Price(job, cell, goal) : mover.Send(job, cell).Price(ceiling);

    public bool TryPut(int job, int cell) => IsRough ? Stack.TryPut(job, cell) : mover.Send(job, cell).TryMake();

    /// <summary>Brings the schedule up to date.</summary>
    public void End()
    {
        stacker?.Load();
        bench.Budget.Charge(Mover.SecondsPerEffort * (mover.Effort - firstEffort + (stacker?.Effort ?? 0)));
    }

    private Stacker Stack => stacker ??= new(bench.Schedule);
}
