using NodaTime;
using Wattpath.Core.Model;
using Wattpath.Files.Days;
using Wattpath.Files.Text;

namespace Wattpath.Files;

/// <summary>A day that was read, and what is legal but suspect in it.</summary>
/// <param name="Day">Ready to plan.</param>
/// <param name="Warnings">To show to the user.</param>
public sealed record DayReading(Day Day, IReadOnlyList<Problem> Warnings);

/// <summary>Reads and writes day folders, as docs/formats.md describes them.</summary>
public static class DayFolder
{
    /// <summary>Reads a day folder.</summary>
    /// <param name="folder">The folder that holds <c>system.json</c>.</param>
    /// <param name="date">The day to plan. By default it is that of the median task's arrival, or the first that the series cover.</param>
    /// <exception cref="InvalidInputException">With every problem that was found.</exception>
    public static DayReading Read(string folder, LocalDate? date = null)
    {
        var reading = Read(DayFiles.Load(folder), date);
        return reading with { Warnings = [.. DayFiles.NearMisses(folder), .. reading.Warnings] };
    }

    /// <summary>Writes a day in canonical form, over any canonical files that the folder holds.</summary>
    /// <param name="day">The day.</param>
    /// <param name="folder">Created if it does not exist.</param>
    public static void Write(Day day, string folder) => DayWriter.Write(day, folder);

    /// <summary>
    /// Reads a day from its files' contents, by their relative names with '/'. Files that are no part of a day are ignored.
    /// </summary>
    internal static DayReading Read(
        IReadOnlyDictionary<string, ReadOnlyMemory<byte>> files, LocalDate? date = null, SizeLimits? limits = null)
    {
        var log = new ProblemLog();
        return new(log.Complete(() => new DayReader(files, date, limits ?? SizeLimits.Local, log).Read()), log.Warnings);
    }

    /// <summary>The day that these files are for, even if they have other faults.</summary>
    /// <exception cref="InvalidInputException">If their faults hide it.</exception>
    internal static LocalDate DateOf(IReadOnlyDictionary<string, ReadOnlyMemory<byte>> files)
    {
        var log = new ProblemLog();
        var reader = new DayReader(files, null, SizeLimits.Local, log);
        var day = log.Attempt(reader.Read);
        return reader.Date ?? log.Complete(() => day).Horizon.Date;
    }

    /// <summary>The time zone that a <c>system.json</c> names. Null if it cannot be read.</summary>
    internal static DateTimeZone? ZoneOf(ReadOnlyMemory<byte> systemJson) => SystemFile.Peek(systemJson)?.Zone;

    /// <summary>Reads an option's time. Without an offset it is in <paramref name="zone"/>, where it must happen exactly once.</summary>
    /// <exception cref="InvalidInputException">If the text is not one time.</exception>
    internal static Instant ParseTime(string text, DateTimeZone zone, string option = "--now")
    {
        var stamp = TimeText.ParseCertain(text.Trim()) ?? throw new InvalidInputException($"{option}: {TimeText.Fault(text.Trim())}");
        return stamp.InstantsIn(zone) is [var instant] ? instant : throw new InvalidInputException($"{option}: {stamp.Fault(zone)}");
    }
}
