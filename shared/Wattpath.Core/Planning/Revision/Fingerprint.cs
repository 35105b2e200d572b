using System.Security.Cryptography;
using Wattpath.Core.Model;

namespace Wattpath.Core.Planning.Revision;

/// <summary>A digest of all that decides which plan is best, by which a revision knows that nothing has changed.</summary>
internal static class Fingerprint
{
    public static string Of(Day day, Flexibility flex, Handover? handover)
    {
        using var hash = SHA256.Create();
        using (var writer = new BinaryWriter(new BufferedStream(new CryptoStream(Stream.Null, hash, CryptoStreamMode.Write))))
            Write(writer, day, flex, handover);
        return Convert.ToHexStringLower(hash.Hash!);
    }

    private static void Write(BinaryWriter writer, Day day, Flexibility flex, Handover? handover)
    {
        var horizon = day.Horizon;
        void Add(string name, params ReadOnlySpan<double> values)
        {
            writer.Write(name);
            foreach (var value in values)
                writer.Write(value + 0.0);
        }
        double[] Values(Series series) => [.. Enumerable.Range(0, horizon.Periods).Select(t => series[t])];

        Add("day", horizon.Periods, horizon.PeriodMinutes, (int)flex, (int)day.QueueOrder, day.LatencyCostPerHour, day.CarbonCostPerTonne);
        foreach (var node in day.Nodes)
        {
            Add(node.Id, node.WorkPerHour, node.PeakPowerMw, node.IdlePowerMw, node.Pue, node.Buffer, node.Bus ?? -1);
            Add("series", [.. Values(node.RenewableMw), .. Values(node.PricePerMwh), .. Values(node.CarbonGramsPerKwh)]);
            foreach (var outage in node.Outages.OrderBy(outage => (outage.Start, outage.End, outage.SpeedFactor)))
                Add("outage", horizon.HoursAt(outage.Start), horizon.HoursAt(outage.End), outage.SpeedFactor);
        }
        foreach (var link in day.Links)
            Add($"{link.From}>{link.To}", [link.LengthKm, .. Values(link.RateMbps)]);
        ComputeTask[] tasks = [.. day.Tasks.Concat(handover?.Waiting ?? []).OrderBy(task => task.Id, StringComparer.Ordinal)];
        foreach (var task in tasks)
        {
            Add(
                $"{task.Id}>{task.Source}>{string.Join('|', task.AllowedNodes)}",
                horizon.HoursAt(task.Arrival),
                horizon.HoursAt(task.Deadline),
                task.DataGb,
                task.Work);
        }

        foreach (var placement in handover?.UnderWay ?? [])
        {
            Add(
                $"{placement.Task.Id}>{placement.Node}",
                horizon.HoursAt(placement.Enqueue),
                placement.Carried?.WorkLeft ?? placement.Task.Work);
        }

        if (day.HasClusters)
        {
            foreach (var node in day.Nodes)
                Add("slots", [node.Slots!.Value, .. Values(node.BusySlots)]);
            Add("widths", [.. tasks.Select(task => (double)task.Slots)]);
            foreach (var run in (day.Runs ?? []).OrderBy(run => run.Task, StringComparer.Ordinal))
                Add($"{run.Task}>{run.Node}", horizon.HoursAt(run.Start), run.Finish is { } finish ? horizon.HoursAt(finish) : double.NaN);
        }

        foreach (var node in day.Nodes.Where(node => node.HasBill))
        {
            Add(node.Id, [node.SurchargePerMwh, node.PeakPricePerMw, node.PeakSoFarMw, node.SellableMw, .. Values(node.ExportPricePerMwh)]);
            Add("limit", node.ImportLimitMw is { } limit ? Values(limit) : []);
            if (node.Battery is (var energyMwh, var powerMw) battery)
                Add("battery", energyMwh, powerMw, battery.Efficiency, battery.UsualMwh, battery.WearPerMwh, battery.NowMwh ?? -1);
        }
        foreach (var site in handover?.Sites ?? [])
            Add(site.Node, site.StoredMwh ?? -1, site.PeakMw);

        if (day.Grid is not { } grid)
            return;
        Add("grid", Values(grid.LoadFactor));
        foreach (var bus in grid.Buses)
            Add("bus", bus.Id, bus.LoadMw, bus.ShuntMw);
        foreach (var unit in grid.Generators)
        {
            Add(
                "generator",
                [
                    unit.Bus,
                    unit.MinMw,
                    unit.MaxMw,
                    unit.Cost.PerMwSquared,
                    .. unit.Cost.Pieces.SelectMany(piece => new[] { piece.Slope, piece.Intercept }),
                ]);
        }

        foreach (var line in grid.Lines)
            Add("line", line.From, line.To, line.MwPerRadian, line.ShiftRadians, line.FlowLimits.MinMw, line.FlowLimits.MaxMw);
    }
}
