using System.Text.Json.Nodes;
using Wattpath.Pipeline.Messaging;
using Wattpath.Pipeline.Status;
using Wattpath.Pipeline.Storage;

namespace Wattpath.Pipeline.Tests.Storage;

/// <summary>Blobs and messages that an earlier release left behind.</summary>
public class ReleasedBlobTests
{
    [Fact]
    public async Task A_solve_that_1_0_0_queued_revises_the_plan_that_it_published()
    {
        var (rig, blobs) = (new Rig(), Repository.Released("1.0.0/pipeline/blobs"));
        var push = JsonNode.Parse(File.ReadAllText(Path.Join(blobs, "inputs/north/2026-06-30/push.json")))!;
        foreach (var file in Directory.EnumerateFiles(blobs, "*", SearchOption.AllDirectories))
        {
            var parts = Path.GetRelativePath(blobs, file).Replace('\\', '/').Split('/', 2);
            var isPushed = parts[0] == Containers.Inputs && !file.EndsWith("push.json", StringComparison.Ordinal);
            var upload = new BlobUpload(File.ReadAllBytes(file)) { Push = isPushed ? $"north/2026-06-30/{push["id"]}" : null };
            rig.Cloud.Put(new(parts[0], parts[1]), upload);
        }
        rig.TakeAll(MemoryCloud.Events);
        Assert.Equal((DayState.Queued, 1), (rig.Status().State, rig.Latest()!.Revision));

        rig.Cloud.Send(Queues.Solve, File.ReadAllText(Repository.Released("1.0.0/pipeline/messages/solve.json")), TimeSpan.Zero);
        await rig.RunAsync();

        rig.AssertPublished(revision: 2, hour: 15);
    }
}
