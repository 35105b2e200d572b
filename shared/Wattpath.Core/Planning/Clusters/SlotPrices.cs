namespace Wattpath.Core.Planning.Clusters;

/// <summary>
/// What a slot is worth in each period, in rows: μ for holding it, and θ for running on it. A start's cost at these prices is
/// a difference of two running sums.
/// </summary>
internal sealed class SlotPrices
{
    private readonly ClusterInstance instance;

    /// <summary>Starts with free room, and power at its price off the grid.</summary>
    public SlotPrices(ClusterInstance instance)
    {
        (this.instance, var sites) = (instance, instance.Sites);
        double PerSlot(int cell) => sites.Cells[cell].CostPerMw * sites.Cells[cell].MwPerWork;
        Running = sites.Rows(instance.Stride, PerSlot, node => sites.TailCostPerSlot[node]);
        (Holding, Sums, Cheapest) = (new double[Running.Length], new double[Running.Length], new double[sites.Nodes]);
        Update();
    }

    /// <summary>μ.</summary>
    public double[] Holding { get; }

    /// <summary>θ.</summary>
    public double[] Running { get; }

    /// <summary>μ + θ, summed over the earlier periods of the row.</summary>
    public double[] Sums { get; }

    /// <summary>By node, its lowest θ.</summary>
    public double[] Cheapest { get; }

    /// <summary>No μ + θ is further from 0.</summary>
    public double Largest { get; private set; }

    /// <summary>Must follow a change of the prices.</summary>
    public void Update()
    {
        Largest = 0;
        for (var (node, index) = (0, 0); node < Cheapest.Length; node++)
        {
            var (sum, cheapest, largest) = (0.0, double.MaxValue, Largest);
            for (var end = index + instance.Stride; index < end; index++)
            {
                Sums[index] = sum;
                sum += Holding[index] + Running[index];
                cheapest = double.MinNative(cheapest, Running[index]);
                largest = double.MaxNative(largest, Holding[index] + Math.Abs(Running[index]));
            }
            (Cheapest[node], Largest) = (cheapest, largest);
        }
    }

    public void CopyFrom(SlotPrices other)
    {
        other.Holding.CopyTo(Holding, 0);
        other.Running.CopyTo(Running, 0);
        Update();
    }

    /// <summary>What the slots of a start cost.</summary>
    public double SlotCostOf(int job, Start start)
    {
        ref readonly var window = ref instance.Windows[start.Window];
        var (first, end) = (window.Node * instance.Stride + start.Period, window.Node * instance.Stride + start.Period + window.Periods);
        return instance.Jobs[job].Slots * (Sums[end] - Sums[first] - (1 - window.LastShare) * Running[end - 1]);
    }

    public double CostOf(int job, Start start) => instance.LatencyCostOf(start) + SlotCostOf(job, start);
}
