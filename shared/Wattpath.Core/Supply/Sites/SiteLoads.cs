namespace Wattpath.Core.Supply.Sites;

/// <summary>The power of the sites that have import limits, kept up to date move by move.</summary>
internal sealed class SiteLoads
{
    private readonly List<(int Node, int Period, double WasMw)> tried = [];
    private Site?[] sites = [];
    private double[]?[] powerMw = [];

    /// <summary>By node, how many of its periods need the battery.</summary>
    private int[] needy = [];

    public void Reset(SiteSupply? supply, Func<int, int, double>? loadMw)
    {
        tried.Clear();
        sites = supply?.All.Any(site => site.Connection.IsLimited) == true ? supply.ByNode : [];
        powerMw = Array.ConvertAll(sites, site => site?.Connection.IsLimited == true ? supply!.Profile(site, loadMw!) : null);
        needy = [.. powerMw.Select((mw, m) => mw?.Where((load, t) => load > sites[m]!.Connection.PlainMw(t)).Count() ?? 0)];
    }

    /// <summary>Whether a period could supply some power, were the battery to give all that it can.</summary>
    public bool Allows(int node, int period, double mw) =>
        !IsLimited(node) || mw <= sites[node]!.Connection.PlainMw(period) + sites[node]!.Battery.PowerMw;

    public void Try(int node, int period, double mw)
    {
        if (!IsLimited(node))
            return;
        tried.Add((node, period, powerMw[node]![period]));
        Set(node, period, mw);
    }

    /// <summary>Whether the changes tried add power to a site that then cannot be supplied.</summary>
    public bool BreaksLimit()
    {
        var passed = -1;
        foreach (var (node, period, wasMw) in tried)
        {
            var (connection, mw) = (sites[node]!.Connection, powerMw[node]!);
            if (mw[period] <= wasMw || node == passed)
                continue;
            if (!Allows(node, period, mw[period]) || ((needy[node] > 0 || connection.MustCharge) && connection.FirstOverload(mw) >= 0))
                return true;
            passed = node;
        }
        return false;
    }

    public void Keep() => tried.Clear();

    public void Discard()
    {
        for (var i = tried.Count - 1; i >= 0; i--)
            Set(tried[i].Node, tried[i].Period, tried[i].WasMw);
        tried.Clear();
    }

    private bool IsLimited(int node) => node < powerMw.Length && powerMw[node] is not null;

    private void Set(int node, int period, double mw)
    {
        var plainMw = sites[node]!.Connection.PlainMw(period);
        needy[node] += (mw > plainMw ? 1 : 0) - (powerMw[node]![period] > plainMw ? 1 : 0);
        powerMw[node]![period] = mw;
    }
}
