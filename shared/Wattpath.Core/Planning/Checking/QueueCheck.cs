using Wattpath.Core.Model;
using Wattpath.Core.Planning.Queues;

namespace Wattpath.Core.Planning.Checking;

/// <summary>Runs each node's queue in the order that the plan states, and checks times, deadlines and buffers (10-15, 20-24).</summary>
internal sealed class QueueCheck(Day day, Plan plan, Findings findings) : NodeCheck(day, plan, findings)
{
    private readonly Dictionary<string, SpeedProfile> speeds =
        day.Nodes.ToDictionary(node => node.Id, node => new SpeedProfile(day.Horizon, node, plan.Speeds));

    public override bool IsOpen(Node node, double joinHours) => !speeds[node.Id].IsOutAt(joinHours);

    public override RejectionReason Alone(ComputeTask task, Node node, double joinHours) =>
        speeds[node.Id].FinishHours(joinHours, task.Work)
            <= Math.Min(Horizon.HoursAt(task.Deadline), Horizon.LengthHours) + Horizon.Tolerance
            ? RejectionReason.Capacity
            : RejectionReason.Horizon;

    public override PeriodWork[] Run(Node node, IEnumerable<Placement> placements)
    {
        var speed = speeds[node.Id];
        Placement[] inOrder = [.. placements.OrderBy(placement => placement.Order)];
        if (inOrder.Where((placement, i) => placement.Order != i + 1 || (i > 0 && placement.Enqueue < inOrder[i - 1].Enqueue)).Any())
            Findings.Fail($"node {node.Id}: order should count from 1, first in and first out");
        foreach (var placement in inOrder.Where(placement => placement.Enqueue >= Horizon.End))
            Findings.Fail($"task {placement.Task.Id} reaches its node after the horizon");

        var (backlog, pastBacklog) = (0.0, 0.0);
        foreach (var placement in inOrder.Where(placement => placement.Enqueue < Horizon.Start))
            pastBacklog = backlog += CheckCarried(placement, speed, backlog);

        var batches = inOrder.ToLookup(placement => placement.Enqueue);
        var periods = new PeriodWork[Horizon.Periods];
        for (var t = 0; t < periods.Length; t++)
        {
            var (batch, joinHours) = (batches[Horizon.StartOf(t)], t * Horizon.PeriodHours);
            var (arriving, ahead) = (batch.Sum(placement => placement.Task.Work), backlog);
            foreach (var placement in batch)
            {
                var (work, batchEnd) = (placement.Task.Work, speed.FinishHours(joinHours, backlog + arriving));
                var topSpeed = speed.TopSpeedBetween(joinHours, batchEnd);
                if (Day.QueueOrder == QueueOrder.Random)
                    CheckTimes(placement, batchEnd - (arriving + work) / (2 * topSpeed), batchEnd - (arriving - work) / (2 * topSpeed));
                else
                    CheckTimes(placement, speed.StartHours(joinHours, ahead), speed.FinishHours(joinHours, ahead + work));
                ahead += work;
            }

            // What was already forwarded may overflow a buffer; nothing new may add to that.
            var capacity = speed.WorkBetween(joinHours, joinHours + Horizon.PeriodHours);
            var done = Math.Min(backlog + arriving, capacity);
            var rated = speed.RatedWorkBetween(joinHours, (t + 1) * Horizon.PeriodHours);
            periods[t] = new(done, backlog += arriving - done, rated, done / rated);
            pastBacklog = Math.Max(
                0,
                pastBacklog + batch.Where(placement => placement.Forward < FrozenUntil).Sum(placement => placement.Task.Work) - capacity);
            var rounding = Findings.Tolerance * node.WorkPerHour * Horizon.PeriodHours;
            if (backlog > Math.Max(node.Buffer, pastBacklog) + rounding)
                Findings.Fail($"node {node.Id} overflows its buffer at {Findings.When(t)}");
            if (t == periods.Length - 1 && backlog > rounding)
                Findings.Fail($"node {node.Id} has work left at the horizon's end");
        }
        return periods;
    }

    /// <summary>Checks a task that was in the queue at midnight, and returns the work that it has left.</summary>
    private double CheckCarried(Placement placement, SpeedProfile speed, double workAhead)
    {
        if (placement.Carried is not var (left, untilFinish) || left < 0 || left > placement.Task.Work)
        {
            Findings.Fail($"task {placement.Task.Id} joins its queue before the day, and does not say how much of its work is left");
            return 0;
        }
        if (Day.QueueOrder == QueueOrder.Planned)
        {
            Findings.Expect(
                "task ",
                placement.Task.Id,
                "the work until its finish",
                untilFinish,
                workAhead + left,
                Findings.Tolerance * (1 + untilFinish));
        }

        var untilStart = untilFinish - placement.Task.Work;
        var finishHours =
            untilFinish > 0 ? speed.FinishHours(0, untilFinish) : Horizon.HoursAt(placement.Task.Arrival) + placement.Latency.TotalHours;
        CheckTimes(
            placement,
            untilStart > 0 ? speed.StartHours(0, untilStart) : Math.Min(finishHours, Horizon.HoursAt(placement.Start)),
            finishHours,
            2);
        return left;
    }
}
