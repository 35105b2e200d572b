using System.Runtime.InteropServices;

namespace Wattpath.Core.Supply.Sites;

/// <summary>
/// The least cost of each level of a battery, period by period. It is convex, so it is held as the lowest level and the ways to gain more,
/// cheapest first. The cheapest are taken where the level would be too low, and the dearest given up where it would be too high.
/// </summary>
internal sealed class Reservoir(int periods, double capacity)
{
    private readonly List<Way> ways = [];
    private double lowest, highest;

    /// <summary>By period, the gain that has been settled.</summary>
    public double[] Gains { get; } = new double[periods];

    /// <summary>Of those gains.</summary>
    public double Cost { get; private set; }

    public void Restart(double level)
    {
        ways.Clear();
        (lowest, highest, Cost) = (level, level, 0);
    }

    /// <summary>Goes on through a period, which must end with at least some level.</summary>
    public void Add(int period, ReadOnlySpan<BatteryUse> corners, double least)
    {
        (Gains[period], Cost) = (corners[0].GainMw, Cost + corners[0].Cost);
        (lowest, highest) = (lowest + corners[0].GainMw, highest + corners[^1].GainMw);
        for (var i = 1; i < corners.Length; i++)
        {
            var gain = corners[i].GainMw - corners[i - 1].GainMw;
            var way = new Way((corners[i].Cost - corners[i - 1].Cost) / gain, gain, period);
            ways.Insert(PlaceOf(way.Price), way);
        }
        while (ways.Count > 0 && lowest < least && Take(least - lowest))
            continue;
        while (ways.Count > 0 && highest > capacity && GiveUp(highest - capacity))
            continue;
    }

    /// <summary>Takes every way that is left and costs less than some price.</summary>
    public void Finish(double price)
    {
        while (ways.Count > 0 && ways[0].Price < price)
            Take(double.PositiveInfinity);
    }

    /// <summary>Among equal prices an earlier period comes first.</summary>
    private int PlaceOf(double price)
    {
        var (low, high) = (0, ways.Count);
        while (low < high)
        {
            var middle = (low + high) / 2;
            (low, high) = ways[middle].Price <= price ? (middle + 1, high) : (low, middle);
        }
        return low;
    }

    /// <summary>Takes up to some gain of the cheapest way, and says whether that used it up.</summary>
    private bool Take(double wanted)
    {
        var way = ways[0];
        var gain = double.MinNative(wanted, way.Gain);
        (Gains[way.Period], Cost, lowest) = (Gains[way.Period] + gain, Cost + way.Price * gain, lowest + gain);
        return Shorten(0, gain);
    }

    /// <summary>The same for giving up the dearest.</summary>
    private bool GiveUp(double excess)
    {
        var gain = double.MinNative(excess, ways[^1].Gain);
        highest -= gain;
        return Shorten(ways.Count - 1, gain);
    }

    private bool Shorten(int place, double gain)
    {
        if ((CollectionsMarshal.AsSpan(ways)[place].Gain -= gain) > 0)
            return false;
        ways.RemoveAt(place);
        return true;
    }

    private record struct Way(double Price, double Gain, int Period);
}
