using Wattpath.Files.Text;

namespace Wattpath.Files.Importers.Jobs;

/// <summary>
/// sacct does not quote its separator in a name, a comment or a constraint, so such a row has too many cells. This finds the fields
/// that hold the extra ones, by what the other fields must look like.
/// </summary>
internal sealed class SacctAlignment
{
    private const int MostExtraCells = 200;

    /// <summary>What each field's text must look like. Null for a field that may hold the separator.</summary>
    private readonly Func<string, bool>?[] shapes;
    private readonly HashSet<int> needed;
    private readonly Table table;

    /// <param name="table">The log.</param>
    /// <param name="needed">The columns that are read, and so must be certain.</param>
    public SacctAlignment(Table table, IEnumerable<int> needed)
    {
        (this.table, this.needed) = (table, [.. needed]);
        shapes = [.. table.Columns.Select(name => IsFreeText(name) || (table.Separator == ',' && IsList(name)) ? null : ShapeOf(name))];
    }

    public static bool IsFreeText(string field) => Names.Key(field) is "jobname" or "constraints" or "comment" or "admincomment"
        or "systemcomment" or "extra" or "submitline" or "workdir" or "container" or "stdin" or "stdout" or "stderr" or "wckey"
        or "licenses";

    /// <summary>The row with one cell for each field, or null if there is no way to get there, or several that disagree.</summary>
    public Row? Aligned(Row row)
    {
        // Spreadsheets add empty cells, but sacct's own are all fields.
        var extra = (table.Separator is null ? row.Cells.Length : row.Width) - shapes.Length;
        if (extra <= 0 || (row.Width <= shapes.Length && !shapes.Contains(null)))
            return row;
        if (extra > MostExtraCells)
            return null;

        // A field's shift is how many extra cells stand before it. These are the shifts with which the fields from it on all fit.
        var shifts = new List<int>[shapes.Length + 1];
        shifts[^1] = [extra];
        for (var field = shapes.Length - 1; field >= 0; field--)
        {
            shifts[field] = shapes[field] is { } fits
                ? shifts[field + 1].FindAll(shift => fits(row[field + shift]))
                : [.. Enumerable.Range(0, shifts[field + 1].DefaultIfEmpty(-1).Max() + 1)];
        }
        shifts[0].RemoveAll(shift => shift != 0);
        if (shifts[0].Count == 0)
            return null;

        var cells = new string[shapes.Length];
        for (var field = 0; field < shapes.Length; field++)
        {
            var own = shifts[field];
            var next = shifts[field + 1] = shapes[field] is null ? shifts[field + 1].FindAll(shift => shift >= own[0]) : own;
            if (shapes[field] is null)
                cells[field] = (own, next) is ([var from], [var to]) ? string.Join(',', row.Cells[(field + from)..(field + to + 1)]) : "";
            else if (needed.Contains(field) && own.Exists(shift => row[field + shift] != row[field + own[0]]))
                return null;
            else
                cells[field] = row[field + own[0]];
        }
        return row with { Cells = cells };
    }

    private static bool IsList(string field) => Names.Key(field) is "alloctres" or "reqtres" or "nodelist";

    private static Func<string, bool> ShapeOf(string field)
    {
        Func<string, bool> fits = Names.Key(field) switch
        {
            "jobid" or "jobidraw" => text => char.IsAsciiDigit(text[0]),
            "submit" or "eligible" or "start" or "end" => text => TimeText.ParseLoosely(text) is not null,
            "elapsed" or "timelimit" => text => text.Contains(':', StringComparison.Ordinal) && SlurmText.Length(text, 1) is not null,
            "elapsedraw" or "timelimitraw" or "ncpus" or "alloccpus" or "reqcpus" or "nnodes" or "allocnodes" or "reqnodes" or "ntasks" =>
                text => SlurmText.Amount(text) is not null,
            "state" => text => text.Split(' ')[0].All(letter => char.IsAsciiLetterUpper(letter) || letter == '_'),
            "alloctres" or "reqtres" => text => text.Contains('=', StringComparison.Ordinal),
            _ => _ => true,
        };
        return text => SlurmText.IsUnset(text) || fits(text);
    }
}
