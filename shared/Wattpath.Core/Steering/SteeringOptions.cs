using NodaTime;

namespace Wattpath.Core.Steering;

/// <summary>What a user may set about steering, and about testing it on a history.</summary>
internal sealed record SteeringOptions
{
    /// <summary>Above 1 keeps more room, so that fewer tasks are late and less is saved. Below 1 does the opposite.</summary>
    public double Caution { get; init; } = 1;

    /// <summary>The least that is kept between a task's latest end and its deadline.</summary>
    public Duration Margin { get; init; } = Duration.FromMinutes(30);

    /// <summary>In a back-test, when the next day's prices become known.</summary>
    public LocalTime PricesAt { get; init; } = new(13, 0);

    /// <summary>The same for its forecasts.</summary>
    public LocalTime ForecastsAt { get; init; } = new(18, 0);
}
