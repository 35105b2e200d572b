using Wattpath.Core.Model;
using Wattpath.Files;
using Wattpath.Pipeline.Status;

namespace Wattpath.Pipeline.Client;

/// <summary>Many solves that freeze nothing and lie apart from the live plans. Each is pushed, solved and published as a day is.</summary>
internal static class BatchClient
{
    private const int PushesAtOnce = 4;

    /// <summary>Reads every member, so that a batch is refused before any of it is uploaded.</summary>
    /// <exception cref="InvalidInputException">With the problems of all members.</exception>
    public static void Validate(IEnumerable<BatchMember> members)
    {
        List<Problem> problems = [];
        foreach (var member in members.DistinctBy(member => (member.DayFolderPath, member.VariantPath)))
        {
            try
            {
                DayFolder.Read(member.Load());
            }
            catch (InvalidInputException invalid)
            {
                problems.AddRange(invalid.Problems.Select(member.Locate));
            }
        }
        if (problems.Count > 0)
            throw new InvalidInputException(problems);
    }

    public static async Task<List<Request>> SubmitAsync(
        PipelineClient client, string batch, IReadOnlyList<BatchMember> members, CancellationToken token)
    {
        List<Request> requests = [];
        foreach (var some in members.Index().Chunk(PushesAtOnce))
        {
            requests.AddRange(await Task.WhenAll(some.Select(member =>
                client.PushAsync(DayKey.InBatchOf(batch, member.Item.Name(member.Index + 1, members.Count)), member.Item.Load(), token))));
        }
        return requests;
    }

    /// <summary>Takes up a batch that was submitted before, and runs its failed members again.</summary>
    public static async Task<List<Request>> ResumeAsync(PipelineClient client, string batch, CancellationToken token)
    {
        List<Request> requests = [];
        foreach (var member in await client.MembersAsync(batch, token))
        {
            var hasFailed = (await client.StatusAsync(member, token)).State == DayState.Failed;
            requests.Add(hasFailed ? await client.RerunAsync(member, token) : new(member));
        }
        return requests.Count > 0 ? requests : throw new InvalidInputException($"there is no batch named {batch}");
    }
}
