using System.Text;
using Wattpath.Files.Days;
using Wattpath.Files.Feeds;
using Wattpath.Files.Text;

namespace Wattpath.Files.Tests.Feeds;

/// <summary>Reads a download for a day in Berlin. A request is a kind and its options, as in <c>prices,column=north</c>.</summary>
internal static class TestFeed
{
    public static StepSeries Read(string text, string request) => Read(Encoding.UTF8.GetBytes(text), request);

    public static StepSeries Read(byte[] bytes, string request)
    {
        var log = new ProblemLog("download");
        var parts = request.Split(',');
        var name = $"feeds/{parts[0]}/{string.Join(',', parts[1..].Prepend("S1")).Replace("/", "%2F", StringComparison.Ordinal)}.txt";
        var system = SystemFile.Peek(TestDay.InBerlin().Files["system.json"])!;
        return log.Complete(() => Feed.Read(new(bytes, log), FeedRequest.FromFileName(name, log), system)).Steps;
    }
}
