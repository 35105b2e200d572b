namespace Wattpath.Core.Planning;

/// <summary>
/// How much of a solve is left, in seconds. Under a work limit the clock is ignored, and each step charges a fixed estimate
/// of its seconds instead, so that every run takes the same steps.
/// </summary>
internal sealed class Budget(PlanOptions options, CancellationToken cancellation)
{
    /// <summary>A step that began in time may finish this much late, and a share of the limit more, before it is abandoned.</summary>
    private const double GraceSeconds = 0.25, GraceShare = 0.1;

    private readonly long started = options.Clock.GetTimestamp();
    private double charged;

    public CancellationToken Cancellation => cancellation;

    public bool IsRepeatable => options.WorkLimit is not null;

    public TimeSpan Elapsed => options.Clock.GetElapsedTime(started);

    public double Used => IsRepeatable ? charged : Elapsed.TotalSeconds;

    /// <summary>Time kept back for the last power flows, and for building and checking the plan.</summary>
    public double Reserve { get; set; }

    public double End => options.WorkLimit ?? options.TimeLimit.TotalSeconds - Reserve;

    public double Left => cancellation.IsCancellationRequested ? 0 : Math.Max(0, End - Used);

    public void Charge(double seconds) => charged += seconds;

    /// <summary>The mark at which a share of what is left will be gone.</summary>
    public double MarkAt(double share) => Used + share * Left;

    public bool HasReached(double mark) => Left == 0 || Used >= mark;

    /// <summary>For loops that cannot stop halfway with a result: abandons the stage once the solve is cancelled or overdue.</summary>
    public void ThrowIfOverdue()
    {
        if (cancellation.IsCancellationRequested || Used > End + GraceSeconds + GraceShare * Math.Max(0, End))
            throw new OperationCanceledException(cancellation);
    }
}
