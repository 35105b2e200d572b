using Wattpath.Core.Model;
using static Wattpath.Files.Report.ReportValues;

namespace Wattpath.Files.Report;

/// <summary>The tasks of the timeline and the search. They are most of a large page, so they go as a list for each field.</summary>
internal static class TaskData
{
    private const int MostTasks = 25_000;

    public static object Of(Day day, Plan plan)
    {
        var late = plan.Incidents.Select(incident => incident.Task.Id).ToHashSet();
        var changed = plan.Changes.Select(change => change.Task).ToHashSet();
        var shown = plan.Placements
            .OrderByDescending(placement => late.Contains(placement.Task.Id)).ThenByDescending(placement => placement.Task.Work)
            .Take(MostTasks).OrderBy(placement => placement.Start).ToList();

        // The nodes come first, so that a node's number is also its lane.
        var stops = day.Nodes.Select(node => node.Id).Concat(shown.Select(placement => placement.Node)).Distinct().ToList();
        var lanes = stops.Count;
        stops = [.. stops.Union(shown.SelectMany(placement => placement.Path))];
        var numbers = stops.Index().ToDictionary(stop => stop.Item, stop => stop.Index);

        IEnumerable<long> Times(Func<Placement, NodaTime.Instant> time) => shown.Select(placement => plan.Horizon.Seconds(time(placement)));
        IEnumerable<double> Spans(Func<Latency, double> hours) => shown.Select(placement => Math.Round(hours(placement.Latency) * 3600));
        return new
        {
            Lanes = lanes,
            Stops = stops,
            IsOrderRandom = day.QueueOrder == QueueOrder.Random,
            Outages = day.Nodes.SelectMany(node => node.Outages, (node, outage) => new
            {
                Lane = numbers[node.Id],
                Start = plan.Horizon.Seconds(outage.Start),
                End = plan.Horizon.Seconds(outage.End),
                outage.SpeedFactor,
            }),
            Columns = new
            {
                Id = shown.Select(placement => placement.Task.Id),
                Lane = shown.Select(placement => numbers[placement.Node]),
                Path = shown.Select(placement => placement.Path.Select(stop => numbers[stop])),
                Work = shown.Select(placement => Brief(placement.Task.Work)),
                Slots = day.HasClusters ? shown.Select(placement => placement.Task.Slots) : [],
                Mark = shown.Select(placement => late.Contains(placement.Task.Id) ? 2 : changed.Contains(placement.Task.Id) ? 1 : 0),
                Arrival = Times(placement => placement.Task.Arrival),
                Forward = Times(placement => placement.Forward),
                Start = Times(placement => placement.Start),
                Finish = Times(placement => placement.Finish),
                Deadline = Times(placement => placement.Task.Deadline),
                Wait = Spans(latency => latency.WaitHours),
                Transmission = Spans(latency => latency.TransmissionHours),
                Sync = Spans(latency => latency.SyncHours),
                Queueing = Spans(latency => latency.QueueingHours),
                Processing = Spans(latency => latency.ProcessingHours),
            },
        };
    }
}
