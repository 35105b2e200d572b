namespace Wattpath.Core.Planning;

/// <summary>The stages of a solve, as a warning names them.</summary>
internal static class Stages
{
    public const string FirstPlan = "the first, greedy plan";
    public const string Packing = "fitting in more tasks";
    public const string Proof = "the exact proof";
    public const string Relaxation = "the bound";
    public const string SecondBound = "the second bound";
    public const string RoughBound = "the rough bound";
    public const string Rounding = "rounding the bound's plan";
    public const string Annealing = "the search";
    public const string Result = "the check of the best plan with its bound";
    public const string ResultWithRoughBound = "the check of the best plan with a rough bound";
}
