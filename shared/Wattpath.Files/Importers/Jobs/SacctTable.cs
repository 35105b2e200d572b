using System.Text;
using System.Text.RegularExpressions;
using Wattpath.Files.Text;

namespace Wattpath.Files.Importers.Jobs;

/// <summary>Cuts <c>sacct</c>'s output into rows and cells: at each '|', or by the row of dashes under its header.</summary>
internal static partial class SacctTable
{
    /// <summary>A saved terminal may have a prompt and warnings above the header.</summary>
    private const int MostLinesAbove = 20;

    /// <summary>The fields that Open XDMoD asks for, in a log with no header.</summary>
    private static readonly string[] XdmodFields =
    [
        "jobid", "jobidraw", "cluster", "partition", "qos", "account", "group", "gid", "user", "uid", "submit", "eligible", "start", "end",
        "elapsed", "exitcode", "state", "nnodes", "ncpus", "reqcpus", "reqmem", "reqtres", "alloctres", "timelimit", "nodelist", "jobname",
    ];

    public static bool IsField(string header) => Names.Key(header) is "jobid" or "jobidraw" or "submit" or "elapsed";

    /// <summary>Whether a header is sacct's. A task list may have a job id too, but it has arrivals.</summary>
    public static bool IsHeader(IReadOnlyList<string> names) =>
        names.Any(name => Names.Key(name) is "jobid" or "jobidraw") && !names.Any(name => Table.IsNamed(name, "arrival"));

    /// <summary>The log as sacct prints it, with no quoting. Null if the text is in another form.</summary>
    public static Table? Open(string text, ProblemLog log)
    {
        var lines = TextLines.Of(text, log, keepIndent: true);
        var top = lines.Take(MostLinesAbove).ToList();
        foreach (var (place, (number, line)) in top.Index())
        {
            var below = lines.Skip(place + 1);
            if (place + 1 < top.Count && IsRule(top[place + 1].Text) && Dashes().Matches(top[place + 1].Text).ToList() is var rule
                && Under(rule, line) is { Length: > 2 } names && IsHeader(names))
            {
                var rows = below.Where(row => !IsRule(row.Text)).Select(row => new Row(row.Number, Under(rule, row.Text)));
                return new(log, new(number, names), rows);
            }
            // --parsable, unlike --parsable2, ends each line with a '|'.
            var isClosed = line.TrimEnd().EndsWith('|');
            var cells = Split(line, isClosed);
            if (cells.Length > 2 && IsHeader(cells) && !cells[0].StartsWith('"'))
                return new(log, new(number, cells), Records(below, cells, isClosed));
            if (place == 0 && Split(line, isClosed: false) is var first && first.Length >= XdmodFields.Length
                && TimeText.ParseCertain(first[Array.IndexOf(XdmodFields, "submit")]) is not null)
            {
                return new(log, new(number, XdmodFields), Records(lines, XdmodFields, isClosed: false));
            }
        }
        return null;
    }

    /// <summary>A line break in a job's name or comment is printed as it is, so that one record may take several lines.</summary>
    private static IEnumerable<Row> Records(IEnumerable<(int Number, string Text)> lines, string[] header, bool isClosed)
    {
        var isText = Array.ConvertAll(header, SacctAlignment.IsFreeText);
        Row? open = null;
        foreach (var (number, text) in lines)
        {
            var row = new Row(number, Split(text, isClosed));
            if (open is { } start && row.Cells.Length < header.Length)
                row = start with { Cells = [.. start.Cells, .. row.Cells[1..]] };
            else if (open is { } cut)
                yield return cut;
            open = row.Cells.Length < header.Length && isText[row.Cells.Length - 1] ? row : null;
            if (open is null)
                yield return row;
        }
        if (open is { } last)
            yield return last;
    }

    private static string[] Split(string line, bool isClosed) =>
        (isClosed && line.TrimEnd() is [.. var rest, '|'] ? rest : line).Split('|', StringSplitOptions.TrimEntries);

    private static bool IsRule(string line) => line.AsSpan().IndexOfAnyExcept("- ") < 0;

    /// <summary>A line that does not keep to the columns comes back as one cell.</summary>
    private static string[] Under(List<Match> rule, string line)
    {
        // sacct pads by bytes, so a name with an accent moves the fields after it to the left.
        var bytes = Encoding.Latin1.GetString(Encoding.UTF8.GetBytes(line));
        return Cut(bytes)?.Select(cell => Encoding.UTF8.GetString(Encoding.Latin1.GetBytes(cell)).Trim()).ToArray()
            ?? Cut(line)?.Select(cell => cell.Trim()).ToArray()
            ?? [line.Trim()];

        IEnumerable<string>? Cut(string text) =>
            rule.Select(field => field.Index + field.Length).All(end => end >= text.Length || text[end] == ' ')
                ? rule.TakeWhile(field => field.Index < text.Length)
                    .Select(field => text[field.Index..Math.Min(text.Length, field.Index + field.Length)])
                : null;
    }

    [GeneratedRegex("-+")]
    private static partial Regex Dashes();
}
