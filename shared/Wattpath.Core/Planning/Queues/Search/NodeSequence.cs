using Wattpath.Core.Model;

namespace Wattpath.Core.Planning.Queues.Search;

/// <summary>
/// One node's jobs in the order served, which may break deadlines and buffers. Each job joins the queue in the period in which its turn
/// comes. Time is measured as a position: the work that the node could have done by then, so that outages need no case of their own.
/// </summary>
internal sealed class NodeSequence
{
    private readonly Instance instance;
    private readonly int node;
    private readonly double hoursPerWork;
    private readonly bool isRandom, hasBuffer;

    /// <summary>By period, the position at its start; and at the horizon's end.</summary>
    private readonly double[] positions;

    /// <summary>By job. <c>First</c> is -1 for one that cannot run here.</summary>
    private readonly (double Work, double Due, int First, int Last, bool HasGaps)[] terms;
    private int[] jobs = [];

    public NodeSequence(Instance instance, int node)
    {
        (this.instance, this.node, hoursPerWork) = (instance, node, 1 / instance.Day.Nodes[node].WorkPerHour);
        (isRandom, hasBuffer) = (instance.Day.QueueOrder == QueueOrder.Random, double.IsFinite(instance.Day.Nodes[node].Buffer));
        positions = new double[instance.Periods + 1];
        for (var t = 0; t < instance.Periods; t++)
            positions[t + 1] = positions[t] + instance.Cells[instance.CellAt(node, t)].Capacity;
        terms = Array.ConvertAll(instance.Jobs, Terms);
    }

    public int Count { get; private set; }

    public ReadOnlySpan<int> Jobs => jobs.AsSpan(0, Count);

    public double OverrunHours { get; private set; }

    public bool Admits(int job) => terms[job].First >= 0;

    public void Set(ReadOnlySpan<int> sequence, double overrunHours)
    {
        if (jobs.Length < sequence.Length)
            jobs = new int[2 * sequence.Length];
        sequence.CopyTo(jobs);
        (Count, OverrunHours) = (sequence.Length, overrunHours < Horizon.Tolerance / 4 ? 0 : overrunHours);
    }

    /// <summary>Takes the node's jobs from a schedule, each batch in order of deadline.</summary>
    public void Take(Schedule schedule)
    {
        int[] sequence =
        [
            .. Enumerable.Range(instance.CellAt(node, 0), instance.Periods)
                .SelectMany(cell => schedule.Batches[cell].Jobs.ToArray().OrderBy(entry => entry.DueHours), (_, entry) => entry.Job),
        ];
        Set(sequence, Overrun(sequence));
    }

    /// <summary>About where in the sequence a job belongs, by the middle of its window.</summary>
    public int PlaceFor(int job)
    {
        double Middle(int index) =>
            instance.Jobs[index].ArrivalHours + Math.Min(instance.Jobs[index].DueHours, instance.Day.Horizon.LengthHours);
        var (low, high, middle) = (0, Count, Middle(job));
        while (low < high)
            (low, high) = Middle(jobs[(low + high) / 2]) < middle ? ((low + high) / 2 + 1, high) : (low, (low + high) / 2);
        return low;
    }

    /// <summary>The length of the shortest start of the sequence that overruns, less one.</summary>
    public int FirstOverrun()
    {
        var (low, high) = (0, Count - 1);
        while (low < high)
            (low, high) = Overrun(Jobs[..((low + high) / 2 + 1)]) > 0 ? (low, (low + high) / 2) : ((low + high) / 2 + 1, high);
        return low;
    }

    /// <summary>
    /// The hours by which a sequence passes deadlines and buffers. A late job is then counted as on time, so that it does not make
    /// all those behind it late too. Infinite if a job cannot run here.
    /// </summary>
    /// <param name="sequence">The jobs in order.</param>
    /// <param name="cellOf">Is given their cells.</param>
    /// <param name="ceiling">Above this, any higher figure will do.</param>
    public double Overrun(ReadOnlySpan<int> sequence, int[]? cellOf = null, double ceiling = double.MaxValue)
    {
        var (position, over, now, period, most) = (instance.PastWork[node], 0.0, 0, -1, ceiling / hoursPerWork);
        var (batchWork, batchSlack) = (0.0, 0.0);
        foreach (var job in sequence)
        {
            ref readonly var term = ref terms[job];
            if (term.First < 0 || over > most)
                return double.PositiveInfinity;
            while (now < term.Last && positions[now + 1] <= position)
                now++;
            var joins = Math.Clamp(Math.Max(now, period), term.First, term.Last);
            if (term.HasGaps)
                joins = Nearest(job, joins, period);
            if (joins < period)
                over += positions[period] - positions[joins] + Horizon.Tolerance / hoursPerWork;
            if (joins != period)
                (batchWork, batchSlack, period) = (0, double.PositiveInfinity, joins);
            position = double.MaxNative(position, positions[joins]) + term.Work;

            // (20): in random order each job of a batch waits for half of the others.
            var slack = isRandom ? double.MinNative(batchSlack - term.Work / 2, term.Due - position + batchWork / 2) : term.Due - position;
            slack = double.MinNative(slack, positions[^1] - position);
            if (hasBuffer)
                slack = double.MinNative(slack, positions[joins + 1] + BacklogLimit(joins) - position);
            if (slack < 0)
                (over, position, slack) = (over - slack, position + slack, 0);
            (batchWork, batchSlack) = (batchWork + term.Work, slack);
            cellOf?[job] = instance.CellAt(node, joins);
        }
        return over * hoursPerWork is var hours && hours < Horizon.Tolerance / 4 ? 0 : hours;
    }

    private double BacklogLimit(int period) => instance.Cells[instance.CellAt(node, period)].BacklogLimit;

    /// <summary>The latest of a job's periods from one to another, or else its next.</summary>
    private int Nearest(int job, int wanted, int earliest)
    {
        var candidates = instance.Jobs[job].Candidates;
        for (var t = wanted; t >= Math.Max(earliest, terms[job].First); t--)
        {
            if (candidates.Contains(node, t))
                return t;
        }
        while (!candidates.Contains(node, wanted))
            wanted++;
        return wanted;
    }

    private (double, double, int, int, bool) Terms(Job job)
    {
        var (candidates, first) = (job.Candidates, job.Candidates.FirstAt(node));
        if (first == candidates.EndPeriod)
            return (job.Work, 0, -1, -1, false);
        var (last, hasGaps) = (candidates.LastAt(node), false);
        for (var t = first + 1; t < last && !hasGaps; t++)
            hasGaps = !candidates.Contains(node, t);
        var room = instance.History.Profiles[node].WorkBetween(first * instance.Day.Horizon.PeriodHours, job.DueHours);
        return (job.Work, positions[first] + room, first, last, hasGaps);
    }
}
