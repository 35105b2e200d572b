using Wattpath.Core.Model;
using Wattpath.Files.Text;

namespace Wattpath.Files.Plans;

/// <summary>Reads a plan as its files state it. Whether they are true is for the checker to judge.</summary>
internal sealed class PlanReader(
    IReadOnlyDictionary<string, ReadOnlyMemory<byte>> files, Horizon horizon, bool hasSlots, Day? day, ProblemLog log)
{
    private readonly Lazy<ILookup<string, ComputeTask>> dayTasks = new(() => (day?.Tasks ?? []).ToLookup(task => task.Id));

    public static Plan Read(IReadOnlyDictionary<string, ReadOnlyMemory<byte>> files, Day? day)
    {
        var log = new ProblemLog();
        return log.Complete(() =>
        {
            var json = SummaryReader.Open(files, log);
            var (summary, tailPrices) = (json.Summary(), json.TailPrices());
            return json.Horizon(day?.Horizon) is { } horizon
                ? new PlanReader(files, horizon, tailPrices.Count > 0, day, log).Tables(summary) with
                {
                    TailPricePerMwh = tailPrices,
                    Warnings = json.Warnings(),
                    Fingerprint = json.Fingerprint(),
                }
                : null;
        });
    }

    /// <summary>The tasks in a node's schedule, or null if it cannot be read.</summary>
    public static List<string>? ScheduledTasks(IReadOnlyDictionary<string, ReadOnlyMemory<byte>> files, string name, Horizon horizon)
    {
        var log = new ProblemLog();
        return files.TryGetValue(name, out var bytes)
            ? log.Attempt(() => PlanRow.ReadAll(new(bytes, log), horizon, row => row.Text("task")))
            : null;
    }

    private Plan Tables(PlanSummary summary) => new(
        horizon,
        summary,
        Rows(PlanFiles.Dispatch, Placement, required: true),
        Rows(PlanFiles.Rejected, Rejection, required: summary.Rejected > 0),
        Rows(PlanFiles.Power, Power, required: true))
    {
        Flows = Flows(),
        Bills = OnePerNode(PlanFiles.Bills, Bill),
        Incidents = Rows(PlanFiles.Incidents, Incident, required: summary.Late + summary.Lost > 0),
        Changes = Rows(PlanFiles.Changes, Change),
        Speeds = Rows(PlanFiles.Speeds, Speed),
        Started = hasSlots ? Rows(PlanFiles.Started, Placement) : [],
        Handover = HasAny(PlanFiles.UnderWay, PlanFiles.Waiting, PlanFiles.Settled) ? Handover() : null,
    };

    private Handover Handover() => new(
        Rows(PlanFiles.UnderWay, Placement, required: true),
        Rows(PlanFiles.Waiting, Task, required: true),
        Rows(PlanFiles.Settled, Task, required: true))
    {
        Sites = OnePerNode(PlanFiles.Sites, SiteState),
    };

    private List<T> OnePerNode<T>(string file, Func<PlanRow, T> read)
    {
        var rows = Rows(file, row => (Node: row.OptionalText("node"), Value: read(row)));
        foreach (var (node, _) in rows.CountBy(row => row.Node).Where(node => node.Value > 1))
            log.For(file).Error($"node {Quote(node)} has more than one row");
        return [.. rows.Select(row => row.Value)];
    }

    private List<GridFlow> Flows()
    {
        if (!HasAny(PlanFiles.Buses, PlanFiles.Generators, PlanFiles.Lines))
            return [];
        var buses = ByPeriod(PlanFiles.Buses, row => new BusFlow(
            row.Whole("bus"), row.Number("load_mw"), row.Number("compute_mw"), row.OptionalNumber("price"), row.Number("angle_deg")));
        var generators = ByPeriod(PlanFiles.Generators, row => new GeneratorFlow(
            row.Whole("generator"), row.Whole("bus"), row.Number("output_mw"), row.Number("cost")));
        var lines = ByPeriod(PlanFiles.Lines, row => new LineFlow(
            row.Whole("line"), row.Whole("from"), row.Whole("to"), row.Number("flow_mw"), row.OptionalNumber("limit_mw")));
        return [.. Enumerable.Range(0, horizon.Periods).Select(t => new GridFlow(t, [.. buses[t]], [.. generators[t]], [.. lines[t]]))];
    }

    private ILookup<int, T> ByPeriod<T>(string file, Func<PlanRow, T> read) =>
        Rows(file, row => (Period: row.Period("time"), Value: read(row)), required: true).ToLookup(row => row.Period, row => row.Value);

    private Placement Placement(PlanRow row) =>
        new(Task(row), row.Text("node"), row.Text("path").Split(Cells.PathSeparator), row.Time("forward"), row.Time("enqueue"))
        {
            Order = row.Whole("order"),
            Start = row.Time("start"),
            Finish = row.Time("finish"),
            Latency = new(
                row.Number("wait_h"), row.Number("transmission_h"), row.Number("sync_h"),
                row.Number("queueing_h"), row.Number("processing_h"), row.Number("latency_h")),
            TransmissionKwh = row.Number("transmission_kwh"),
            Carried = row.OptionalNumber("carried_work_left") is { } left ? new(left, row.Number("carried_work_until_finish")) : null,
        };

    private ComputeTask Task(PlanRow row)
    {
        var id = row.Text("task");
        return new(id, row.TextOrEmpty("source"), row.Time("arrival"), row.Time("deadline"), row.Number("data_gb"), row.Number("work"))
        {
            AllowedNodes = row.HasColumn("nodes")
                ? row.OptionalText("nodes").Split(Cells.NodeSeparator, StringSplitOptions.RemoveEmptyEntries)
                : DayTask(id)?.AllowedNodes ?? [],
            Slots = !hasSlots ? 1 : row.HasColumn("slots") ? row.Whole("slots") : DayTask(id)?.Slots ?? row.Whole("slots"),
        };
    }

    private ComputeTask? DayTask(string id) => dayTasks.Value[id].FirstOrDefault();

    // Another tool's rejected.csv only names its tasks. One that the day does not list either keeps just its id.
    private Rejection Rejection(PlanRow row)
    {
        var id = row.Text("task");
        var task = row.HasColumn("work") ? Task(row) : DayTask(id) ?? new(id, "", horizon.Start, horizon.Start, 0, 0);
        return new(task, row.Word<RejectionReason>("reason"), row.OptionalText("detail"));
    }

    private Incident Incident(PlanRow row) => new(Task(row), row.Text("node"), row.Word<IncidentKind>("kind"), row.OptionalText("detail"));

    private NodePower Power(PlanRow row) => new(
        row.Period("time"), row.Text("node"), row.Number("power_mw"), row.Number("renewable_mw"), row.Number("grid_mw"),
        row.Number("curtailed_mw"), row.Number("work_done"), row.Number("backlog"))
    {
        SlotsHeld = hasSlots ? row.Whole("slots_held") : 0,
        ExportMw = row.OptionalNumber("export_mw") ?? 0,
        ChargeMw = row.OptionalNumber("charge_mw") ?? 0,
        DischargeMw = row.OptionalNumber("discharge_mw") ?? 0,
        StoredMwh = row.OptionalNumber("stored_mwh") ?? 0,
    };

    private static SiteState SiteState(PlanRow row) => new(row.Text("node"), row.OptionalNumber("stored_mwh"), row.Number("peak_mw"));

    private static SiteBill Bill(PlanRow row) => new(row.Text("node"))
    {
        TariffCost = row.Number("tariff_cost"),
        CarbonCost = row.Number("carbon_cost"),
        PeakCost = row.Number("peak_cost"),
        WearCost = row.Number("wear_cost"),
        ExportEarnings = row.Number("export_earnings"),
        PeakMw = row.Number("peak_mw"),
        PeakSoFarMw = row.Number("peak_so_far_mw"),
        MidnightMwh = row.OptionalNumber("midnight_mwh"),
    };

    private static NodeSpeed Speed(PlanRow row) =>
        new(row.Text("node"), row.Number("work_per_hour"), row.OptionalText("until") == "" ? null : row.Time("until"));

    private static Change Change(PlanRow row) =>
        new(row.Text("task"), row.Word<ChangeKind>("kind"), Way(row, "old"), Way(row, "new"), row.Flag("forced"));

    private static Assignment? Way(PlanRow row, string side) =>
        row.OptionalText($"{side}_node") is { Length: > 0 } node
            ? new(node, row.Text($"{side}_path").Split(Cells.PathSeparator), row.Time($"{side}_forward"))
            : null;

    private bool HasAny(params string[] names) => names.Any(files.ContainsKey);

    private List<T> Rows<T>(string file, Func<PlanRow, T> read, bool required = false)
    {
        if (files.TryGetValue(file, out var bytes))
            return log.Attempt(() => PlanRow.ReadAll(new(bytes, log.For(file)), horizon, read)) ?? [];
        if (required)
            log.For(file).Error("the file is missing from the plan folder");
        return [];
    }
}
