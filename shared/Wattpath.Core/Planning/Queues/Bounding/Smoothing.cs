namespace Wattpath.Core.Planning.Queues.Bounding;

/// <summary>How soft the jobs' choices are: the τ of the softmin, in step with what a job of each size has at stake.</summary>
internal readonly record struct Smoothing(double PerJob, double PerWork)
{
    public double For(double work) => PerJob + PerWork * work;

    public Smoothing Times(double factor) => new(factor * PerJob, factor * PerWork);
}
