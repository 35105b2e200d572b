namespace Wattpath.Core.Planning;

/// <summary>Runs the stages that a plan can do without, so that a fault in one costs the user a warning and not the plan.</summary>
internal sealed class StageGuard(PlanOptions options)
{
    private readonly HashSet<string> failed = [];
    private readonly List<string> warnings = [];
    private Exception? callersFault;

    public IReadOnlyList<string> Warnings => warnings;

    /// <summary>Says whether the stage ran to its end. One that has failed is not tried again.</summary>
    /// <param name="stage">Its name in a sentence.</param>
    /// <param name="run">Throws <see cref="OperationCanceledException"/> if it must stop halfway.</param>
    public bool Try(string stage, Action run)
    {
        if (failed.Contains(stage))
            return false;
        try
        {
            options.BeforeStage?.Invoke(stage);
            run();
            return true;
        }
        catch (Exception fault) when (Causes(fault).All(cause => cause is OperationCanceledException) && fault != callersFault)
        {
            return false;
        }
        catch (Exception fault) when (!options.IsStrict && fault != callersFault)
        {
            var cause = Causes(fault).First(cause => cause is not OperationCanceledException);
            failed.Add(stage);
            warnings.Add(cause is OutOfMemoryException
                ? $"{stage} ran out of memory, so the plan may cost more, or be proven less well, than it could"
                : $"{stage} failed, so the plan may cost more, or be proven less well, than it could; it has passed its check. "
                    + $"Please report this fault: {cause.GetType().Name}: {Shorten(cause.Message)}");
            return false;
        }
    }

    /// <summary>Tells the caller how the solve stands. What the caller's code throws is no stage's fault, and reaches the caller.</summary>
    public void Report(Func<PlanProgress> progress)
    {
        if (options.Progress is not { } listener)
            return;
        var standing = progress();
        try
        {
            listener.Report(standing);
        }
        catch (Exception fault) when (fault is not OperationCanceledException)
        {
            callersFault = fault;
            throw;
        }
    }

    public static IReadOnlyCollection<Exception> Causes(Exception fault) =>
        fault is AggregateException several ? several.Flatten().InnerExceptions : [fault];
}
