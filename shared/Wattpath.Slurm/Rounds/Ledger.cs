using NodaTime;
using Wattpath.Slurm.Controller;
using Wattpath.Slurm.Records;

namespace Wattpath.Slurm.Rounds;

/// <summary>
/// Keeps Slurm and the memory of it in step through one round. A change is saved before it is sent, and logged when it has been read
/// back, so after a kill at any point the next round can tell our changes from others'. A dry run sends and saves nothing.
/// </summary>
internal sealed class Ledger(SteeringFolder folder, SlurmTools tools, IClock clock, Func<SlurmJob, bool> isMarked, bool isDryRun)
{
    public Memory Memory { get; } = folder.Read<Memory>(SteeringFolder.MemoryFile) ?? new();

    /// <summary>As it was last read.</summary>
    public Queue Queue { get; private set; } = new([], []);

    /// <summary>What this round has logged.</summary>
    public List<AuditEntry> Events { get; } = [];

    /// <summary>The jobs that still wait, and whose last change Slurm refused.</summary>
    public HashSet<string> Refused { get; } = [];

    public async Task ReadAsync(CancellationToken token)
    {
        Queue = await Queue.ReadAsync(tools, token);
        Log(Memory.Reconcile(Queue, isMarked, clock.GetCurrentInstant()));
    }

    public void Change(string job, Func<JobRecord, JobRecord> change) => Memory.Jobs[job] = change(Memory.Jobs[job]);

    /// <summary>Makes some wishes come true, and returns them as they were last made.</summary>
    /// <param name="wishes">Gives them for the queue as it was last read.</param>
    /// <param name="now">The time against which starts are judged.</param>
    /// <param name="token">Stops it, which is as safe as a kill.</param>
    public async Task<List<Wish>> CarryOutAsync(Func<List<Wish>> wishes, Func<Instant> now, CancellationToken token)
    {
        List<Wish> Current() => Wishes.Unify(wishes(), Queue);
        List<(Wish Wish, Update Update)> Orders() =>
            [.. from wish in Current() let update = wish.UpdateAt(now()) where update is not (null, null) select (wish, update)];

        if (isDryRun)
        {
            Events.AddRange(Orders().Select(order => EntryOf(order, AuditEvent.WouldChange, order.Wish.Why)));
        }
        else if (Orders().Count > 0)
        {
            // Planning took time, in which an owner may have changed a job.
            await ReadAsync(token);
            if (await SendAsync(Orders(), token) is { Count: > 0 } arrays)
                await SendAsync(Orders().FindAll(order => order.Wish.IsForArray && arrays.Contains(order.Wish.Marked.Job.Array)), token);
        }
        Save();
        return Current();
    }

    private static AuditEntry EntryOf((Wish Wish, Update Update) order, AuditEvent kind, string why) =>
        AuditEntry.Of(order.Wish.Marked.Job, kind, why).Changing(order.Wish.Marked.Record, order.Update);

    /// <summary>Sends some changes, and reads them back.</summary>
    /// <returns>The arrays that are to be tried again as a whole.</returns>
    private async Task<HashSet<string?>> SendAsync(List<(Wish Wish, Update Update)> orders, CancellationToken token)
    {
        static string Target(Wish wish) => wish.IsForArray ? wish.Marked.Job.Array! : wish.Marked.Job.Id;
        foreach (var (wish, update) in orders)
            Change(wish.Marked.Job.Id, record => record with { Pending = update, Purpose = wish.Why, IsSteered = true });
        Save();
        var changes =
            from order in orders
            let partitions = order.Update.Partitions is { } list ? order.Wish.Marked.Record.InOwnOrder(list) : null
            select (Target(order.Wish), order.Update with { Partitions = partitions });
        var objections = await Updates.SendAsync(tools, changes.Distinct(), token);
        await ReadAsync(token);

        var (refusals, arrays) = (new List<AuditEntry>(), new HashSet<string?>());
        foreach (var order in orders)
        {
            var (job, before) = order.Wish.Marked;
            Refused.Remove(job.Id);
            if (Memory.Jobs.GetValueOrDefault(job.Id) is not { Pending: { } rest }
                || !objections.TryGetValue(Target(order.Wish), out var why))
            {
                continue;
            }
            var waits = Queue.ById.GetValueOrDefault(job.Id)?.Phase == Phase.Waiting;
            if (waits)
                Refused.Add(job.Id);
            if (waits && job.Array is not null && !before.IsWhole && rest == order.Update)
                arrays.Add(job.Array);
            if (why != before.Refusal)
                refusals.Add(EntryOf((order.Wish, rest), AuditEvent.Refused, why));
            Change(job.Id, record => record with { Pending = null, Refusal = why });
        }
        foreach (var job in Queue.Jobs.Where(job => arrays.Contains(job.Array) && Memory.Jobs.ContainsKey(job.Id)))
            Change(job.Id, record => record with { IsWhole = true });
        Log(refusals);
        return arrays;
    }

    /// <summary>The log comes first: after a kill, a line may be there twice, but is never lost.</summary>
    private void Log(List<AuditEntry> entries)
    {
        Events.AddRange(entries);
        if (isDryRun || entries.Count == 0)
            return;
        folder.Audit(entries, clock.GetCurrentInstant());
        Save();
    }

    private void Save()
    {
        if (!isDryRun)
            folder.Write(SteeringFolder.MemoryFile, Memory);
    }
}
