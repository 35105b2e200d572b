using Wattpath.Core.Planning.Proving;

namespace Wattpath.Core.Planning;

/// <summary>Improves a first solution and bounds it, by running a method's stages in turn until one of them is enough.</summary>
internal abstract class StageList(PlanningContext context, Scorer scorer, double baseCost)
{
    /// <summary>Whether no plan holds more jobs than the best solution.</summary>
    public bool HoldsMost => HoldsAll || Proof.MostHeld == scorer.Best.Held;

    protected abstract Proof Proof { get; }

    protected Floors Floors { get; } = new();

    protected PlanningContext Context => context;

    protected Budget Budget => context.Budget;

    protected Solution Best => scorer.Best;

    protected int Jobs => Best.CellOf.Length;

    protected bool HoldsAll => Best.Held == Jobs;

    protected bool IsOver => Proof.IsComplete || Budget.Left == 0 || IsGoodEnough();

    /// <summary>What has been proven so far of any plan that holds the same jobs as a solution; negative infinity if nothing.</summary>
    public double BoundFor(Solution solution) => Math.Max(Floors.BoundFor(solution.CellOf), Proof.BoundFor(solution.Held));

    /// <summary>Bounds the best solution and leaves it as it is.</summary>
    public abstract void BoundOnly();

    public abstract void Run();

    protected void Run(string stage, Action run)
    {
        if (!IsOver)
            context.Guard.Try(stage, run);
    }

    /// <summary>It stops a hair inside the gap that was asked for, since exact power flows move the figures a little.</summary>
    protected bool IsGoodEnough() => HoldsAll && IsWithin(Math.Max(0.999 * context.Options.Gap, 1e-7));

    protected bool IsWithin(double gap) => Best.Objective - BoundFor(Best) <= gap * Math.Abs(Best.Objective - baseCost);
}
