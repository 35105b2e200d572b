using NodaTime;
using Wattpath.Core.Steering;
using Wattpath.Files.Importers;
using Wattpath.Files.Text;

namespace Wattpath.Files.Days;

/// <summary>The <c>slurm</c> object of <c>system.json</c>.</summary>
internal sealed record SlurmSettings
{
    public static readonly string[] Known = ["size", "slackHours", "marginMinutes", "qos", "accounts"];

    /// <summary>What a slot is.</summary>
    public JobSize Size { get; private init; } = JobSize.Cpus;

    /// <summary>A marked job with no deadline is due this long after it could first have ended.</summary>
    public Duration Slack { get; private init; } = Duration.FromHours(24);

    /// <summary>The least that is kept between a job's latest end and its deadline.</summary>
    public Duration Margin { get; private init; } = new SteeringOptions().Margin;

    /// <summary>Those whose jobs are marked, whatever their comments say.</summary>
    public IReadOnlyList<string> Qos { get; private init; } = [];

    /// <inheritdoc cref="Qos"/>
    public IReadOnlyList<string> Accounts { get; private init; } = [];

    public static SlurmSettings Read(Settings root)
    {
        var usual = new SlurmSettings();
        if (root.Object("slurm", Known) is not { } slurm)
            return usual;
        var sizes = Enum.GetValues<JobSize>().ToDictionary(size => Word(size), StringComparer.OrdinalIgnoreCase);
        var size = slurm.Text("size") ?? Word(usual.Size);
        if (!sizes.ContainsKey(size))
            slurm.Error("size", $"{Quote(size)} is not what a slot can be; {Names.Hint(size, sizes.Keys)}");
        return new()
        {
            Size = sizes.GetValueOrDefault(size),
            Slack = Duration.FromHours(slurm.Number("slackHours", new(0, 8784)) ?? usual.Slack.TotalHours),
            Margin = Duration.FromMinutes(slurm.Number("marginMinutes", new(0, 10_080)) ?? usual.Margin.TotalMinutes),
            Qos = slurm.Texts("qos"),
            Accounts = slurm.Texts("accounts"),
        };
    }
}
