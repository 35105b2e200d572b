using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json;

namespace Wattpath.Files.Text;

/// <summary>JSON or JSON Lines, with comments and trailing commas, whose values know their lines.</summary>
internal sealed class JsonFile
{
    private static readonly JsonDocumentOptions Lenient = new() { AllowTrailingCommas = true, CommentHandling = JsonCommentHandling.Skip };

    private readonly byte[] utf8;
    private readonly List<int> lineStarts = [0];
    private readonly List<Range> topValues = [];

    public JsonFile(string text, ProblemLog log)
    {
        (Log, utf8) = (log, Encoding.UTF8.GetBytes(text));
        for (var i = 0; i < utf8.Length; i++)
        {
            if (utf8[i] == '\n')
                lineStarts.Add(i + 1);
        }
        Scan();
        if (topValues.Count == 0)
            throw log.Refusal("the file is empty");
    }

    public ProblemLog Log { get; }

    public bool HasOneValue => topValues.Count == 1;

    /// <summary>The file's only value.</summary>
    public JsonElement Root => HasOneValue
        ? JsonDocument.Parse(utf8.AsMemory(topValues[0]), Lenient).RootElement
        : throw Log.Refusal("more follows the end of the JSON value", LineAt(topValues[1].Start.Value));

    public static bool IsJson(string text) => text.AsSpan().TrimStart() is ['{' or '[', ..] or ['/', '/' or '*', ..];

    /// <summary>A value as a table's cell would hold it.</summary>
    public static string TextOf(JsonElement value) => value.ValueKind switch
    {
        JsonValueKind.String => value.GetString()!.Trim(),
        JsonValueKind.Null or JsonValueKind.Undefined => "",
        _ => value.GetRawText(),
    };

    /// <summary>The value along a path of names. It is undefined if there is none.</summary>
    public static JsonElement At(JsonElement value, params string[] path) => path.Aggregate(
        value, (parent, name) => parent.ValueKind == JsonValueKind.Object && parent.TryGetProperty(name, out var child) ? child : default);

    public static string? TextAt(JsonElement value, params string[] path) => TextOf(At(value, path)) is { Length: > 0 } text ? text : null;

    /// <summary>A list's items. Any other value has none.</summary>
    public static IEnumerable<JsonElement> Items(JsonElement value) => value.ValueKind == JsonValueKind.Array ? value.EnumerateArray() : [];

    /// <summary>The values of JSON Lines. Each lasts until the next is read.</summary>
    public IEnumerable<JsonElement> TopValues()
    {
        foreach (var range in topValues)
        {
            using var document = JsonDocument.Parse(utf8.AsMemory(range), Lenient);
            yield return document.RootElement;
        }
    }

    public int LineOf(JsonElement value) => LineAt(PlaceOf(value).Start);

    /// <summary>The file's text with one field of its top object set. All else stays as it was written, comments included.</summary>
    public string With(string name, string valueText)
    {
        var root = Root;
        if (root.TryGetProperty(name, out var old))
            return Splice(PlaceOf(old), valueText);
        var last = root.EnumerateObject().Select(field => (int?)PlaceOf(field.Value).End).LastOrDefault();
        var at = last ?? PlaceOf(root).Start + 1;
        return Splice((at, at), $"{(last is null ? "" : ",")}\n  \"{name}\": {valueText}");

        string Splice((int Start, int End) place, string text) =>
            Encoding.UTF8.GetString(utf8.AsSpan(..place.Start)) + text + Encoding.UTF8.GetString(utf8.AsSpan(place.End..));
    }

    /// <summary>Documents are parsed in place, so a value's bytes lie within the file's.</summary>
    private (int Start, int End) PlaceOf(JsonElement value)
    {
        var bytes = JsonMarshal.GetRawUtf8Value(value);
        utf8.AsSpan().Overlaps(bytes, out var start);
        return (start, start + bytes.Length);
    }

    private int LineAt(long offset) => lineStarts.BinarySearch((int)offset) is var found && found >= 0 ? found + 1 : ~found;

    /// <summary>Checks syntax and size before anything is built, and finds where each top value lies.</summary>
    private void Scan()
    {
        var reader = new Utf8JsonReader(utf8, new JsonReaderOptions
        {
            AllowTrailingCommas = true,
            AllowMultipleValues = true,
            CommentHandling = JsonCommentHandling.Skip,
        });
        try
        {
            for (int tokens = 1, start = 0; reader.Read(); tokens++)
            {
                Limits.Require(tokens, Limits.Values, "names and values", Log);
                if (reader.CurrentDepth > Limits.Nesting)
                    Limits.Require(reader.CurrentDepth, Limits.Nesting, "levels of nesting", Log, LineAt(reader.TokenStartIndex));
                if (reader.ValueIsEscaped)
                    reader.GetString();
                if (reader.CurrentDepth > 0)
                    continue;
                if (reader.TokenType is not (JsonTokenType.EndObject or JsonTokenType.EndArray))
                    start = (int)reader.TokenStartIndex;
                if (reader.TokenType is not (JsonTokenType.StartObject or JsonTokenType.StartArray))
                    topValues.Add(start..(int)reader.BytesConsumed);
            }
        }
        catch (JsonException fault)
        {
            var cause = fault.Message.Split(" LineNumber:")[0];
            throw Log.Refusal($"this is not valid JSON: {(cause.Length > 200 ? Shorten(cause) : cause)}", (int?)fault.LineNumber + 1);
        }
        catch (InvalidOperationException)
        {
            throw Log.Refusal(@"a text holds a \u escape that is no character", LineAt(reader.TokenStartIndex));
        }
    }
}
