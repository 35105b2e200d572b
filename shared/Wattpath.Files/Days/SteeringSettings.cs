using System.Globalization;
using NodaTime;
using Wattpath.Core.Steering;
using Wattpath.Files.Text;

namespace Wattpath.Files.Days;

/// <summary>The <c>steering</c> object of <c>system.json</c>.</summary>
internal static class SteeringSettings
{
    public static readonly string[] Names = ["caution", "pricesKnownAt", "forecastsKnownAt"];

    public static Bounds Caution { get; } = new(0, 4);

    public static SteeringOptions Read(Settings root)
    {
        var options = new SteeringOptions();
        return root.Object("steering", Names) is not { } steering ? options : options with
        {
            Caution = steering.Number("caution", Caution) ?? options.Caution,
            PricesAt = TimeOfDay(steering, "pricesKnownAt") ?? options.PricesAt,
            ForecastsAt = TimeOfDay(steering, "forecastsKnownAt") ?? options.ForecastsAt,
        };
    }

    private static LocalTime? TimeOfDay(Settings settings, string name)
    {
        if (settings.Text(name) is not { } text)
            return null;
        if (TimeOnly.TryParseExact(text, "H:mm", CultureInfo.InvariantCulture, DateTimeStyles.None, out var time))
            return LocalTime.FromTimeOnly(time);
        settings.Error(name, $"{Quote(text)} is not a time of day such as '13:00'");
        return null;
    }
}
