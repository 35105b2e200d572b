using System.Text.Json;
using Wattpath.Core.Model;
using Wattpath.Files.Text;

namespace Wattpath.Files.Days;

/// <summary>One object of <c>system.json</c>. A bad setting is logged with its line and path, and reads as null.</summary>
internal sealed class Settings
{
    /// <summary>Names for people's own remarks, which any object may have.</summary>
    public static readonly string[] Remarks = ["$schema", "$comment", "comment", "description", "name"];

    private readonly JsonFile json;
    private readonly JsonElement self;
    private readonly string path;
    private readonly Dictionary<string, JsonElement> values = [];
    private readonly HashSet<string> misspelt = [];

    private Settings(JsonFile json, JsonElement self, string path, string[] known)
    {
        (this.json, this.self, this.path) = (json, self, path);
        foreach (var field in self.EnumerateObject().Where(field => !Remarks.Contains(field.Name)))
        {
            if (!known.Contains(field.Name))
            {
                json.Log.Error(
                    $"{Quote(field.Name)} is not a setting; {Names.Hint(field.Name, known)}", json.LineOf(field.Value), path + field.Name);
                misspelt.Add(Names.Closest(field.Name, known) ?? "");
            }
            else if (!values.TryAdd(field.Name, field.Value))
            {
                json.Log.Error("this setting is given twice", json.LineOf(field.Value), path + field.Name);
            }
        }
    }

    public static Settings Root(JsonFile json, string[] known) => json.Root is { ValueKind: JsonValueKind.Object } root
        ? new(json, root, "", known)
        : throw json.Log.Refusal("the file must hold one object in braces", 1);

    public bool Has(string name) => values.TryGetValue(name, out var value) && value.ValueKind != JsonValueKind.Null;

    public int LineOf(string name) => json.LineOf(values.GetValueOrDefault(name, self));

    public void Error(string name, string cause) => json.Log.Error(cause, LineOf(name), path + name);

    public void Warn(string name, string cause) => json.Log.Warn(cause, LineOf(name), path + name);

    /// <summary>Where a setting is, for a problem that is found after reading.</summary>
    public Problem PlaceOf(string name) => new("", json.Log.File, LineOf(name), path + name);

    public void Require(params string[] names)
    {
        foreach (var name in names.Where(name => !Has(name) && !misspelt.Contains(name)))
            Error(name, "this setting is needed, and is missing");
    }

    /// <summary>A number counts as text too, as in <c>"id": 1</c>.</summary>
    public string? Text(string name) => Find(name, "a text in quotes", JsonValueKind.String, JsonValueKind.Number) is { } value
        ? JsonFile.TextOf(value)
        : null;

    /// <summary>A list of texts, or one alone.</summary>
    public string[] Texts(string name)
    {
        if (Find(name, "a list of texts in quotes", JsonValueKind.Array, JsonValueKind.String) is not { } value)
            return [];
        JsonElement[] items = value.ValueKind == JsonValueKind.Array ? [.. value.EnumerateArray()] : [value];
        if (items.All(item => item.ValueKind is JsonValueKind.String or JsonValueKind.Number && JsonFile.TextOf(item).Length > 0))
            return Array.ConvertAll(items, JsonFile.TextOf);
        Error(name, $"this must be a list of texts in quotes, none of them empty, but is {Quote(value.GetRawText())}");
        return [];
    }

    /// <summary>A number may stand in quotes.</summary>
    public double? Number(string name, Bounds bounds)
    {
        if (Find(name, "a number", JsonValueKind.Number, JsonValueKind.String) is not { } value)
            return null;
        var text = JsonFile.TextOf(value);
        var number = NumberText.ParsePlain(text);
        if ((number is null ? $"{Quote(text)} is not a number that can be used" : bounds.Fault(number.Value)) is not { } fault)
            return number;
        Error(name, fault);
        return null;
    }

    public int? Whole(string name, Bounds? bounds = null)
    {
        var number = Number(name, bounds ?? new(0, int.MaxValue));
        if (number is null || double.IsInteger(number.Value))
            return (int?)number;
        Error(name, Invariant($"{number} is not a whole number"));
        return null;
    }

    public Settings? Object(string name, string[] known) =>
        Find(name, "an object in braces", JsonValueKind.Object) is { } value ? new(json, value, $"{path}{name}.", known) : null;

    public IEnumerable<Settings> List(string name, int limit, string[] known)
    {
        if (Find(name, "a list in square brackets", JsonValueKind.Array) is not { } list)
            yield break;
        Limits.Require(list.GetArrayLength(), limit, name, json.Log, LineOf(name));
        foreach (var (index, item) in list.EnumerateArray().Index())
        {
            var place = Invariant($"{path}{name}[{index}]");
            if (item.ValueKind == JsonValueKind.Object)
                yield return new(json, item, $"{place}.", known);
            else
                json.Log.Error($"this must be an object in braces, but is {Quote(item.GetRawText())}", json.LineOf(item), place);
        }
    }

    private JsonElement? Find(string name, string expected, params JsonValueKind[] kinds)
    {
        if (!Has(name))
            return null;
        if (kinds.Contains(values[name].ValueKind))
            return values[name];
        Error(name, $"this must be {expected}, but is {Quote(values[name].GetRawText())}");
        return null;
    }
}
