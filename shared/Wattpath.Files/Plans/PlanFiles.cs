using System.Security.Cryptography;
using System.Text;
using System.Text.RegularExpressions;

namespace Wattpath.Files.Plans;

/// <summary>The names of a plan folder's files.</summary>
internal static partial class PlanFiles
{
    public const string Summary = "plan.json";
    public const string Dispatch = "dispatch.csv";
    public const string Rejected = "rejected.csv";
    public const string Power = "power.csv";
    public const string Bills = "bills.csv";
    public const string Changes = "changes.csv";
    public const string Incidents = "incidents.csv";
    public const string Speeds = "speeds.csv";
    public const string Started = "started.csv";
    public const string Report = "report.html";
    public const string Revision = "revision.json";
    public const string Buses = "grid/buses.csv";
    public const string Generators = "grid/generators.csv";
    public const string Lines = "grid/lines.csv";
    public const string UnderWay = "handover/under-way.csv";
    public const string Waiting = "handover/waiting.csv";
    public const string Settled = "handover/settled.csv";
    public const string Sites = "handover/sites.csv";
    public const string NodesFolder = "nodes/";
    public const string GridFolder = "grid/";

    /// <summary>The files that a plan is read from. The nodes' schedules and the report only repeat them.</summary>
    public static IReadOnlyList<string> Sources { get; } =
    [
        Summary, Dispatch, Rejected, Power, Bills, Changes, Incidents, Speeds, Started, Buses, Generators, Lines,
        UnderWay, Waiting, Settled, Sites,
    ];

    /// <summary>Every file but the nodes' schedules. Only the pipeline writes <see cref="Revision"/>.</summary>
    public static IReadOnlyList<string> Fixed { get; } = [.. Sources, Report, Revision];

    /// <summary>Whether a plan folder can have a file of this name. No such name leads out of the folder.</summary>
    public static bool IsPlanFile(string name) => Fixed.Contains(name) || ScheduleName().IsMatch(name);

    /// <summary>Each node's schedule file. An id that is not a safe name on every system, or not a distinct one, gets a hash.</summary>
    public static Dictionary<string, string> Schedules(IEnumerable<string> nodeIds)
    {
        var taken = new HashSet<string>(StringComparer.OrdinalIgnoreCase);
        return nodeIds.Distinct().Order(StringComparer.Ordinal).ToDictionary(
            id => id,
            id => PlainScheduleName(PlainId().IsMatch(id) && !DeviceName().IsMatch(id) && taken.Add(id) ? id : Hashed(id)));
    }

    public static string PlainScheduleName(string nodeId) => $"{NodesFolder}{nodeId}.csv";

    private static string Hashed(string id)
    {
        var readable = string.Concat(id.Take(40).Select(c => char.IsAsciiLetterOrDigit(c) ? c : '_'));
        return $"{readable}~{Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(id)), 0, 8)}";
    }

    [GeneratedRegex(@"\A[A-Za-z0-9_-]{1,200}\z")]
    private static partial Regex PlainId();

    [GeneratedRegex(@"\Anodes/[A-Za-z0-9_~-]{1,200}\.csv\z")]
    private static partial Regex ScheduleName();

    [GeneratedRegex(@"\A(CON|PRN|AUX|NUL|COM[0-9]|LPT[0-9])\z", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex DeviceName();
}
