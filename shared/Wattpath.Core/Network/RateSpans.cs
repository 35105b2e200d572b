using Wattpath.Core.Model;

namespace Wattpath.Core.Network;

/// <summary>The horizon cut into spans of periods in which no link's rate changes, so that one search for paths serves each.</summary>
internal sealed class RateSpans
{
    private readonly int[] indexOf;
    private readonly List<int> ends = [];

    public RateSpans(Day day)
    {
        Series[] rates = [.. day.Links.Select(link => link.RateMbps).Where(rate => !rate.IsConstant)];
        indexOf = new int[day.Horizon.Periods];
        for (var t = 1; t < indexOf.Length; t++)
        {
            if (!Array.TrueForAll(rates, rate => rate[t] == rate[t - 1]))
                ends.Add(t);
            indexOf[t] = ends.Count;
        }
        ends.Add(indexOf.Length);
    }

    public int Count => ends.Count;

    public int IndexOf(int period) => indexOf[period];

    /// <summary>The first period after the span that holds this one.</summary>
    public int EndOf(int period) => ends[indexOf[period]];
}
