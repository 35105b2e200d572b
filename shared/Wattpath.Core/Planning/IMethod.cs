using Wattpath.Core.Model;
using Wattpath.Core.Planning.Revision;

namespace Wattpath.Core.Planning;

/// <summary>How one kind of node is planned. <see cref="PlanningRun"/> does all that the kinds have in common.</summary>
internal interface IMethod
{
    History History { get; }

    /// <summary>The task behind each job.</summary>
    IReadOnlyList<ComputeTask> Tasks { get; }

    /// <summary>How many tasks would not fit even alone.</summary>
    int Unplaceable { get; }

    Scorer Scorer { get; }

    /// <summary>What building and checking the plan takes for each task.</summary>
    double SecondsPerRow { get; }

    /// <summary>A job's cell in the previous plan, if it could still have that.</summary>
    int HomeOf(int job);

    /// <summary>Keeps what it can of the previous plan, and fits the other jobs around that.</summary>
    void Fill();

    /// <summary>Makes the schedule one that can be supplied, and scores it.</summary>
    Solution Settle(double precision);

    /// <summary>The stages that improve and bound the first solution.</summary>
    StageList Stages(double baseCost);

    /// <summary>A bound that takes no time, on plans that hold the same jobs; positive infinity if there is no other.</summary>
    double RoughBound(int[] cellOf);

    /// <summary>The rows of the plan that a cell for each job stands for, by the exact rules and not by the search's own scores.</summary>
    /// <param name="cellOf">The choices.</param>
    /// <param name="holdsMost">Whether it is proven that no plan holds more jobs.</param>
    Outcome Assemble(int[] cellOf, bool holdsMost);
}
