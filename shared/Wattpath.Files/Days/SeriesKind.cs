using Wattpath.Files.Text;

namespace Wattpath.Files.Days;

/// <summary>One of a day's files of time series.</summary>
/// <param name="Name">The file's name without its extension.</param>
/// <param name="Owner">What each column belongs to.</param>
/// <param name="Unit">The unit of its values.</param>
/// <param name="Bounds">The values allowed.</param>
internal sealed record SeriesKind(string Name, string Owner, string Unit, Bounds Bounds)
{
    public const string LoadColumn = "factor";

    public static SeriesKind Renewables { get; } = new("renewables", "node", "MW", Bounds.NotNegative);

    public static SeriesKind Prices { get; } = new("prices", "node", "price per MWh", Bounds.Any);

    public static SeriesKind Carbon { get; } = new("carbon", "node", "g/kWh", Bounds.Any);

    public static SeriesKind LinkRates { get; } = new("link-rates", "link", "Mbit/s", Bounds.NotNegative);

    public static SeriesKind Load { get; } = new("load", "factor", "a plain factor", new(0, 1e6));

    public static SeriesKind Busy { get; } = new("busy", "node", "slots", Bounds.NotNegative);

    public static SeriesKind ImportLimits { get; } = new("import-limits", "node", "MW", Bounds.NotNegative);

    public static SeriesKind ExportPrices { get; } = new("export-prices", "node", "price per MWh", Bounds.Any);

    /// <summary>The kinds that have a column for each node, which downloads can supply.</summary>
    public static IReadOnlyList<SeriesKind> OfNodes { get; } = [Prices, Renewables, Carbon];

    /// <summary>The kinds that are forecasts, of which a history may also have the outcome.</summary>
    public static IReadOnlyList<SeriesKind> Measured { get; } = [Renewables, Carbon];

    public static IReadOnlyList<SeriesKind> All { get; } = [.. OfNodes, LinkRates, Load, Busy, ImportLimits, ExportPrices];

    public string File => $"{Name}.csv";

    /// <summary>In a history, the file of what really happened.</summary>
    public string ActualFile => $"{DayFiles.ActualFolder}/{File}";

    /// <summary>Whether its values can be given in a unit.</summary>
    public bool Takes(Unit? unit) => unit?.Kind.Unit == Unit;

    /// <summary>The names that its columns may have.</summary>
    public IReadOnlyList<string> ColumnsIn(SystemFile system) =>
        this == Load ? [LoadColumn]
        : this == LinkRates ? [.. system.Links.Select(link => link.Id)]
        : [.. system.Nodes.Select(node => node.Id)];
}
