using System.Diagnostics;
using Wattpath.Core.Model;
using Wattpath.Core.Planning;
using Wattpath.Files;
using Wattpath.Files.Plans;
using Wattpath.Pipeline.Ingest;
using Wattpath.Pipeline.Publish;
using Wattpath.Pipeline.Status;
using Wattpath.Pipeline.Storage;

namespace Wattpath.Pipeline.Solve;

/// <summary>Plans a job's snapshot, and hands the plan to the publishers as a draft.</summary>
internal sealed class SolveHandler(PipelineContext context, Publisher publisher)
{
    /// <summary>Ends a job that keeps killing its host, which the sweep would otherwise queue for ever.</summary>
    public const int MostAttempts = 20;

    public async Task SolveAsync(DayKey day, int number, CancellationToken token)
    {
        var status = await context.Ledger.StatusAsync(day, token);

        // The plan to revise is the one that will be replaced, so a draft that is on its way is seen through first.
        if (status.IsOpen(number) && status.Draft is { Record: var pending })
        {
            await publisher.PublishAsync(day, pending.Revision, Outputs.All, token);
            if (pending.Job == number)
                return;
        }

        try
        {
            if (!status.IsOpen(number) || !await TrySolveAsync(day, status.Job!, token))
                context.Log.SolveSkipped(day.Fleet, day.Name, number);
        }
        catch (InvalidInputException invalid)
        {
            await TryChangeAsync(day, number, job => job with { Standing = Standing.Invalid(invalid) }, token);
        }
    }

    /// <summary>Records that a solve's message was dead-lettered.</summary>
    public Task GiveUpAsync(DayKey day, int number, CancellationToken token) =>
        TryChangeAsync(day, number, job => job.Failed("the solve"), token);

    /// <summary>False if the job no longer needs a plan.</summary>
    private async Task<bool> TryChangeAsync(DayKey day, int number, Func<SolveJob, SolveJob> change, CancellationToken token) =>
        await context.Ledger.ChangeAsync(day, status => status.NeedsPlan(number) ? status.WithJob(number, change) : null, token)
            is not null;

    private async Task<bool> TrySolveAsync(DayKey day, SolveJob job, CancellationToken token)
    {
        if (job.Attempts >= MostAttempts)
        {
            await GiveUpAsync(day, job.Number, token);
            return true;
        }
        var snapshot = day.Snapshot(job.Snapshot);
        var archive = await context.Store.DownloadAsync(snapshot, token) ?? throw new InvalidDataException($"{snapshot} is gone.");
        var inputs = Archive.Unpack(archive.Bytes);
        var fleet = FleetSettings.In(inputs);
        if (!await TryChangeAsync(day, job.Number, newest => Begun(newest, fleet.TimeLimit(context.Settings)), token))
            return false;

        var reading = DayFolder.Read(inputs, day.Date);
        var past = await ReadPastAsync(day, token);
        var terms = Terms.For(reading.Day.Horizon, day.InBatch, past, fleet.Lead(context.Settings), context.Clock.Now);
        var plan = Planner.Plan(reading.Day, terms.Apply(fleet.Options(context.Settings)), token);

        // A cancelled planner returns its best so far. Throwing instead has the message delivered again.
        token.ThrowIfCancellationRequested();
        Telemetry.SolveSeconds.Record(plan.Summary.SolveSeconds);
        plan = plan with { Warnings = [.. terms.Warnings, .. reading.Warnings.Select(warning => warning.ToString()), .. plan.Warnings] };
        var record = new RevisionRecord
        {
            Status = plan.Summary.Status,
            Objective = plan.Summary.Objective,
            Previous = past.Latest?.Revision,
            Now = terms.Now?.ToDateTimeOffset(),
            PublishBy = terms.PublishBy?.ToDateTimeOffset(),
            Ends = plan.Horizon.End.ToDateTimeOffset(),
            Hindsight = terms.Hindsight,
            Leaves = terms.Hindsight ? null : Leftovers.Digest(reading.Day, plan),
            Inherited = past.Yesterday?.Leaves,
            InheritedFrom = past.Carry is null ? null : past.Yesterday?.Revision,
            Job = job.Number,
            Version = Telemetry.Version,
            Snapshot = snapshot.ToString(),
            Inputs = Archive.Hashes(inputs),
            Warnings = plan.Warnings,
        };
        return await TryHandOverAsync(day, record, PlanFolder.Render(reading.Day, plan), token);
    }

    private SolveJob Begun(SolveJob job, TimeSpan timeLimit) => job with
    {
        Standing = new(DayState.Solving, "the newest inputs are being planned"),
        Attempts = job.Attempts + 1,
        Due = context.Due(timeLimit.TotalSeconds),
    };

    private async Task<Past> ReadPastAsync(DayKey day, CancellationToken token)
    {
        async Task<Plan> PlanOf(DayKey key, RevisionRecord record) =>
            PlanFolder.Read(await context.Ledger.FilesAsync(key, record.Revision, PlanFiles.Sources.Contains, token));

        var (latest, yesterday) = (await context.Ledger.LatestAsync(day, token), await context.Ledger.LatestAsync(day.Plus(-1), token));
        var previous = latest is null || day.InBatch ? null : await PlanOf(day, latest);

        // Where yesterday no longer leaves what the previous plan took over, its plan is needed to say so.
        var bearsOnToday = (yesterday?.Leaves ?? latest?.Inherited) is not null;
        var carry = yesterday is not null && bearsOnToday ? await PlanOf(day.Plus(-1)!, yesterday) : null;
        return new(latest, previous, yesterday, carry);
    }

    private async Task<bool> TryHandOverAsync(
        DayKey day, RevisionRecord record, IReadOnlyDictionary<string, ReadOnlyMemory<byte>> files, CancellationToken token)
    {
        var id = Guid.NewGuid().ToString("N");
        await context.Store.UploadAsync(day.Draft(id), new(Archive.Pack(files)), token);

        DayStatus Reserve(DayStatus status)
        {
            var revision = Math.Max(status.LastRevision, record.Previous ?? 0) + 1;
            var publishing = new Standing(DayState.Solving, Invariant($"revision {revision} is being published"));
            return status.WithJob(record.Job, job => job with { Standing = publishing }) with
            {
                LastRevision = revision,
                Draft = new(id, record with { Revision = revision }, context.Due()),
            };
        }

        // The draft may be ours already, from a write whose reply was lost.
        DayStatus? Claim(DayStatus status) =>
            status.Draft?.Id == id ? status
            : status.Draft is null && status.IsOpen(record.Job) ? Reserve(status)
            : null;

        var reserved = await context.Ledger.ChangeAsync(day, Claim, token);
        if (reserved?.Draft is not { Record.Revision: var number })
        {
            await context.Store.DeleteAsync(day.Draft(id), null, token);
            return false;
        }
        Activity.Current?.SetTag("revision", number);
        await context.Outbox.PublishAsync(day, number, token);
        return true;
    }
}
