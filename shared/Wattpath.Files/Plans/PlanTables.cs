using System.Buffers;
using System.Text;
using Wattpath.Core.Model;
using Wattpath.Files.Text;
using static Wattpath.Files.Plans.Cells;

namespace Wattpath.Files.Plans;

/// <summary>Writes a plan's tables.</summary>
/// <param name="horizon">The plan's periods.</param>
/// <param name="hasSlots">Whether the tables of tasks and of power end with a column of slots.</param>
internal sealed class PlanTables(Horizon horizon, bool hasSlots)
{
    private const string ScheduleHeader = "order,task,enqueue,start,finish,deadline,work,data_gb,source,path,forward";

    private const string TaskHeader = "source,arrival,deadline,data_gb,work,nodes";

    private const string DispatchHeader =
        "task,node,path,forward,order,enqueue,start,finish,"
        + $"wait_h,transmission_h,sync_h,queueing_h,processing_h,latency_h,transmission_kwh,{TaskHeader}";

    // Semicolons and tabs too: a spreadsheet that splits on them must not find a formula after one.
    private static readonly SearchValues<char> Separators = SearchValues.Create(",;\"\t\r\n");

    private readonly Stamps stamps = new(horizon);
    private readonly string[] periodStarts = [.. Enumerable.Range(0, horizon.Periods).Select(t => horizon.Stamp(horizon.StartOf(t)))];

    public static bool IsScheduleHeader(string? line) => line is ScheduleHeader or $"{ScheduleHeader},slots";

    public ReadOnlyMemory<byte> Dispatch(IReadOnlyList<Placement> placements) =>
        placements.Any(p => p.Carried is not null)
            ? Table($"{WithSlots(DispatchHeader)},carried_work_left,carried_work_until_finish", placements.Select(CarriedRow))
            : Table(WithSlots(DispatchHeader), placements.Select(DispatchRow));

    public ReadOnlyMemory<byte> Schedule(IEnumerable<Placement> placements) => Table(
        WithSlots(ScheduleHeader),
        placements.Select(p => (string[])
        [
            Whole(p.Order), Guard(p.Task.Id), stamps.Of(p.Enqueue), stamps.Of(p.Start), stamps.Of(p.Finish),
            stamps.Of(p.Task.Deadline), Exact(p.Task.Work), Exact(p.Task.DataGb), Guard(p.Task.Source), Path(p.Path),
            stamps.Of(p.Forward), .. Slots(p.Task.Slots),
        ]));

    public ReadOnlyMemory<byte> Tasks(IEnumerable<ComputeTask> tasks) =>
        Table(WithSlots($"task,{TaskHeader}"), tasks.Select(task => (string[])[Guard(task.Id), .. TaskCells(task)]));

    public ReadOnlyMemory<byte> Rejected(IEnumerable<Rejection> rejections) => Table(
        WithSlots($"task,reason,detail,{TaskHeader}"),
        rejections.Select(r => (string[])[Guard(r.Task.Id), Word(r.Reason), Guard(r.Detail), .. TaskCells(r.Task)]));

    public ReadOnlyMemory<byte> Incidents(IEnumerable<Incident> incidents) => Table(
        WithSlots($"task,node,kind,detail,{TaskHeader}"),
        incidents.Select(i => (string[])[Guard(i.Task.Id), Guard(i.Node), Word(i.Kind), Guard(i.Detail), .. TaskCells(i.Task)]));

    public ReadOnlyMemory<byte> Changes(IEnumerable<Change> changes) => Table(
        "task,kind,forced,old_node,old_path,old_forward,new_node,new_path,new_forward",
        changes.Select(c => (string[])[Guard(c.Task), Word(c.Kind), c.Forced ? "true" : "false", .. Way(c.Before), .. Way(c.After)]));

    public ReadOnlyMemory<byte> Speeds(IEnumerable<NodeSpeed> speeds) => Table(
        "node,work_per_hour,until",
        speeds.Select(s => (string[])
            [Guard(s.Node), Exact(s.WorkPerHour), s.Until is { } until ? TimeText.Format(until, horizon.Zone) : ""]));

    public ReadOnlyMemory<byte> Power(IEnumerable<NodePower> power, bool hasBills) => Table(
        WithSlots("time,node,power_mw,renewable_mw,grid_mw,curtailed_mw,work_done,backlog", "slots_held")
        + (hasBills ? ",export_mw,charge_mw,discharge_mw,stored_mwh" : ""),
        power.Select(p => (string[])
        [
            periodStarts[p.Period], Guard(p.Node), Figure(p.PowerMw), Figure(p.RenewableMw), Figure(p.GridMw), Figure(p.CurtailedMw),
            Exact(p.WorkDone), Exact(p.Backlog), .. Slots(p.SlotsHeld),
            .. hasBills ? [Figure(p.ExportMw), Figure(p.ChargeMw), Figure(p.DischargeMw), Figure(p.StoredMwh)] : (string[])[],
        ]));

    public static ReadOnlyMemory<byte> Bills(IEnumerable<SiteBill> bills) => Table(
        "node,tariff_cost,carbon_cost,peak_cost,wear_cost,export_earnings,total,peak_mw,peak_so_far_mw,midnight_mwh",
        bills.Select(b => (string[])
        [
            Guard(b.Node), Figure(b.TariffCost), Figure(b.CarbonCost), Figure(b.PeakCost), Figure(b.WearCost), Figure(b.ExportEarnings),
            Figure(b.Total), Figure(b.PeakMw), Exact(b.PeakSoFarMw), Figure(b.MidnightMwh),
        ]));

    public static ReadOnlyMemory<byte> Sites(IEnumerable<SiteState> sites) =>
        Table("node,stored_mwh,peak_mw", sites.Select(s => (string[])[Guard(s.Node), Exact(s.StoredMwh), Exact(s.PeakMw)]));

    public ReadOnlyMemory<byte> Buses(IEnumerable<GridFlow> flows) => Table(
        "time,bus,load_mw,compute_mw,price,angle_deg",
        flows.SelectMany(flow => flow.Buses, (flow, b) => (string[])
        [
            periodStarts[flow.Period], Whole(b.Bus), Figure(b.LoadMw), Figure(b.ComputeMw), Figure(b.PricePerMwh), Figure(b.AngleDegrees),
        ]));

    public ReadOnlyMemory<byte> Generators(IEnumerable<GridFlow> flows) => Table(
        "time,generator,bus,output_mw,cost",
        flows.SelectMany(flow => flow.Generators, (flow, g) => (string[])
            [periodStarts[flow.Period], Whole(g.Row), Whole(g.Bus), Figure(g.OutputMw), Figure(g.Cost)]));

    public ReadOnlyMemory<byte> Lines(IEnumerable<GridFlow> flows) => Table(
        "time,line,from,to,flow_mw,limit_mw",
        flows.SelectMany(flow => flow.Lines, (flow, l) => (string[])
            [periodStarts[flow.Period], Whole(l.Row), Whole(l.From), Whole(l.To), Figure(l.FlowMw), Figure(l.LimitMw)]));

    /// <summary>UTF-8 with LF, quoted where a cell needs it.</summary>
    public static ReadOnlyMemory<byte> Table(string header, IEnumerable<string[]> rows)
    {
        using var bytes = new MemoryStream();
        using (var text = new StreamWriter(bytes, new UTF8Encoding(false), leaveOpen: true))
        {
            foreach (var row in rows.Prepend(header.Split(',')))
            {
                for (var i = 0; i < row.Length; i++)
                {
                    text.Write(NeedsQuotes(row[i]) ? $"\"{row[i].Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : row[i]);
                    text.Write(i < row.Length - 1 ? ',' : '\n');
                }
            }
        }
        return bytes.GetBuffer().AsMemory(0, (int)bytes.Length);
    }

    private string[] DispatchRow(Placement p) =>
    [
        Guard(p.Task.Id), Guard(p.Node), Path(p.Path), stamps.Of(p.Forward), Whole(p.Order),
        stamps.Of(p.Enqueue), stamps.Of(p.Start), stamps.Of(p.Finish),
        Figure(p.Latency.WaitHours), Exact(p.Latency.TransmissionHours), Figure(p.Latency.SyncHours), Figure(p.Latency.QueueingHours),
        Figure(p.Latency.ProcessingHours), Figure(p.Latency.TotalHours), Figure(p.TransmissionKwh), .. TaskCells(p.Task),
    ];

    private string[] CarriedRow(Placement p) => [.. DispatchRow(p), Exact(p.Carried?.WorkLeft), Exact(p.Carried?.WorkUntilFinish)];

    private string[] TaskCells(ComputeTask task) =>
    [
        Guard(task.Source), stamps.Of(task.Arrival), stamps.Of(task.Deadline), Exact(task.DataGb), Exact(task.Work),
        Guard(string.Join(NodeSeparator, task.AllowedNodes)), .. Slots(task.Slots),
    ];

    private string WithSlots(string header, string column = "slots") => hasSlots ? $"{header},{column}" : header;

    private string[] Slots(int count) => hasSlots ? [Whole(count)] : [];

    private string[] Way(Assignment? way) => way is null ? ["", "", ""] : [Guard(way.Node), Path(way.Path), stamps.Of(way.Forward)];

    private static string Path(IReadOnlyList<string> stops) => Guard(string.Join(PathSeparator, stops));

    private static bool NeedsQuotes(string cell) => cell is [' ', ..] or [.., ' '] || cell.ContainsAny(Separators);
}
