using System.Text;
using System.Text.Unicode;

namespace Wattpath.Files.Text;

/// <summary>A file's bytes, and the log for its problems. This is the one place where bytes become text.</summary>
internal sealed record InputFile(ReadOnlyMemory<byte> Bytes, ProblemLog Log)
{
    /// <summary>Windows code pages, with the western one first as the default.</summary>
    private static readonly int[] CodePages = [1252, 1250, 1251, 1253, 1254, 1257, 936, 932, 949, 950];

    private static readonly Encoding[] Marked =
        [Encoding.UTF32, new UTF32Encoding(bigEndian: true, byteOrderMark: true), Encoding.Unicode, Encoding.BigEndianUnicode];

    static InputFile() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    /// <summary>Ids that the file is likely to hold. They tell one code page from another.</summary>
    public IReadOnlyCollection<string> ExpectedWords { get; init; } = [];

    public bool IsZip => IsZipFile(Bytes.Span);

    public static bool IsZipFile(ReadOnlySpan<byte> bytes) => bytes.StartsWith("PK\u0003\u0004"u8);

    /// <summary>Reads a file from disk, unless it is too large.</summary>
    public static ReadOnlyMemory<byte> ReadBytes(string path, string name)
    {
        var file = new FileInfo(path);
        var target = file.LinkTarget is null ? file : (FileInfo)file.ResolveLinkTarget(returnFinalTarget: true)!;
        if (!target.Exists)
            throw new ProblemLog(name).Refusal(Directory.Exists(path) ? "this is a folder, not a file" : "there is no such file");
        SizeLimits.Local.RequireFileSize(target.Length, name);
        // A pipe or a device has no length, and reading it might never end.
        return target.Length == 0 ? default : File.ReadAllBytes(path);
    }

    /// <summary>The text, with every line end as a line feed.</summary>
    public string Text(int mostLines = Limits.Values)
    {
        if (IsZip)
            throw Log.Refusal("this is a zip archive or a workbook, not text; unpack it, or save it as CSV");
        if (Bytes.Span.StartsWith<byte>([0xD0, 0xCF, 0x11, 0xE0]))
            throw Log.Refusal("this is an old or password-protected Excel file; save it as CSV or as a plain .xlsx");
        var text = Decode(Bytes.Span).Replace("\r\n", "\n", StringComparison.Ordinal).Replace('\r', '\n');
        Limits.Require(text.AsSpan().Count('\n'), mostLines, "lines", Log);
        return WithoutFence(text.TrimEnd('\u001a'));
    }

    /// <summary>Text that was copied from a web page may still have its code fence. The lines keep their numbers.</summary>
    private static string WithoutFence(string text) =>
        text.StartsWith("```", StringComparison.Ordinal) && text.IndexOf('\n', StringComparison.Ordinal) is > 0 and var firstLineEnd
            ? text[firstLineEnd..].TrimEnd().TrimEnd('`')
            : text;

    private string Decode(ReadOnlySpan<byte> bytes)
    {
        foreach (var encoding in Marked)
        {
            if (bytes.StartsWith(encoding.Preamble))
                return encoding.GetString(bytes[encoding.Preamble.Length..]);
        }
        if (bytes is [not 0, 0, not 0, 0, ..])
            return Encoding.Unicode.GetString(bytes);
        if (bytes is [0, not 0, 0, not 0, ..])
            return Encoding.BigEndianUnicode.GetString(bytes);
        if (bytes.StartsWith(Encoding.UTF8.Preamble))
            bytes = bytes[Encoding.UTF8.Preamble.Length..];
        return Utf8.IsValid(bytes) ? Encoding.UTF8.GetString(bytes) : CodePage().GetString(bytes);
    }

    private Encoding CodePage()
    {
        var words = ExpectedWords.Where(word => !Ascii.IsValid(word)).Take(20).ToList();
        var start = Bytes[..Math.Min(Bytes.Length, 1 << 16)];
        var (encoding, found) = CodePages.Select(Encoding.GetEncoding)
            .Select(page => (Page: page, Found: words.Count(page.GetString(start.Span).Contains)))
            .MaxBy(guess => guess.Found);
        if (found == 0)
            Log.Warn("the file is not UTF-8, and was read as Windows-1252; if letters come out wrong, save it as UTF-8");
        return encoding;
    }
}
