namespace Wattpath.Core.Model;

/// <summary>What one node pays over the horizon. The grid's generation, and what runs after the horizon, are in no bill.</summary>
/// <param name="Node">The node's id.</param>
public sealed record SiteBill(string Node)
{
    /// <summary>Its price and surcharge, on what it draws.</summary>
    public double TariffCost { get; init; }

    /// <summary>The price of carbon, on what it draws.</summary>
    public double CarbonCost { get; init; }

    /// <summary>Its peak price, on what <see cref="PeakMw"/> passes <see cref="PeakSoFarMw"/> by.</summary>
    public double PeakCost { get; init; }

    /// <summary>Its battery's wear.</summary>
    public double WearCost { get; init; }

    /// <summary>What it is paid for the power that it sells.</summary>
    public double ExportEarnings { get; init; }

    /// <summary>The costs, less the earnings.</summary>
    public double Total => TariffCost + CarbonCost + PeakCost + WearCost - ExportEarnings;

    /// <summary>Its highest draw.</summary>
    public double PeakMw { get; init; }

    /// <summary>The billing period's peak before this day, with that carried over.</summary>
    public double PeakSoFarMw { get; init; }

    /// <summary>Its battery's level at the end of the day, before any look-ahead. Null if it has none.</summary>
    public double? MidnightMwh { get; init; }
}
