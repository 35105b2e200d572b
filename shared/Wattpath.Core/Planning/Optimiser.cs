using Wattpath.Core.Planning.Bounding;
using Wattpath.Core.Planning.Exact;
using Wattpath.Core.Planning.Search;

namespace Wattpath.Core.Planning;

/// <summary>Improves a first solution and bounds it, by running the stages of the method in turn until one of them is enough.</summary>
internal sealed class Optimiser
{
    private readonly Workbench bench;
    private readonly Builder builder;
    private readonly Budget budget;
    private readonly StageGuard guard;
    private readonly Annealer annealer;
    private readonly Packer packer;
    private readonly Prover prover;
    private readonly double baseCost, wantedGap;
    private readonly long spareBytes;
    private readonly Floors floors = new();
    private Relaxation? relaxation;
    private readonly Solution first;
    private Solution? rounded;
    private bool isProven;

    public Optimiser(Workbench bench, Builder builder, StageGuard guard, double baseCost, double wantedGap, long spareBytes)
    {
        (this.bench, this.builder, budget, this.guard) = (bench, builder, bench.Budget, guard);
        (this.baseCost, this.wantedGap, this.spareBytes, first) = (baseCost, wantedGap, spareBytes, bench.Best);
        (annealer, prover) = (new(bench, builder), new(bench, baseCost));
        packer = new(bench, builder, annealer);
    }

    /// <summary>Whether no plan holds more jobs than the best solution.</summary>
    public bool HoldsMost => HoldsAll || prover.MostHeld == bench.Best.Held;

    private int Jobs => bench.Instance.Jobs.Length;

    private bool HoldsAll => bench.Best.Held == Jobs;

    private bool IsOver => isProven || budget.Left == 0 || IsGoodEnough();

    /// <summary>What has been proven so far of any plan that holds the same jobs as a solution; negative infinity if nothing.</summary>
    public double BoundFor(Solution solution) => Math.Max(floors.BoundFor(solution.CellOf), prover.BoundFor(solution.Held));

    /// <summary>Bounds the best solution and leaves it as it is.</summary>
    public void BoundOnly()
    {
        Run(Stages.Proof, () => Prove(Tuning.LateProofShare / 2));
        Run(Stages.Relaxation, () => Relax(Tuning.BoundOnlyShare));
    }

    public void Run()
    {
        if (bench.Instance.CandidateCount == Jobs && HoldsAll)
            return;
        Run(Stages.Packing, packer.Start);
        Run(Stages.Annealing, AnnealIfQuick);
        Run(Stages.Proof, () => Prove(Tuning.EarlyProofShare));
        Run(Stages.Packing, Pack);
        Run(Stages.Relaxation, () => Relax(Jobs <= BusyRuns.MostJobs ? Tuning.SmallDayRelaxationShare : Tuning.RelaxationShare));
        Run(Stages.Rounding, RoundUnlessRevising);
        Run(Stages.Annealing, AnnealEverLonger);
        Run(Stages.SecondBound, BoundBySlots);
        Run(Stages.Proof, () => Prove(Tuning.LateProofShare));
        Run(Stages.Annealing, AnnealToTheEnd);
    }

    private void Run(string stage, Action run)
    {
        if (!IsOver)
            guard.Try(stage, run);
    }

    private void Prove(double share) => isProven = prover.Prove(budget.MarkAt(share));

    /// <summary>A small day is cheap to anneal at once, which gives a good plan early and the proof something to prune with.</summary>
    private void AnnealIfQuick()
    {
        var seconds = Tuning.QuickMovesPerJob * Annealer.SecondsPerMove * Jobs;
        if (seconds < Tuning.QuickAnnealingShare * budget.Left || Jobs <= BusyRuns.MostJobs)
            Anneal(bench.Best, seconds);
    }

    private void Pack()
    {
        if (!HoldsMost)
            packer.Run(budget.MarkAt(Tuning.QuickPackingShare));
        if (HoldsMost)
            return;
        Run(Stages.Relaxation, () => Prepared(Tuning.OverloadShare)?.SolveOverloaded(budget.MarkAt(Tuning.OverloadShare)));
        Run(Stages.Rounding, Round);
        packer.Run(budget.MarkAt(packer.IsNearlyDone ? Tuning.NearlyFullPackingShare : Tuning.PackingShare));
    }

    private void Relax(double share)
    {
        bench.RestoreBest();
        Prepared(share)?.Solve(budget.MarkAt(share), IsGoodEnough);
    }

    /// <summary>The relaxation, unless a share of the time, or the memory, is too little for even one pass of it.</summary>
    private Relaxation? Prepared(double share) => relaxation ??= Relaxation.Within(bench, floors, share * budget.Left, spareBytes);

    /// <summary>A revision that pays for its changes goes on from the previous plan; any other starts again from the relaxation.</summary>
    private void RoundUnlessRevising()
    {
        if (bench.ChangeCost == 0 && HoldsAll)
            Round();
    }

    private void Round()
    {
        if (relaxation is null)
            return;
        builder.Round();
        rounded = builder.Settle();
    }

    /// <summary>
    /// Each annealing is several times longer than the last, so there is a good plan early and little time is lost. A rounded plan
    /// that beat the first has the right shape, so they go on from it even where a quick annealing is still ahead.
    /// </summary>
    private void AnnealEverLonger()
    {
        var start = rounded?.Held == Jobs && rounded.Beats(first) ? rounded : bench.Best;
        var seconds = Tuning.FirstMovesPerJob * Annealer.SecondsPerMove * Jobs;
        for (; seconds < Tuning.AnnealingStepShare * budget.Left && !IsOver; seconds *= Tuning.AnnealingGrowth)
            start = Anneal(start, seconds) is var found && found.Beats(start) ? found : start;
    }

    private void BoundBySlots()
    {
        var least = Math.Min(budget.Used + Tuning.SecondBoundSeconds, budget.MarkAt(2 * Tuning.SecondBoundShare));
        if (!IsWithin(Math.Max(wantedGap, Tuning.GapForSecondBound)))
            relaxation?.SolveBySlots(Math.Max(least, budget.MarkAt(Tuning.SecondBoundShare)));
    }

    private void AnnealToTheEnd()
    {
        while (!IsOver)
            Anneal(bench.Best, budget.Left);
    }

    private Solution Anneal(Solution start, double seconds)
    {
        bench.Restore(start);
        var jobs = bench.Instance.Jobs;
        var movesPerJob = Math.Min(seconds, budget.Left) / Annealer.SecondsPerMove / Jobs;
        var sizeSpread = Math.Sqrt(jobs.Average(job => job.Work * job.Work)) / jobs.Average(job => job.Work);
        var (hot, cold) = Tuning.Temperatures(annealer.TypicalRise(bench.Goal, 0.5), sizeSpread, movesPerJob);
        return annealer.Run(bench.Goal, hot, cold, budget.Used + seconds, IsGoodEnough);
    }

    private bool IsGoodEnough() => HoldsAll && IsWithin(Tuning.GapToStopAt(wantedGap));

    private bool IsWithin(double gap)
    {
        var (objective, bound) = (bench.Best.Objective, BoundFor(bench.Best));
        return objective - bound <= gap * Math.Abs(objective - baseCost);
    }
}
