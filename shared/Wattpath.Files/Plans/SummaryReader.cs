using System.Text.Json;
using NodaTime;
using NodaTime.Text;
using Wattpath.Core.Model;
using Wattpath.Files.Text;

namespace Wattpath.Files.Plans;

/// <summary>Reads plan.json. A field that is wrong is logged, and reads as a harmless value.</summary>
internal sealed class SummaryReader(JsonFile json)
{
    private readonly JsonElement root = json.Root;

    /// <exception cref="InvalidInputException">The file is missing, is not JSON, or is of a newer format.</exception>
    public static SummaryReader Open(IReadOnlyDictionary<string, ReadOnlyMemory<byte>> files, ProblemLog folderLog)
    {
        var log = folderLog.For(PlanFiles.Summary);
        if (!files.TryGetValue(PlanFiles.Summary, out var bytes))
            throw log.Refusal("the file is missing, so this is not a plan folder");
        var reader = new SummaryReader(new(new InputFile(bytes, log).Text(), log));
        return reader.Whole("formatVersion", required: true) is > SummaryWriter.FormatVersion and var version
            ? throw log.Refusal(Invariant($"formatVersion {version} is newer than this Wattpath reads; update Wattpath"))
            : reader;
    }

    public LocalDate? Date() => Parsed("date", required: true, "a date such as 2025-06-30", Pattern(LocalDatePattern.Iso));

    /// <summary>Another tool's plan states only its date, and takes the rest from <paramref name="fallback"/>.</summary>
    public Horizon? Horizon(Horizon? fallback)
    {
        var required = fallback is null;
        var date = Date();
        var zone = Text("timeZone", required) is { } id ? Zones.Find(id) : fallback?.Zone;
        var minutes = Whole("periodMinutes", required) ?? fallback?.PeriodMinutes ?? 0;
        var lookAhead = Number("lookAheadHours", required) ?? fallback?.LookAheadHours ?? 0;
        var isUsable = minutes > 0 && 60 % minutes == 0 && lookAhead is >= 0 and <= Limits.LookAheadHours;
        if (isUsable && zone is not null && date is { } day && TimeText.IsPlausible(day.Year))
            return new(day, zone, minutes, lookAhead);
        if (!json.Log.HasErrors)
            json.Log.Error("date, timeZone, periodMinutes and lookAheadHours do not describe a day that can be planned");
        return null;
    }

    public PlanSummary Summary() => new()
    {
        Flex = Word<Flexibility>("flex"),
        Status = Word<PlanStatus>("status"),
        Currency = Text("currency") ?? "",
        Objective = Required("objective"),
        Bound = Number("bound"),
        Gap = Number("gap"),
        BaseCost = Required("baseCost"),
        SupplyCost = Required("supplyCost"),
        GenerationCost = Number("generationCost") ?? 0,
        TariffCost = Number("tariffCost") ?? 0,
        CarbonCost = Number("carbonCost") ?? 0,
        PeakCost = Number("peakCost") ?? 0,
        WearCost = Number("wearCost") ?? 0,
        ExportEarnings = Number("exportEarnings") ?? 0,
        TailCost = Number("tailCost") ?? 0,
        Saving = Saving(),
        LatencyCost = Required("latencyCost"),
        Planned = Whole("planned", required: true) ?? 0,
        Rejected = Whole("rejected", required: true) ?? 0,
        Late = Whole("late") ?? 0,
        Lost = Whole("lost") ?? 0,
        RenewableMwh = Required("renewableMwh"),
        GridMwh = Required("gridMwh"),
        RenewableUtilisation = Number("renewableUtilisation"),
        CarbonTonnes = Required("carbonTonnes"),
        MeanLatency = MeanLatency(),
        Now = Parsed("now", required: false, "a time with an offset", Pattern(OffsetDateTimePattern.ExtendedIso))?.ToInstant(),
        Moved = Whole("moved"),
        KeptObjective = Number("keptObjective"),
        SolveSeconds = Number("solveSeconds") ?? 0,
    };

    public string? Fingerprint() => Text("inputsDigest");

    /// <summary>By node. A plan of queues has none.</summary>
    public Dictionary<string, double> TailPrices()
    {
        const string Name = "tailPricePerMwh";
        var prices = new Dictionary<string, double>();
        if (Field(Name, JsonValueKind.Object, "an object with a price for each node", required: false) is not { } byNode)
            return prices;
        foreach (var node in byNode.EnumerateObject())
        {
            var isNumber = node.Value.ValueKind == JsonValueKind.Number && double.IsFinite(node.Value.GetDouble());
            if (!isNumber || !prices.TryAdd(node.Name, node.Value.GetDouble()))
                json.Log.Error($"{Name} must have one number for {Quote(node.Name)}", json.LineOf(node.Value));
        }
        return prices;
    }

    public List<string> Warnings() =>
        [
            .. Field("warnings", JsonValueKind.Array, "a list", required: false)?.EnumerateArray().Select(warning => warning.ToString())
                ?? [],
        ];

    private Saving? Saving() => Number("saving.cost") is { } cost
        ? new(cost, Number("saving.share"), Number("saving.carbonTonnes"), Whole("saving.baselineLate") ?? 0)
        : null;

    private Latency? MeanLatency()
    {
        double Mean(string part) => Required($"meanLatencyHours.{part}");
        return Number("meanLatencyHours.total") is { } total
            ? new(Mean("wait"), Mean("transmission"), Mean("sync"), Mean("queueing"), Mean("processing"), total)
            : null;
    }

    private double Required(string name) => Number(name, required: true) ?? 0;

    private double? Number(string name, bool required = false) =>
        Field(name, JsonValueKind.Number, "a number", required)?.GetDouble() is not { } number ? null
        : double.IsFinite(number) ? number
        : Wrong<double>(name, "a finite number");

    private int? Whole(string name, bool required = false) =>
        Number(name, required) is not { } number ? null
        : double.IsInteger(number) && number is >= 0 and <= int.MaxValue ? (int)number
        : Wrong<int>(name, "a whole number");

    private string? Text(string name, bool required = false) => Field(name, JsonValueKind.String, "text", required)?.GetString();

    private T Word<T>(string name)
        where T : struct, Enum => Parsed(name, required: true, $"one of {Cells.Words<T>()}", Cells.FromWord<T>) ?? default;

    private T? Parsed<T>(string name, bool required, string expected, Func<string, T?> parse)
        where T : struct => Text(name, required) is { } text ? parse(text) ?? Wrong<T>(name, expected) : null;

    private static Func<string, T?> Pattern<T>(IPattern<T> pattern)
        where T : struct => text => pattern.Parse(text) is { Success: true } parsed ? parsed.Value : null;

    private JsonElement? Field(string path, JsonValueKind kind, string expected, bool required)
    {
        var field = At(path);
        if (field.ValueKind is not (JsonValueKind.Undefined or JsonValueKind.Null))
            return field.ValueKind == kind ? field : Wrong<JsonElement>(path, expected);
        if (required)
            json.Log.Error($"{path} is missing");
        return null;
    }

    private JsonElement At(string path) => JsonFile.At(root, path.Split('.'));

    private T? Wrong<T>(string path, string expected)
        where T : struct
    {
        json.Log.Error($"{path} must be {expected}", json.LineOf(At(path)));
        return null;
    }
}
