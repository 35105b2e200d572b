namespace Wattpath.Core.Planning.Clusters;

/// <summary>How a solve of clusters spends its time. Each share is of what is left when its stage begins.</summary>
internal static class ClusterTuning
{
    /// <summary>Most days that the greedy orders leave short are full after a moment's packing. The rest get more later.</summary>
    public const double QuickPackingShare = 0.1, PackingShare = 0.4;

    /// <summary>The relaxation usually converges well before this. A plan that stays as it is needs no search.</summary>
    public const double RelaxationShare = 0.25, BoundOnlyShare = 0.9;

    /// <summary>The softness of the first and last stage. Beyond the last, the bound has not been seen to gain 0.01%.</summary>
    public const double Softest = 0.3, Hardest = 0.003;

    /// <summary>How often the sites' guides follow the relaxation in each stage, and after each group of a dive.</summary>
    public const int SiteRounds = 40, DiveSiteRounds = 2;

    /// <summary>A dive, and forcing in the few jobs that it may leave out.</summary>
    public const double DiveShare = 0.3, MendingShare = 0.1;

    /// <summary>More groups than the most gain nothing. A day with slow passes first gets a quick dive, for a good plan early.</summary>
    public const int MostGroups = 300, QuickGroups = 6;

    public const double SlowPassSeconds = 0.02;

    /// <summary>New prices after a group take about this many passes, at this softness.</summary>
    public const double PassesPerGroup = 20, DiveSoftness = 0.02;

    /// <summary>The annealing that gives a proof something to prune with, and the proof.</summary>
    public const double SmallDaySecondsPerJob = 2e-3, SmallDayShare = 0.1, ProofShare = 0.6;

    /// <summary>The annealings: the first one's length, how they grow, and the most that any but the last may take.</summary>
    public const double FirstSecondsPerJob = 2e-5, AnnealingGrowth = 8, AnnealingStepShare = 1.0 / 6;

    /// <summary>
    /// How far an annealing counts slots at their prices when it starts. With none, it takes the room that a move frees for worthless.
    /// </summary>
    public const double Trust = 0.7;

    /// <summary>Temperatures follow the gap left for each job. A short annealing starts cooler, to keep what it was given.</summary>
    public static (double Hot, double Cold) Temperatures(double gapPerJob, double secondsPerJob)
    {
        const double HotShare = 3, ColdShare = 0.02, AmpleSecondsPerJob = 5e-3;
        var scale = gapPerJob * Math.Sqrt(Math.Min(1, secondsPerJob / AmpleSecondsPerJob));
        return (HotShare * scale, ColdShare * scale);
    }
}
