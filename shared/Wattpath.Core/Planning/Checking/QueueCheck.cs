using NodaTime;
using Wattpath.Core.Model;
using Wattpath.Core.Planning.Queues;

namespace Wattpath.Core.Planning.Checking;

/// <summary>Runs each node's queue in the order that the plan states, and checks times, deadlines and buffers (10-15, 20-24).</summary>
internal sealed class QueueCheck(Day day, Plan plan, Findings findings, Instant frozenUntil)
{
    private readonly Horizon horizon = day.Horizon;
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

    /// <summary>Returns by period the work done, and the backlog left.</summary>
    public (double Done, double Backlog)[] Run(Node node, SpeedProfile speed, IEnumerable<Placement> placements)
    {
        Placement[] inOrder = [.. placements.OrderBy(placement => placement.Order)];
        if (inOrder.Where((placement, i) => placement.Order != i + 1 || (i > 0 && placement.Enqueue < inOrder[i - 1].Enqueue)).Any())
            findings.Fail($"node {node.Id}: order should count from 1, first in and first out");
        foreach (var placement in inOrder.Where(placement => placement.Enqueue >= horizon.End))
            findings.Fail($"task {placement.Task.Id} reaches its node after the horizon");

        var (backlog, pastBacklog) = (0.0, 0.0);
        foreach (var placement in inOrder.Where(placement => placement.Enqueue < horizon.Start))
            pastBacklog = backlog += CheckCarried(placement, speed, backlog);

        var batches = inOrder.ToLookup(placement => placement.Enqueue);
        var periods = new (double, double)[horizon.Periods];
        for (var t = 0; t < periods.Length; t++)
        {
            var (batch, joinHours) = (batches[horizon.StartOf(t)], t * horizon.PeriodHours);
            var (arriving, ahead) = (batch.Sum(placement => placement.Task.Work), backlog);
            foreach (var placement in batch)
            {
                var (work, batchEnd) = (placement.Task.Work, speed.FinishHours(joinHours, backlog + arriving));
                var topSpeed = speed.TopSpeedBetween(joinHours, batchEnd);
                if (day.QueueOrder == QueueOrder.Random)
                    CheckTimes(placement, batchEnd - (arriving + work) / (2 * topSpeed), batchEnd - (arriving - work) / (2 * topSpeed));
                else
                    CheckTimes(placement, speed.StartHours(joinHours, ahead), speed.FinishHours(joinHours, ahead + work));
                ahead += work;
            }

            // What was already forwarded may overflow a buffer; nothing new may add to that.
            var capacity = speed.WorkBetween(joinHours, joinHours + horizon.PeriodHours);
            var done = Math.Min(backlog + arriving, capacity);
            periods[t] = (done, backlog += arriving - done);
            pastBacklog = Math.Max(
                0,
                pastBacklog + batch.Where(placement => placement.Forward < frozenUntil).Sum(placement => placement.Task.Work) - capacity);
            var rounding = Findings.Tolerance * node.WorkPerHour * horizon.PeriodHours;
            if (backlog > Math.Max(node.Buffer, pastBacklog) + rounding)
                findings.Fail($"node {node.Id} overflows its buffer at {findings.When(t)}");
            if (t == periods.Length - 1 && backlog > rounding)
                findings.Fail($"node {node.Id} has work left at the horizon's end");
        }
        return periods;
    }

    /// <summary>Checks a task that was in the queue at midnight, and returns the work that it has left.</summary>
    private double CheckCarried(Placement placement, SpeedProfile speed, double workAhead)
    {
        if (placement.Carried is not var (left, untilFinish) || left < 0 || left > placement.Task.Work)
        {
            findings.Fail($"task {placement.Task.Id} joins its queue before the day, and does not say how much of its work is left");
            return 0;
        }
        if (day.QueueOrder == QueueOrder.Planned)
        {
            findings.Expect(
                "task ",
                placement.Task.Id,
                "the work until its finish",
                untilFinish,
                workAhead + left,
                Findings.Tolerance * (1 + untilFinish));
        }

        var untilStart = untilFinish - placement.Task.Work;
        var finishHours =
            untilFinish > 0 ? speed.FinishHours(0, untilFinish) : horizon.HoursAt(placement.Task.Arrival) + placement.Latency.TotalHours;
        CheckTimes(
            placement,
            untilStart > 0 ? speed.StartHours(0, untilStart) : Math.Min(finishHours, horizon.HoursAt(placement.Start)),
            finishHours,
            2);
        return left;
    }

    private void CheckTimes(Placement placement, double startHours, double finishHours, int toleranceSeconds = 1)
    {
        var task = placement.Task;
        var (arrival, forward, enqueue) = (
            horizon.HoursAt(task.Arrival),
            horizon.HoursAt(placement.Forward),
            horizon.HoursAt(placement.Enqueue));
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

        var (lateHours, isPast) = (finishHours - horizon.HoursAt(task.Deadline), placement.Forward < frozenUntil);
        if (lateHours > (isPast ? Findings.SecondHours : Findings.Tolerance) && !(isPast && reportedLate.Contains(task.Id)))
            findings.Fail($"task {task.Id} ends {Amounts.Duration(lateHours)} after its deadline");
        if (lateHours <= 0 && reportedLate.Contains(task.Id))
            findings.Fail($"task {task.Id} is reported late, but meets its deadline");
    }
}
