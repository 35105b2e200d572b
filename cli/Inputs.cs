using System.CommandLine;
using System.Globalization;
using NodaTime;
using NodaTime.Text;
using Wattpath.Core.Model;
using Wattpath.Files;
using Wattpath.Files.Text;

namespace Wattpath.Cli;

/// <summary>Arguments and options that several commands share, and the reading of what they name.</summary>
internal static class Inputs
{
    public static Argument<string> Day() => new("DAY") { Description = "The day folder." };

    public static Option<bool> Json(string what) =>
        new("--json") { Description = $"Print {what} as JSON, and nothing else, on standard output." };

    public static Option<LocalDate?> Date(string description, string name = "--date") => new(name)
    {
        Description = description,
        HelpName = "yyyy-MM-dd",
        CustomParser = result =>
        {
            if (LocalDatePattern.Iso.Parse(result.Tokens[0].Value) is { Success: true, Value: { Year: >= 1900 and <= 2200 } date })
                return date;
            result.AddError($"{name} must be a date such as 2026-06-15, not '{result.Tokens[0].Value}'.");
            return null;
        },
    };

    /// <summary>A number from 0 up, with a decimal point.</summary>
    public static Option<double?> Amount(string name, string valueName, string description) =>
        new(name)
        {
            Description = description,
            HelpName = valueName,
            CustomParser = result =>
            {
                if (double.TryParse(result.Tokens[0].Value, NumberStyles.Float, CultureInfo.InvariantCulture, out var value)
                    && value is >= 0 and <= 1e11)
                {
                    return value;
                }

                result.AddError($"{name} must be a number that is not negative, such as 2.5, not '{result.Tokens[0].Value}'.");
                return null;
            },
        };

    /// <summary>The time between rounds of steering, given in minutes and taken in whole seconds.</summary>
    public static Option<Duration?> Every(int usualMinutes) => new("--every")
    {
        Description = Invariant($"The time between rounds. [default: {usualMinutes}]"),
        HelpName = "MINUTES",
        CustomParser = result =>
        {
            var text = result.Tokens[0].Value;
            if (double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var minutes) && minutes is >= 0.01 and <= 1440)
                return Duration.FromSeconds(Math.Round(60 * minutes));
            result.AddError($"--every must be from 0.01 to 1440 minutes, not '{text}'.");
            return default;
        },
    };

    public static Option<double?> ChangeCost() =>
        Amount("--change-cost", "COST", "What moving a task must gain in a revision. [default: 3% of the average task's cost]");

    /// <summary>Where a day's plan goes unless the user says otherwise.</summary>
    public static string PlanFolderOf(string dayFolder) => Path.Join(dayFolder, "plan");

    /// <summary>A command that makes a day never writes over the user's files.</summary>
    public static void RequireEmpty(string folder)
    {
        if (File.Exists(folder) || (Directory.Exists(folder) && Directory.EnumerateFileSystemEntries(folder).Any()))
            throw new InvalidInputException("there is something here already; name a new or empty folder", folder);
    }

    public static Day ReadDay(string folder, LocalDate? date)
    {
        var (day, warnings) = DayFolder.Read(folder, date);
        foreach (var warning in warnings)
            Terminal.Warning(warning.ToString());
        return day;
    }

    /// <summary>A date and time, or a time alone on the day planned.</summary>
    public static Instant ReadTime(string text, Horizon horizon, string option = "--now")
    {
        var whole = TimeText.ParseClock(text) is { } time ? Invariant($"{Iso(horizon.Date)}T{time:HH:mm:ss}") : text;
        return DayFolder.ParseTime(whole, horizon.Zone, option);
    }
}
