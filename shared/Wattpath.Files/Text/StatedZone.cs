using System.Text.RegularExpressions;
using NodaTime;

namespace Wattpath.Files.Text;

/// <summary>The zone that a table gives for its times: in the name of their column, or in the rows above its header.</summary>
internal static partial class StatedZone
{
    /// <summary>Those that do not name one zone are here to be refused, and not passed over.</summary>
    private static readonly string[] ZoneWords =
    [
        "utc", "gmt", "cet", "cest", "eet", "est", "ept", "cpt", "mpt", "ppt", "mst",
        "edt", "cst", "cdt", "mdt", "pst", "pdt", "bst", "ist", "jst", "aest", "aedt",
    ];

    /// <summary>Null if the table gives none.</summary>
    /// <param name="table">The table.</param>
    /// <param name="column">The column of times.</param>
    /// <param name="remedy">Ends the message about a zone that is not known.</param>
    public static DateTimeZone? Of(Table table, int column, string remedy = "")
    {
        var header = table.Columns[column];
        var (name, note) = Names.SplitNote(header);
        var stated = note is null || IsNoZone(note) ? Names.Words(name).Find(ZoneWords.Contains)?.ToUpperInvariant() : note;
        return InName(header)
            ?? (stated is null ? Above(table, remedy) : throw table.Log.Refusal(Zones.Fault(stated) + remedy, table.HeaderLine, header));
    }

    /// <summary>As in <c>time (Europe/Paris)</c>, <c>Date GMT+1</c>, <c>HourUTC</c> or <c>datetime_beginning_ept</c>.</summary>
    public static DateTimeZone? InName(string header)
    {
        var (name, note) = Names.SplitNote(header);
        if (note is not null && !IsNoZone(note))
            return Zones.FindStated(note);
        if (TrailingOffset().Match(name) is { Success: true } offset)
            return Zones.FindStated(offset.Value);
        if (Names.Words(name).Find(ZoneWords.Contains) is { } word)
            return Zones.FindStated(word);
        return Names.Key(name).EndsWith("utc", StringComparison.Ordinal) ? DateTimeZone.Utc : null;
    }

    /// <summary>The value of a setting above the header, which stands in the cell below its name or else beside it.</summary>
    public static string? Setting(Table table, string name)
    {
        foreach (var (place, row) in table.Title.Index())
        {
            var column = Array.FindIndex(row.Cells, cell => Table.IsNamed(cell, name));
            if (column >= 0)
                return row.Width > 2 && place + 1 < table.Title.Count ? table.Title[place + 1][column] : row[column + 1];
        }
        return null;
    }

    private static bool IsNoZone(string note) =>
        Names.Key(note) is "local" or "localtime" or "iso" or "iso8601" || note.Contains("yy", StringComparison.OrdinalIgnoreCase);

    private static DateTimeZone? Above(Table table, string remedy)
    {
        // A fixed offset goes before a zone's name: Open-Meteo gives both, and keeps to the offset through a clock change.
        if (NumberText.ParsePlain(Setting(table, "utc_offset_seconds")) is { } seconds && Zones.AtOffset(seconds) is { } fixedZone)
            return fixedZone;
        if (Setting(table, "timezone") is { } setting && Zones.FindStated(setting) is { } set)
            return set;
        foreach (var row in table.Title)
        {
            var text = string.Join(' ', row.Cells.Where(cell => cell.Length > 0));
            if (text.Length > Limits.IdLength * 2)
                continue;
            foreach (Match match in Statement().Matches(text))
            {
                var name = match.Groups["zone"].Value;
                if (Zones.FindStated(name) is { } zone && (match.Groups["named"].Success || IsPlainlyZone().IsMatch(name)))
                    return zone;
                if (match.Groups["named"].Success && !IsNoZone(name))
                    table.Log.Warn($"this row names a time zone that is not known, {Quote(name)}, so it is not used{remedy}", row.Line);
            }
            if (Mention().Match(text) is not { Success: true } mention)
                continue;
            if (mention.Groups["last"].Success && Zones.FindStated(mention.Groups["zone"].Value) is { } last)
                return last;
            table.Log.Warn($"this row mentions {Quote(mention.Groups["zone"].Value)}, which is not taken as the zone{remedy}", row.Line);
        }
        return null;
    }

    [GeneratedRegex(@"(UTC|GMT) ?[-+\u2212][0-9:]{1,5}\z", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex TrailingOffset();

    /// <summary>Some zones have a country's name, which a title may hold for another reason.</summary>
    [GeneratedRegex(@"^(?i:UTC|GMT)|/|^[A-Z]{2,3}[TZ]\z")]
    private static partial Regex IsPlainlyZone();

    /// <summary>'Time zone: X', 'all times are in X', or '(X)' after words. A time of export, as '09:00 UTC', is none.</summary>
    [GeneratedRegex("""
        (   (?<named>\b(time[\s_]?zone|zeitzone|tz)) (\s*[:=]\s* | \s+(is\s+)?)
          | \b(times?|timestamps|hours|zeiten) :? \s+ ((are|is|given|shown|stated|in)\s+)*
          | (?<![0-9]:[0-9]{2}\s?) \( )
        (?<zone>(UTC|GMT)\s?[-+\u2212]\s?[0-9:]{1,5} | [-+]?[\w/:]+([-+][\w/]+)*)
        """, RegexOptions.IgnoreCase | RegexOptions.CultureInvariant | RegexOptions.IgnorePatternWhitespace | RegexOptions.ExplicitCapture)]
    private static partial Regex Statement();

    /// <summary>A zone anywhere but after a time of export. As the last word of a title, it is that of the table's times.</summary>
    [GeneratedRegex("""
        (?<![0-9]:[0-9]{2}.*) \b
        (?<zone>(UTC|GMT)\b(\s?[-+\u2212]\s?[0-9:]{1,5})? | (Pacific|Mountain|Central|Eastern)\s(\w+\s)?Time\b)
        (?<last>(?<!\b(from|not)\s\S+) \.?\z)?
        """, RegexOptions.IgnoreCase | RegexOptions.CultureInvariant | RegexOptions.IgnorePatternWhitespace | RegexOptions.ExplicitCapture)]
    private static partial Regex Mention();
}
