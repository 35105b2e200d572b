using System.Text.Json;
using Wattpath.Files.Text;
using static Wattpath.Files.Feeds.JsonFeed;
using static Wattpath.Files.Text.JsonFile;
using Field = (string Name, string Text);

namespace Wattpath.Files.Feeds;

/// <summary>
/// Makes one table of whatever series a JSON file holds, at any depth: lists of objects, lists side by side, pairs, or values keyed
/// by time. A row also gets the labels of the objects round it, such as an area or a unit, so that a filter can name them.
/// </summary>
internal sealed class JsonRecords
{
    /// <summary>The column that says which list a row is from, where there are several.</summary>
    private const string ListColumn = "list";

    private readonly JsonFile json;
    private readonly OrderedDictionary<string, int> columns = [];
    private readonly List<(int Line, string List, List<(int Column, string Text)> Cells)> rows = [];
    private long cells;

    private JsonRecords(JsonFile json) => this.json = json;

    /// <summary>Null if these values of a file hold no times.</summary>
    public static Table? Open(JsonFile json, IEnumerable<JsonElement> values)
    {
        var records = new JsonRecords(json);
        foreach (var value in values)
            records.Walk(value, "", [], isItem: !json.HasOneValue);
        return records.rows.Count == 0 ? null : records.ToTable();
    }

    private static bool IsPlain(JsonElement value) => value.ValueKind is not (JsonValueKind.Object or JsonValueKind.Array);

    private static bool IsTime(JsonElement value) => IsPlain(value) && IsTime(TextOf(value));

    private static bool IsTime(string text) => TimeColumns.StartOf(text) is not null;

    /// <summary>Names the items of a row that is a list, as <c>[1781474400, 80.5]</c> is.</summary>
    private static Field ByPlace(JsonElement item, int place) => (place == 0 ? "time" : Invariant($"value{place}"), TextOf(item));

    private static string Join(string path, string name) => path.Length == 0 ? name : $"{path}.{name}";

    /// <summary>The plain values in an object and in the objects within it, named as in <c>intensity.forecast</c>.</summary>
    private static IEnumerable<Field> Flat(JsonElement value, string path = "") => IsPlain(value)
        ? [(path.Length == 0 ? "value" : path, TextOf(value))]
        : FieldsOf(value).SelectMany(field => Flat(field.Value, Join(path, Shorten(field.Name))));

    private void Walk(JsonElement value, string path, List<Field> labels, bool isItem)
    {
        if (value.ValueKind == JsonValueKind.Array)
        {
            if (isItem && Items(value).Take(1).Any(IsTime) && Items(value).All(IsPlain))
                Add(value, path, labels, Items(value).Select(ByPlace));
            foreach (var item in Items(value).Where(item => !IsPlain(item)))
                Walk(item, path, labels, isItem: true);
        }
        else if (FieldsOf(value).Take(1).Any(field => IsTime(field.Name) && field.Value.ValueKind != JsonValueKind.Array))
        {
            foreach (var field in FieldsOf(value))
                Add(field.Value, path, labels, Flat(field.Value).Prepend(("time", field.Name)));
        }
        else if (value.ValueKind == JsonValueKind.Object)
        {
            WalkObject(value, path, labels, isItem);
        }
    }

    private void WalkObject(JsonElement value, string path, List<Field> outer, bool isItem)
    {
        var own = FieldsOf(value).Where(field => field.Value.ValueKind == JsonValueKind.String || Names.Words(field.Name) is [.., "id"])
            .Where(field => IsPlain(field.Value) && !IsTime(field.Value)).Select(field => (field.Name, TextOf(field.Value)));
        var notes = FieldsOf(value).Where(field => Names.Key(field.Name) is "meta" or "metadata" or "info" or "header")
            .SelectMany(field => FieldsOf(field.Value))
            .Where(field => IsPlain(field.Value) && Names.Key(field.Name) is "unit" or "units" or "currency" or "timezone" or "tz")
            .Select(field => (field.Name, TextOf(field.Value)));
        var lists = FieldsOf(value).Where(field => Items(field.Value).Any() && Items(field.Value).All(IsPlain)).ToList();
        var before = rows.Count;
        if (FieldsOf(value).Any(field => !IsPlain(field.Value)))
        {
            List<Field> labels = [.. outer, .. notes, .. own];
            Spend(labels.Count);
            if (lists.Count > 1 && lists.Exists(list => IsTime(list.Value[0])))
                AddSideBySide(lists, path, labels);
            foreach (var field in FieldsOf(value))
                Walk(field.Value, Join(path, Shorten(field.Name)), labels, isItem: false);
        }
        if (rows.Count > before || !isItem)
            return;
        var fields = Flat(value).ToList();
        if (!fields.Exists(field => IsTime(field.Text)))
            return;

        // A time with a list below it, such as of regions, makes a row for each of them.
        var parts = FieldsOf(value).SelectMany(field => Items(field.Value).Select(item => (field.Name, Item: item)))
            .Where(part => part.Item.ValueKind == JsonValueKind.Object).ToList();
        if (parts.Count == 0)
            Add(value, path, outer, fields);
        foreach (var (name, item) in parts)
            Add(item, path, outer, fields.Concat(Flat(item, Shorten(name))));
    }

    /// <summary>A list that is shorter than the times has no values for the last of them.</summary>
    private void AddSideBySide(List<JsonProperty> lists, string path, List<Field> labels)
    {
        var items = lists.ConvertAll(list => (list.Name, Values: Items(list.Value).ToList()));
        foreach (var (place, time) in items.Find(list => IsTime(list.Values[0])).Values.Index())
            Add(time, path, labels, items.Select(list => (list.Name, TextOf(list.Values.ElementAtOrDefault(place)))));
    }

    private void Add(JsonElement place, string list, List<Field> labels, IEnumerable<Field> fields)
    {
        var row = labels.Concat(fields).Select(field => (ColumnOf(field.Name), field.Text)).ToList();
        rows.Add((json.LineOf(place), list, row));
        Limits.Require(rows.Count, Limits.Rows, "rows", json.Log);
        Spend(row.Count);
    }

    private void Spend(int count) => Limits.Require(cells += count, Limits.Values, "cells", json.Log);

    private int ColumnOf(string name)
    {
        columns.TryAdd(name, columns.Count);
        Limits.Require(columns.Count, Limits.Columns, "different names", json.Log);
        return columns[name];
    }

    private Table ToTable()
    {
        var list = rows.Exists(row => row.List != rows[0].List) && !columns.ContainsKey(ListColumn) ? ColumnOf(ListColumn) : Table.NoColumn;
        Limits.Require((long)rows.Count * columns.Count, Limits.Values, "cells", json.Log);
        return new(json.Log, new(1, [.. columns.Keys]), rows.Select(row =>
        {
            var texts = Enumerable.Repeat("", columns.Count).ToArray();
            row.Cells.ForEach(cell => texts[cell.Column] = cell.Text);
            if (list != Table.NoColumn)
                texts[list] = row.List;
            return new Row(row.Line, texts);
        }));
    }
}
