using NodaTime;
using Wattpath.Core.Model;

namespace Wattpath.Core.Planning.Checking;

/// <summary>What a node does in one period.</summary>
/// <param name="Done">The work that it does for the plan's tasks.</param>
/// <param name="Backlog">What it leaves of the work that has joined.</param>
/// <param name="RatedWork">What it could do at full load.</param>
/// <param name="Utilisation">The share of it that is busy, with other work too.</param>
/// <param name="SlotsHeld">By the plan's tasks.</param>
internal readonly record struct PeriodWork(double Done, double Backlog, double RatedWork, double Utilisation, int SlotsHeld = 0);

/// <summary>The rules of one kind of node, and the latencies (16-23) and deadline (24) that all kinds share.</summary>
internal abstract class NodeCheck(Day day, Plan plan, Findings findings)
{
    private readonly HashSet<string> reportedLate =
        [.. plan.Incidents.Where(incident => incident.Kind == IncidentKind.Late).Select(incident => incident.Task.Id)];

    public static (string Name, Func<Latency, double> Of)[] Parts { get; } =
    [
        ("wait_h", hours => hours.WaitHours),
        ("transmission_h", hours => hours.TransmissionHours),
        ("sync_h", hours => hours.SyncHours),
        ("queueing_h", hours => hours.QueueingHours),
        ("processing_h", hours => hours.ProcessingHours),
        ("latency_h", hours => hours.TotalHours),
    ];

    /// <summary>The sum over all tasks of each of <see cref="Parts"/>.</summary>
    public double[] LatencyHours { get; } = new double[Parts.Length];

    /// <summary>What was forwarded before this is history.</summary>
    public Instant FrozenUntil { get; } = Instant.Max(plan.Summary.Now ?? day.Horizon.Start, day.Horizon.Start);

    /// <summary>What the tasks' power costs after the horizon.</summary>
    public double TailCost { get; protected set; }

    protected Day Day => day;

    protected Horizon Horizon => day.Horizon;

    protected Findings Findings => findings;

    /// <summary>Whether a task may join a node's queue at a time.</summary>
    public abstract bool IsOpen(Node node, double joinHours);

    /// <summary>
    /// Why a task that joined a node at a time and had it to itself would not fit; <see cref="RejectionReason.Capacity"/> if it would.
    /// </summary>
    public abstract RejectionReason Alone(ComputeTask task, Node node, double joinHours);

    /// <summary>Checks the tasks that get to a node, and returns its work by period.</summary>
    public abstract PeriodWork[] Run(Node node, IEnumerable<Placement> placements);

    protected void CheckTimes(Placement placement, double startHours, double finishHours, int toleranceSeconds = 1)
    {
        var task = placement.Task;
        var (arrival, forward, enqueue) = (
            Horizon.HoursAt(task.Arrival),
            Horizon.HoursAt(placement.Forward),
            Horizon.HoursAt(placement.Enqueue));
        var transfer = placement.Latency.TransmissionHours;
        var actual = new Latency(
            forward - arrival,
            transfer,
            enqueue - forward - transfer,
            startHours - enqueue,
            finishHours - startHours,
            finishHours - arrival);
        for (var i = 0; i < Parts.Length; i++)
        {
            findings.Expect(
                "task ",
                task.Id,
                Parts[i].Name,
                Parts[i].Of(placement.Latency),
                Parts[i].Of(actual),
                toleranceSeconds * Findings.SecondHours);
            LatencyHours[i] += Parts[i].Of(actual);
        }
        findings.ExpectTime(task, "start", placement.Start, startHours);
        findings.ExpectTime(task, "finish", placement.Finish, finishHours);

        var (lateHours, isPast) = (finishHours - Horizon.HoursAt(task.Deadline), placement.Forward < FrozenUntil);
        if (lateHours > (isPast ? Findings.SecondHours : Findings.Tolerance) && !(isPast && reportedLate.Contains(task.Id)))
            findings.Fail($"task {task.Id} ends {Amounts.Duration(lateHours)} after its deadline");
        if (lateHours <= 0 && reportedLate.Contains(task.Id))
            findings.Fail($"task {task.Id} is reported late, but meets its deadline");
    }
}
