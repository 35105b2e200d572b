using System.Globalization;
using CsvHelper;
using CsvHelper.Configuration;
using Wattpath.Core.Model;

namespace Wattpath.Files.Text;

/// <summary>CSV and its relatives.</summary>
internal static class DelimitedText
{
    private static readonly char[] Separators = [',', ';', '\t', '|'];

    /// <summary>Takes the separator under which the header is best recognised.</summary>
    public static Table Open(string text, ProblemLog log, Func<string, bool> isKnown, int mostLines = Limits.Lines)
    {
        var (separator, header, _) = Separators
            .Select(separator => Try(separator))
            .MaxBy(guess => (guess.Known, guess.Header.Width));
        var rows = Rows(text, separator, log, mostLines);
        // With no header under any separator, reading again tells why.
        return Table.Below(header.Width > 0 ? header : Table.FindHeader(rows, isKnown).Header, rows, log, separator);

        (char Separator, Row Header, int Known) Try(char separator)
        {
            var (header, known) = Table.FindHeader(UpToFirstFault(Rows(text, separator, log, mostLines)), isKnown);
            return (separator, header, known);
        }
    }

    /// <summary>Canonical CSV: commas, line feeds, and quotes only where they are needed.</summary>
    public static string Write(IEnumerable<IEnumerable<string>> rows)
    {
        using var text = new StringWriter(CultureInfo.InvariantCulture);
        using (var writer = new CsvWriter(text, new CsvConfiguration(CultureInfo.InvariantCulture) { NewLine = "\n" }))
        {
            foreach (var row in rows)
            {
                foreach (var cell in row)
                    writer.WriteField(cell);
                writer.NextRecord();
            }
        }
        return text.ToString();
    }

    private static IEnumerable<Row> Rows(string text, char separator, ProblemLog log, int mostLines)
    {
        var line = 1;
        using var source = new MeteredReader(text, () => log.Refusal(
            Invariant($"the row is longer than {Limits.RowCharacters:N0} characters, which is the limit; is a quote left open?"), line));
        using var parser = new CsvParser(source, new CsvConfiguration(CultureInfo.InvariantCulture)
        {
            Delimiter = separator.ToString(),
            IgnoreBlankLines = false,
            TrimOptions = TrimOptions.Trim,
            ExceptionMessagesContainRawData = false,
            // A stray quote is harmless, unless it swallows the rows below it.
            BadDataFound = bad =>
            {
                if (bad.Field.Contains('\n', StringComparison.Ordinal))
                    throw log.Refusal("a quote opens here, and is not closed at the end of its cell", line);
            },
        });
        for (; parser.Read(); line = parser.RawRow + 1)
        {
            source.StartRow();
            Limits.Require(parser.Count, Limits.Columns, "columns", log, line);
            Limits.Require(line, mostLines, "lines", log);
            var cells = new string[parser.Count];
            for (var i = 0; i < cells.Length; i++)
                cells[i] = parser[i].Trim().TrimStart('\ufeff');
            yield return new(line, cells);
        }
    }

    /// <summary>The wrong separator can make good quoting look broken, which only rules out that separator.</summary>
    private static IEnumerable<Row> UpToFirstFault(IEnumerable<Row> rows)
    {
        using var reader = rows.GetEnumerator();
        while (Advance() && reader.Current.Line < 10_000)
            yield return reader.Current;

        bool Advance()
        {
            try
            {
                return reader.MoveNext();
            }
            catch (InvalidInputException)
            {
                return false;
            }
        }
    }

    /// <summary>Stops the parser from buffering one row without end.</summary>
    private sealed class MeteredReader(string text, Func<Exception> tooLong) : StringReader(text)
    {
        private const int Chunk = 4096;

        private int readInRow;

        public void StartRow() => readInRow = 0;

        public override int Read(char[] buffer, int index, int count)
        {
            var read = base.Read(buffer, index, Math.Min(count, Chunk));
            readInRow += read;
            return readInRow <= Limits.RowCharacters + Chunk ? read : throw tooLong();
        }
    }
}
