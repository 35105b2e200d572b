using System.Text;
using NodaTime;
using Wattpath.Core.Model;

namespace Wattpath.Files.Tests.Plans;

/// <summary>A made-up plan for a 25-hour day that uses every field. Its figures need not be true.</summary>
internal static class ExamplePlan
{
    public static Horizon Horizon { get; } = new(new(2025, 10, 26), DateTimeZoneProviders.Tzdb["Europe/Berlin"], 30, 1.25);

    private static IEnumerable<int> Periods => Enumerable.Range(0, Horizon.Periods);

    public static Day Day(params string[] nodes) =>
        new(Horizon, [.. nodes.DefaultIfEmpty("S1").Select(id => new Node(id, 1, 1))], [Task("a"), Task("b, \"the second\"")], 4);

    public static ComputeTask Task(string id) => new(id, "R", At(1), At(9), 0.1 + 0.2, 1e-7 / 3) { AllowedNodes = ["S1", "S2"] };

    public static Placement Placement(string task, string node = "S1") => new(Task(task), node, ["R", node], At(2), At(3))
    {
        Order = 1,
        Start = At(3),
        Finish = At(4),
        Latency = new(1, 1.0 / 3, 0.5, 0, 0.25, 3),
        TransmissionKwh = 0.125,
    };

    public static Plan Plain(Day day) => new(
        Horizon,
        new()
        {
            Flex = Flexibility.Time,
            Status = PlanStatus.Partial,
            Objective = 100.0 / 3,
            BaseCost = -0.0,
            SupplyCost = 20,
            LatencyCost = 12,
            Planned = 1,
            Rejected = 1,
            RenewableMwh = 1.5,
            GridMwh = 2.5,
            CarbonTonnes = 0.5,
        },
        [Placement("a", day.Nodes[0].Id)],
        [new(day.Tasks[1], RejectionReason.Deadline, "=5 min late")],
        [.. from t in Periods from node in day.Nodes select new NodePower(t, node.Id, 2, 1.5, 0.5, -0.0, t, 0)]);

    public static Plan Full(Day day) => Plain(day) with
    {
        Summary = Plain(day).Summary with
        {
            Currency = "€",
            Bound = 30,
            Gap = 0.1,
            GenerationCost = 10,
            TariffCost = 6,
            CarbonCost = 4,
            Late = 1,
            Lost = 2,
            RenewableUtilisation = 0.75,
            MeanLatency = new(1, 2, 3, 4, 5, 15),
            Now = At(2) + Duration.FromMilliseconds(400),
            Moved = 3,
            KeptObjective = 40,
            SolveSeconds = 0.5,
        },
        Placements = [Placement("a"), Placement("old") with { Order = 2, Carried = new(1.0 / 7, -2.0 / 7) }],
        Flows = [.. Periods.Select(t => new GridFlow(t, [new(7, 1, 2, null, -3)], [new(1, 7, 3, 4)], [new(2, 7, 8, t, null)]))],
        Incidents = [new(Task("c"), "S1", IncidentKind.Lost, "'=its node is gone")],
        Changes =
        [
            new("a", ChangeKind.Added, null, new("S1", ["R", "S1"], At(2)), false),
            new("d", ChangeKind.Rejected, new("S1", ["S1"], At(5)), null, true),
        ],
        Warnings = ["an edit came too late"],
        Speeds = [new("S1", 2.0 / 3, At(2)), new("S1", 1, null)],
        Handover = new([Placement("old") with { Carried = new(0.5, 0.25) }], [Task("waiting")], []),
    };

    public static Plan OfClusters(Day day)
    {
        var wide = Task("wide") with { Source = "", Slots = 8 };
        var placed = Placement("a") with { Task = wide };
        var plain = Plain(day);
        return plain with
        {
            Summary = plain.Summary with { TailCost = 1.5, Saving = new(2.5, 0.25, null, 3) },
            Placements = [placed],
            Rejections = [new(wide, RejectionReason.Capacity, "")],
            Incidents = [new(wide, "S1", IncidentKind.Late, "")],
            Power = [.. plain.Power.Select(row => row with { SlotsHeld = row.Period })],
            TailPricePerMwh = day.Nodes.ToDictionary(node => node.Id, _ => -1.0 / 3),
            Started = [placed with { Path = ["S1"] }],
            Handover = new([placed with { Forward = At(-30), Enqueue = At(-30), Start = At(-30) }], [wide], [wide]),
        };
    }

    public static string Text(this IReadOnlyDictionary<string, ReadOnlyMemory<byte>> files, string name) =>
        Encoding.UTF8.GetString(files[name].Span);

    private static Instant At(int hours) => Horizon.Start + Duration.FromHours(hours);
}
