using NodaTime;
using Wattpath.Core.Model;

namespace Wattpath.Core.Planning.Revision;

/// <summary>Compares a revision with the plan before it.</summary>
internal static class Changes
{
    /// <param name="previous">The plan before.</param>
    /// <param name="revised">The revision.</param>
    /// <param name="couldStay">The tasks whose old place the new inputs still allow.</param>
    public static Change[] Between(Plan previous, Plan revised, HashSet<string> couldStay)
    {
        static Assignment Way(Placement placement) => new(placement.Node, placement.Path, placement.Forward);
        var before = previous.Placements.ToDictionary(placement => placement.Task.Id);
        var changes = new List<Change>();

        // On a cluster the decision is the start, and in a queue the time of joining it.
        (string, Instant) Decision(Placement placement) => (placement.Node, revised.HasClusters ? placement.Start : placement.Enqueue);
        foreach (var run in revised.Started)
            before.Remove(run.Task.Id);
        foreach (var now in revised.Placements)
        {
            var id = now.Task.Id;
            if (!before.Remove(id, out var was))
                changes.Add(new(id, ChangeKind.Added, null, Way(now), Forced: true));
            else if (Decision(was) != Decision(now))
                changes.Add(new(id, ChangeKind.Moved, Way(was), Way(now), Forced: !couldStay.Contains(id)));
            else if (was.Forward != now.Forward || !was.Path.SequenceEqual(now.Path))
                changes.Add(new(id, ChangeKind.Rerouted, Way(was), Way(now), Forced: true));
        }

        var rejected = revised.Rejections.Select(rejection => rejection.Task.Id).ToHashSet();
        foreach (var (id, was) in before.ExceptBy(revised.Incidents.Select(incident => incident.Task.Id), gone => gone.Key))
        {
            var kind = rejected.Contains(id) ? ChangeKind.Rejected : ChangeKind.Cancelled;
            changes.Add(new(id, kind, Way(was), null, Forced: !couldStay.Contains(id)));
        }
        return
        [
            .. changes.OrderBy(change => (change.After ?? change.Before)!.Forward).ThenBy(change => change.Task, StringComparer.Ordinal),
        ];
    }
}
