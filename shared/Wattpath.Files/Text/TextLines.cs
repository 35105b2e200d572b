namespace Wattpath.Files.Text;

/// <summary>For formats that have a record on each line, and no quoting.</summary>
internal static class TextLines
{
    /// <summary>The lines that hold something, trimmed, with their numbers from 1.</summary>
    public static IEnumerable<(int Number, string Text)> Of(string text, ProblemLog log, bool keepIndent = false)
    {
        using var reader = new StringReader(text);
        for (var number = 1; reader.ReadLine() is { } line; number++)
        {
            Limits.Require(number, Limits.Lines, "lines", log);
            Limits.Require(line.Length, Limits.RowCharacters, "characters in one row", log, number);
            if (!string.IsNullOrWhiteSpace(line))
                yield return (number, keepIndent ? line : line.Trim());
        }
    }

    public static string[] Words(string line) => line.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);
}
