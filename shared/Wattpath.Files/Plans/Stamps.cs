using System.Globalization;
using NodaTime;
using NodaTime.TimeZones;
using Wattpath.Core.Model;

namespace Wattpath.Files.Plans;

/// <summary><see cref="Horizon.Stamp"/> made quick for a large plan's millions of times, which mostly share one offset.</summary>
internal sealed class Stamps(Horizon horizon)
{
    private const int ClockLength = 19;

    private readonly ZoneInterval usual = horizon.Zone.GetZoneInterval(horizon.Start);
    private readonly string offset = horizon.Stamp(horizon.Start)[ClockLength..];

    public string Of(Instant instant)
    {
        var rounded = instant + Duration.FromMilliseconds(500);
        if (!usual.Contains(rounded))
            return horizon.Stamp(instant);
        var clock = rounded.ToDateTimeUtc().AddSeconds(usual.WallOffset.Seconds);
        return string.Create(CultureInfo.InvariantCulture, stackalloc char[2 * ClockLength], $"{clock:s}{offset}");
    }
}
