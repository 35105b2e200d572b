using System.Globalization;
using NodaTime;
using Wattpath.Files.Importers.Jobs;

namespace Wattpath.Slurm.Controller;

/// <summary>One record that Slurm printed. A value that is not set, or is no number where one is wanted, reads as null.</summary>
internal sealed class Fields(IReadOnlyDictionary<string, int> columns, string[] cells)
{
    public string Text(string field) => cells[columns[field]].Trim() is var text and not ("(null)" or "N/A" or "n/a") ? text : "";

    public double? Amount(string field) => SlurmText.Amount(Text(field));

    public Duration? Length(string field) => LengthOf(Text(field));

    /// <summary>Times are asked for as seconds since 1970.</summary>
    public Instant? Time(string field) =>
        long.TryParse(Text(field), NumberStyles.None, CultureInfo.InvariantCulture, out var seconds) && seconds is > 0 and < 1L << 36
            ? Instant.FromUnixTimeSeconds(seconds)
            : null;

    /// <summary>Slurm prints less than ten minutes as in <c>5:00</c>.</summary>
    public static Duration? LengthOf(string text) => SlurmText.Length(text is [_, ':', _, _] ? $"0{text}" : text, secondsPerUnit: 60);

    /// <summary>As in <c>500M</c> or <c>1.5G</c>; megabytes if there is no unit.</summary>
    public static double? MegabytesOf(string text) =>
        text is [.. var number, var unit] && "KMGTP".IndexOf(unit, StringComparison.Ordinal) is >= 0 and var power
            ? SlurmText.Amount(number) * Math.Pow(1024, power - 1)
            : SlurmText.Amount(text);
}
