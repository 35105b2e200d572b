using System.Text.Json;
using NodaTime;
using NodaTime.Text;

namespace Wattpath.Testing;

/// <summary>A day folder from the reference data, with the best objective that is known for it.</summary>
public sealed record ReferenceCase(string Folder, LocalDate Date, double BaseCost, double Best)
{
    public static ReferenceCase Named(string name)
    {
        var folder = Repository.Reference($"cases/{name}");
        using var json = JsonDocument.Parse(File.ReadAllText(Path.Combine(folder, "expected.json")));
        var best = json.RootElement.TryGetProperty("optimum", out var optimum) ? optimum : json.RootElement.GetProperty("bestKnown");
        var date = LocalDatePattern.Iso.Parse(json.RootElement.GetProperty("date").GetString()!).Value;
        return new(folder, date, json.RootElement.GetProperty("baseCost").GetDouble(), best.GetDouble());
    }

    /// <summary>How far an objective is above the best known, as a share of what a plan can influence.</summary>
    public double Excess(double objective) => (objective - Best) / (Best - BaseCost);

    /// <summary>A copy of the day in which the files of its folder <c>later</c> have replaced the first forecast.</summary>
    public string Later(TempFolder scratch)
    {
        scratch.Copy(Folder, "later");
        return scratch.Copy(Path.Combine(Folder, "later"), "later");
    }
}
