using Wattpath.Core.Model;
using Wattpath.Core.Power;
using Wattpath.Core.Queueing;

namespace Wattpath.Core.Planning;

/// <summary>Turns a cell for each job into a plan, by the exact rules and not by the search's own scores.</summary>
internal sealed class PlanAssembler(Instance instance, GridSupply? grid)
{
    /// <summary>A plan folder holds times to the second, so a task read back from one is not late by less.</summary>
    private const double LateSeconds = 1;

    private readonly Day day = instance.Day;

    /// <param name="cellOf">The choices.</param>
    /// <param name="rejections">The tasks left out.</param>
    /// <param name="summarise">Gives the totals of a plan that has none yet.</param>
    public Plan Assemble(int[] cellOf, IReadOnlyList<Rejection> rejections, Func<Outcome, PlanSummary> summarise)
    {
        var history = instance.History;
        var jobsByNode = Enumerable.Range(0, cellOf.Length).Where(job => cellOf[job] != Cell.None && !instance.Jobs[job].IsPinned)
            .ToLookup(job => instance.Cells[cellOf[job]].Node);
        NodeDay[] nodes =
        [
            .. history.Queues.Select(
                (queue, m) =>
                    queue.Run(
                        [
                            .. history.Committed[m].Served,
                            .. jobsByNode[m]
                                .Select(job => instance.Transfers.Place(instance.Tasks[job], m, instance.Cells[cellOf[job]].Period)),
                        ],
                        history.DueHours)),
        ];
        double PowerMw(int node, int period) => instance.Cells[instance.CellAt(node, period)].PowerMw(nodes[node].WorkDone[period]);
        Dispatch[] dispatches = [.. grid?.Solve(PowerMw, OptimalPowerFlow.Exact).Cast<Dispatch>() ?? []];

        var power = new List<NodePower>(instance.Cells.Length);
        for (var t = 0; t < instance.Periods; t++)
        {
            foreach (var (m, node) in day.Nodes.Index())
            {
                var (cell, done, mw) = (instance.Cells[instance.CellAt(m, t)], nodes[m].WorkDone[t], PowerMw(m, t));
                var drawMw = cell.GridNode < 0 ? cell.DrawMw(done, cell.CostPerMw) : DrawMw(dispatches[t], cell, done);
                power.Add(new(t, node.Id, mw, mw - drawMw, drawMw, Math.Max(0, cell.RenewableMw - mw + drawMw), done, nodes[m].Backlog[t]));
            }
        }

        Placement[] placements = [.. nodes.SelectMany(node => node.Served)];
        var outcome = new Outcome(
            placements,
            rejections,
            [.. history.Lost, .. Late(placements)],
            power,
            [.. dispatches.Select((dispatch, t) => grid!.Describe(t, dispatch))]);
        return new(day.Horizon, summarise(outcome), placements, rejections, power)
        {
            Flows = outcome.Flows,
            Incidents = outcome.Incidents,
            Warnings = history.Warnings,
            Handover = history.Handover,
            Speeds = history.Speeds,
        };
    }

    private static double DrawMw(Dispatch dispatch, in Cell cell, double done) =>
        Math.Clamp(dispatch.DrawMw[cell.GridNode], cell.DeficitMw(done), cell.PowerMw(done));

    private IEnumerable<Incident> Late(IEnumerable<Placement> placements) =>
        from placement in placements
        let late = placement.Finish - placement.Task.Deadline
        where late.TotalSeconds > LateSeconds
        select new Incident(
            placement.Task,
            placement.Node,
            IncidentKind.Late,
            $"{Amounts.Duration(late.TotalHours)} late: {placement.Node} finishes it at {day.Horizon.Stamp(placement.Finish)}");
}
