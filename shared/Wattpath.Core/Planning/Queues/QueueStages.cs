using Wattpath.Core.Planning.Proving;
using Wattpath.Core.Planning.Queues.Bounding;
using Wattpath.Core.Planning.Queues.Exact;
using Wattpath.Core.Planning.Queues.Search;

namespace Wattpath.Core.Planning.Queues;

/// <summary>The stages in which a day of queues is improved and bounded.</summary>
internal sealed class QueueStages : StageList
{
    private readonly Workbench bench;
    private readonly Builder builder;
    private readonly Annealer annealer;
    private readonly Packer packer;
    private readonly QueueProver prover;
    private readonly Solution first;
    private Relaxation? relaxation;
    private Solution? rounded;

    public QueueStages(PlanningContext context, Workbench bench, Builder builder, double baseCost)
        : base(context, bench.Scorer, baseCost)
    {
        (this.bench, this.builder, first) = (bench, builder, Best);
        (annealer, prover) = (new(bench, builder), new(bench.Instance, bench.Scorer, Budget, baseCost));
        packer = new(bench, builder, annealer);
    }

    protected override Proof Proof => prover.Proof;

    public override void BoundOnly()
    {
        Run(Stages.Proof, () => Prove(Tuning.LateProofShare / 2));
        Run(Stages.Relaxation, () => Relax(Tuning.BoundOnlyShare));
    }

    public override void Run()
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

    private void Prove(double share) => prover.Prove(Budget.MarkAt(share));

    /// <summary>A small day is cheap to anneal at once, which gives a good plan early and the proof something to prune with.</summary>
    private void AnnealIfQuick()
    {
        var seconds = Tuning.QuickMovesPerJob * Annealer.SecondsPerMove * Jobs;
        if (seconds < Tuning.QuickAnnealingShare * Budget.Left || Jobs <= BusyRuns.MostJobs)
            Anneal(Best, seconds);
    }

    private void Pack()
    {
        if (!HoldsMost)
            packer.Run(Budget.MarkAt(Tuning.QuickPackingShare));
        if (HoldsMost)
            return;
        Run(Stages.Relaxation, () => RelaxOverloaded(Tuning.OverloadShare));
        Run(Stages.Rounding, Round);
        packer.Run(Budget.MarkAt(packer.IsNearlyDone ? Tuning.NearlyFullPackingShare : Tuning.PackingShare));
    }

    private void Relax(double share)
    {
        bench.Scorer.RestoreBest();
        Prepared(share)?.Solve(bench.Shortlists, Budget.MarkAt(share), IsGoodEnough);
    }

    private void RelaxOverloaded(double share) => Prepared(share)?.SolveOverloaded(bench.Shortlists, Budget.MarkAt(share));

    /// <summary>The relaxation, unless a share of the time, or the memory, is too little for even one pass of it.</summary>
    private Relaxation? Prepared(double share) =>
        relaxation ??= Relaxation.Within(share * Budget.Left, Context, bench.Instance, bench.Scorer, Floors);

    /// <summary>A revision that pays for its changes goes on from the previous plan; any other starts again from the relaxation.</summary>
    private void RoundUnlessRevising()
    {
        if (bench.Scorer.ChangeCost == 0 && HoldsAll)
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
        var start = rounded?.Held == Jobs && rounded.Beats(first) ? rounded : Best;
        var seconds = Tuning.FirstMovesPerJob * Annealer.SecondsPerMove * Jobs;
        for (; seconds < Tuning.AnnealingStepShare * Budget.Left && !IsOver; seconds *= Tuning.AnnealingGrowth)
            start = Anneal(start, seconds) is var found && found.Beats(start) ? found : start;
    }

    private void BoundBySlots()
    {
        var least = Math.Min(Budget.Used + Tuning.SecondBoundSeconds, Budget.MarkAt(2 * Tuning.SecondBoundShare));
        if (!IsWithin(Math.Max(Context.Options.Gap, Tuning.GapForSecondBound)))
            relaxation?.SolveBySlots(Math.Max(least, Budget.MarkAt(Tuning.SecondBoundShare)));
    }

    private void AnnealToTheEnd()
    {
        while (!IsOver)
            Anneal(Best, Budget.Left);
    }

    private Solution Anneal(Solution start, double seconds)
    {
        bench.Scorer.Restore(start);
        bench.Scorer.Follow(progress: 0);
        var jobs = bench.Instance.Jobs;
        var movesPerJob = Math.Min(seconds, Budget.Left) / Annealer.SecondsPerMove / Jobs;
        var sizeSpread = Math.Sqrt(jobs.Average(job => job.Work * job.Work)) / jobs.Average(job => job.Work);
        var (hot, cold) = Tuning.Temperatures(annealer.TypicalRise(bench.Goal, 0.5), sizeSpread, movesPerJob);
        return annealer.Run(bench.Goal, hot, cold, Budget.Used + seconds, IsGoodEnough);
    }
}
