using System.Buffers;
using System.Buffers.Text;
using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using NodaTime;
using NodaTime.Text;

namespace Wattpath.Files.Text;

/// <summary>Which comes first in a date such as <c>03/04/2026</c>.</summary>
internal enum DateOrder
{
    DayFirst,
    MonthFirst,
}

/// <summary>Dates and times as people and programs write them.</summary>
internal static partial class TimeText
{
    public const string Example = "2026-07-15T06:00";

    private const int Longest = 80;
    private const int FirstYear = 1900;
    private const int LastYear = 2999;

    private static readonly OffsetDateTimePattern Canonical =
        OffsetDateTimePattern.CreateWithInvariantCulture("uuuu-MM-dd'T'HH:mm:ss;FFFFFFFFFo<m>");

    public static string Format(Instant instant, DateTimeZone zone) => Canonical.Format(instant.InZone(zone).ToOffsetDateTime());

    public static bool IsPlausible(int year) => year is >= FirstYear and <= LastYear;

    /// <summary>The time that a text means if its date is in this order, or null. Most spellings mean the same in both.</summary>
    public static Stamp? Parse(string text, DateOrder order)
    {
        if (text.Length > Longest)
            return null;
        var stamp = FromWholeSeconds(text) is { } usual ? usual
            : Canonical.Parse(text) is { Success: true, Value: var exact } ? new(exact.LocalDateTime, exact.Offset)
            : UnixTime().IsMatch(text) ? FromUnixTime(text)
            : FromWords(text, order);
        return stamp is { } found && IsPlausible(found.Local.Year) ? found : null;
    }

    /// <summary>A time of day alone, as in <c>8:30</c>. Null for any other text.</summary>
    public static LocalTime? ParseClock(string text) =>
        TimeOnly.TryParseExact(text, ["H:mm", "H:mm:ss"], CultureInfo.InvariantCulture, DateTimeStyles.None, out var time)
            ? LocalTime.FromTimeOnly(time)
            : null;

    /// <summary>The time that a text means, if the order of day and month leaves no doubt.</summary>
    public static Stamp? ParseCertain(string text)
    {
        var dayFirst = Parse(text, DateOrder.DayFirst);
        if (text is [_, _, _, _, '-', ..] && char.IsAsciiDigit(text[2]) && char.IsAsciiDigit(text[1]))
            return dayFirst;
        var monthFirst = Parse(text, DateOrder.MonthFirst);
        return dayFirst is null || monthFirst is null || dayFirst == monthFirst ? dayFirst ?? monthFirst : null;
    }

    /// <summary>The time that a text means in either order of day and month, for telling whether it is one at all.</summary>
    public static Stamp? ParseLoosely(string text) => Parse(text, DateOrder.DayFirst) ?? Parse(text, DateOrder.MonthFirst);

    /// <summary>A provider's time, which is in UTC unless it has an offset.</summary>
    public static Instant ParseUtc(string text, ProblemLog log, int line, string? column = null) =>
        (ParseCertain(text) ?? throw log.Refusal(Fault(text), line, column)).InstantsIn(DateTimeZone.Utc)[0];

    /// <summary>A step's length in ISO 8601, such as <c>PT30M</c>.</summary>
    public static Duration ParseLength(string text, ProblemLog log, int line)
    {
        var match = IsoLength().Match(text);
        var length = Duration.FromMinutes(Whole(match, "hours") * 60 + Whole(match, "minutes"));
        return length > Duration.Zero ? length : throw log.Refusal($"{Quote(text)} is not a step's length, such as PT15M or PT1H", line);
    }

    /// <summary>Why <see cref="ParseCertain"/> gave no time.</summary>
    public static string Fault(string text)
    {
        if (Parse(text, DateOrder.DayFirst) is { } one && Parse(text, DateOrder.MonthFirst) is { } other)
        {
            return $"{Quote(text)} could be {Iso(one.Local.Date)} or {Iso(other.Local.Date)}; " +
                   "write dates in that form, with the year first";
        }
        if (NumberText.ParsePlain(text.Replace(',', '.')) is > 40_000 and < 70_000)
            return $"{Quote(text)} looks like a spreadsheet's day number; give its column a date format, and save the file again";
        return text.Length == 0
            ? $"the time is missing; write it like {Example}"
            : Invariant($"{Quote(text)} is not a date and time in the years {FirstYear} to {LastYear}; write it like {Example}");
    }

    /// <summary>The form that Wattpath writes, read without a pattern: a large day has millions of these.</summary>
    private static Stamp? FromWholeSeconds(string text)
    {
        if (text is not [_, _, _, _, '-', _, _, '-', _, _, 'T', _, _, ':', _, _, ':', _, _, '+' or '-', _, _, ':', _, _])
            return null;
        Span<byte> roundTrip = stackalloc byte[text.Length + ".0000000".Length];
        ".0000000"u8.CopyTo(roundTrip[19..]);
        return Ascii.FromUtf16(text.AsSpan(..19), roundTrip, out _) == OperationStatus.Done
            && Ascii.FromUtf16(text.AsSpan(19..), roundTrip[^6..], out _) == OperationStatus.Done
            && Utf8Parser.TryParse(roundTrip, out DateTimeOffset time, out _, 'O')
                ? new(LocalDateTime.FromDateTime(time.DateTime), Offset.FromTimeSpan(time.Offset))
                : null;
    }

    private static Stamp FromUnixTime(string text)
    {
        var count = long.Parse(text, CultureInfo.InvariantCulture);
        var instant = text.Length == 10 ? Instant.FromUnixTimeSeconds(count) : Instant.FromUnixTimeMilliseconds(count);
        return new(instant.InUtc().LocalDateTime, Offset.Zero);
    }

    private static Stamp? FromWords(string text, DateOrder order)
    {
        var match = Spelled().Match(text);
        if (!match.Success || DateOf(match, order) is not { } date || TimeOf(match) is not { } time)
            return null;
        var local = date.AtMidnight().PlusNanoseconds(time.ToInt64Nanoseconds());
        if (!match.Groups["utc"].Success && !match.Groups["sign"].Success)
            return new(local, null);
        var (hours, minutes) = (Whole(match, "offsetHours"), Whole(match, "offsetMinutes"));
        var sign = match.Groups["sign"].Value is "+" ? 1 : -1;
        return hours < 18 && minutes < 60 ? new(local, Offset.FromSeconds(sign * (hours * 3600 + minutes * 60))) : null;
    }

    private static LocalDate? DateOf(Match match, DateOrder order)
    {
        var (year, month, day) = (Whole(match, "year"), Whole(match, "month"), Whole(match, "day"));
        if (match.Groups["year"].Length == 2)
            year += 2000;
        if (match.Groups["name"].Success)
        {
            var name = match.Groups["name"].Value;
            var names = CultureInfo.InvariantCulture.DateTimeFormat.MonthNames;
            month = 1 + Array.FindIndex(names, full => full.StartsWith(name, StringComparison.OrdinalIgnoreCase));
        }
        // Nobody writes the month first with dots.
        if (order == DateOrder.MonthFirst && match.Groups["mark"].Value is "/" or "-")
            (month, day) = (day, month);
        var exists = IsPlausible(year) && month is >= 1 and <= 12 && day >= 1 && day <= CalendarSystem.Iso.GetDaysInMonth(year, month);
        return exists ? new LocalDate(year, month, day) : null;
    }

    private static Duration? TimeOf(Match match)
    {
        var (hour, minute, second) = (Whole(match, "hour"), Whole(match, "minute"), Whole(match, "second"));
        if (match.Groups["half"].Success)
        {
            if (hour is < 1 or > 12)
                return null;
            hour = hour % 12 + (match.Groups["half"].Value is "p" or "P" ? 12 : 0);
        }
        var nanoseconds = int.Parse(match.Groups["fraction"].Value.PadRight(9, '0').AsSpan(0, 9), CultureInfo.InvariantCulture);
        var time = Duration.FromSeconds(hour * 3600 + minute * 60 + second) + Duration.FromNanoseconds(nanoseconds);
        return minute < 60 && second < 60 && time <= Duration.FromHours(24) ? time : null;
    }

    private static int Whole(Match match, string group) =>
        match.Groups[group] is { Success: true } digits ? int.Parse(digits.ValueSpan, CultureInfo.InvariantCulture) : 0;

    [GeneratedRegex(@"^PT((?<hours>[0-9]{1,3})H)?((?<minutes>[0-9]{1,4})M)?\z")]
    private static partial Regex IsoLength();

    [GeneratedRegex(@"^1[0-9]{9}([0-9]{3})?\z")]
    private static partial Regex UnixTime();

    [GeneratedRegex("""
        ^((mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,?\s+)?
        (   (?<year>[0-9]{4}) [-/.] (?<month>[0-9]{1,2}) [-/.] (?<day>[0-9]{1,2})
          | (?<year>[0-9]{4}) (?<month>[0-9]{2}) (?<day>[0-9]{2})
          | (?<day>[0-9]{1,2}) (?<mark>[-/.]) (?<month>[0-9]{1,2}) \k<mark> (?<year>[0-9]{4})
          | (?<day>[0-9]{1,2}) (?<mark>[/.]) (?<month>[0-9]{1,2}) \k<mark> (?<year>[0-9]{2})
          | (?<day>[0-9]{1,2}) (st|nd|rd|th|\.)? [-\s] (?<name>[a-z]{3,9}) [.,]? [-\s] (?<year>[0-9]{4}|[0-9]{2}(?!:[0-9]{2}\z))
          | (?<name>[a-z]{3,9}) \.? \s (?<day>[0-9]{1,2}) (st|nd|rd|th)? ,? \s (?<year>[0-9]{4}) )
        (   (T|,?\s+|[:_])
            (   (?<hour>[0-9]{1,2}) [:.] (?<minute>[0-9]{2}) ([:.] (?<second>[0-9]{2}) ([.,] (?<fraction>[0-9]+))?)?
              | (?<hour>[0-9]{2}) (?<minute>[0-9]{2}) (?<second>[0-9]{2})?
              | (?<hour>[0-9]{1,2}) )
            (\s* (?<half>[ap]) \.?m\.?)?
            \s* (?<utc>Z|UTC|GMT)?
            ((?<sign>[-+\u2212]) (?<offsetHours>[0-9]{1,2}) (:? (?<offsetMinutes>[0-9]{2}))? (\[[a-z/_]+\])?)?
        )?\z
        """, RegexOptions.IgnoreCase | RegexOptions.CultureInvariant | RegexOptions.IgnorePatternWhitespace | RegexOptions.ExplicitCapture)]
    private static partial Regex Spelled();
}
