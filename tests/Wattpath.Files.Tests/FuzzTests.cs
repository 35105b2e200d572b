using System.IO.Compression;
using System.Reflection;
using System.Text;
using Wattpath.Core.Model;
using Wattpath.Files.Days;
using Wattpath.Files.Importers;
using Wattpath.Files.Tests.Feeds;
using Wattpath.Files.Tests.Importers;
using Wattpath.Files.Tests.Matpower;

namespace Wattpath.Files.Tests;

/// <summary>Damages good files at random. Any bytes must give a result or a refusal, and never another exception.</summary>
public class FuzzTests
{
    /// <summary>Set WATTPATH_FUZZ_ROUNDS for a longer run.</summary>
    private static readonly int Rounds = int.TryParse(Environment.GetEnvironmentVariable("WATTPATH_FUZZ_ROUNDS"), out var rounds)
        ? rounds
        : 400;

    private static readonly string[] Splinters =
    [
        "\"", "'", ",", ";", "\t", "|", "\n", "\r", "\0", " ", "[", "]", "{", "}", "(", ")", "<", ">", "&",
        "%", "#", "=", "-", ".", "...", ":", "\\ud800", "", "0", "-1", "1e308", "1e-320", "99999999999999999999", "2147483648",
        "NaN", "Inf", "null", "true", "[]", "{}", "1,234", "\u0663", "\ud83d\ude00",
        "03/04/2026", "9999-12-31T23:59:59-12:00", "2999-12-31T24:00", "1900-01-01", "2026-10-25T02:30", "2026-03-29T02:30", "PT0M", "PT1M",
    ];

    [Theory]
    [InlineData("system.json")]
    [InlineData("tasks.csv")]
    [InlineData("tasks/a.json")]
    [InlineData("tasks/b.xlsx")]
    [InlineData("prices.csv")]
    [InlineData("outages.csv")]
    [InlineData("grid.m")]
    public void A_damaged_day_is_read_or_refused(string name)
    {
        var day = TestDay.InBerlin($""" "periodMinutes": 30, "lookAheadHours": 0, "grid": {TestCase.Setting}, {TestDay.Network}""")
            .With("grid.m", new TestCase { Costs = "1 0 0 3 0 0 5 50 9 99", After = "mpc.bus_name = {'a'; 'b'}; % names" }.Text)
            .With("prices.csv", TestDay.Hourly("time;S1;S2 (ct/kWh)", hour => $"{hour},5;0", separator: ';'))
            .With("outages.csv", "node,start,end,speed_factor\nS1,15.07.2026 06:00,7/15/2026 9:00 AM,0.5")
            .With("tasks/a.json", """
                [{ "id": 2, "source": "A", "arrival": 1784073600, "deadline": "2026-07-16", "data_gb": 1, "work": 2, "nodes": ["S1"] }]
                """)
            .With("tasks/b.xlsx", TestWorkbook.OfXml(
                ["""<row r="1"><c r="A1" t="str"><v>id</v></c><c s="1"><v>46218.5</v></c></row>"""], CompressionLevel.NoCompression));
        var original = day.Files[name].ToArray();
        Fuzz(original, bytes => AssertIsSound(day.Without("tasks/b.xlsx").With(name, bytes).Read()));
    }

    [Theory]
    [InlineData("system.json")]
    [InlineData("tasks.csv")]
    [InlineData("busy.csv")]
    [InlineData("runs.csv")]
    public void A_damaged_day_of_clusters_is_read_or_refused(string name)
    {
        var day = TestDay.OfClusters().With("busy.csv", TestDay.Hourly("time,S1", hour => $"{hour % 9}"))
            .With("runs.csv", "task,node,start,finish\nt1,S1,2026-07-15T06:00:00+02:00,2026-07-15T07:00");
        Fuzz(day.Files[name].ToArray(), bytes => DayRules.Enforce(day.With(name, bytes).Read()));
    }

    [Fact]
    public void A_damaged_download_is_imported_or_refused()
    {
        foreach (var download in typeof(Downloads).GetFields(BindingFlags.Public | BindingFlags.Static))
        {
            using var day = TestDay.InBerlin().Save();
            var turn = 0;
            Fuzz(Encoding.UTF8.GetBytes((string)download.GetValue(null)!), bytes =>
            {
                var kind = SeriesKind.OfNodes[turn++ % 3];
                File.WriteAllBytes(day["download"], bytes);
                SeriesImport.Run(day["download"], day.Path, new(kind, turn % 5 == 0 ? "S2" : "S1", turn % 2 == 0 ? null : "on"));
            }, Rounds / 4);
        }
    }

    [Fact]
    public void A_damaged_archive_is_imported_or_refused()
    {
        using var day = TestDay.InBerlin().Save();
        foreach (var packed in (byte[][])[TestArchive.Zip(("a.csv", Downloads.CaisoPrices)), TestArchive.Gzip(Downloads.CaisoPrices)])
        {
            Fuzz(packed, bytes =>
            {
                File.WriteAllBytes(day["download"], bytes);
                SeriesImport.Run(day["download"], day.Path, new(SeriesKind.Prices, "S1"));
            });
        }
    }

    [Theory]
    [InlineData(TaskImportTests.Sacct)]
    [InlineData(TaskImportTests.SacctInColumns)]
    [InlineData(TaskImportTests.Swf)]
    [InlineData(SacctTests.Json)]
    [InlineData(SacctTests.Queue)]
    public void A_damaged_log_gives_a_day_or_is_refused(string log) =>
        FuzzImport(log, (file, day) => TaskImport.Run(file, day, new() { Replace = true }));

    [Theory]
    [InlineData(NetworkImportTests.GraphMl)]
    [InlineData(NetworkImportTests.Gml)]
    [InlineData(NetworkImportTests.SndlibNative)]
    [InlineData(NetworkImportTests.SndlibXml)]
    public void A_damaged_network_gives_a_day_or_is_refused(string network) =>
        FuzzImport(network, (file, day) => NetworkImport.Run(file, day, new() { Replace = true }));

    private static void FuzzImport(string text, Func<string, string, ImportReport> import)
    {
        using var day = TestDay.InBerlin().Save();
        Fuzz(Encoding.UTF8.GetBytes(text), bytes =>
        {
            File.WriteAllBytes(day["input"], bytes);
            var report = import(day["input"], day.Path);
            Assert.True(report.Facts[^1].Text.EndsWith("can be planned", StringComparison.Ordinal), string.Join('\n', report.Warnings));
        });
    }

    private static void AssertIsSound(Day day)
    {
        Assert.All(day.Nodes, node => Assert.True(node.WorkPerHour > 0 && node.PricePerMwh.Covers(day.Horizon)));
        Assert.All(day.Tasks, task => Assert.True(task.Work > 0 && double.IsFinite(task.Work + task.DataGb)));
        Assert.All(day.Grid?.Lines ?? [], line => Assert.True(double.IsNormal(line.MwPerRadian)));
        Assert.All(day.Grid?.Generators ?? [], unit => Assert.True(unit.MinMw <= unit.MaxMw && double.IsFinite(unit.Cost.PerHour(1))));
    }

    private static void Fuzz(byte[] original, Action<byte[]> read, int? rounds = null)
    {
        for (var seed = 0; seed < (rounds ?? Rounds); seed++)
        {
            var bytes = Damaged(original, new Random(seed));
            try
            {
                read(bytes);
            }
            catch (InvalidInputException refusal)
            {
                Assert.NotEmpty(refusal.Problems);
            }
            catch (Exception fault)
            {
                Assert.Fail($"Seed {seed}: {fault}\n{Encoding.UTF8.GetString(bytes)}");
            }
        }
    }

    private static byte[] Damaged(byte[] bytes, Random random)
    {
        for (var edits = random.Next(1, 4); edits > 0; edits--)
        {
            var start = random.Next(bytes.Length + 1);
            var end = Math.Min(bytes.Length, start + random.Next(40));
            var word = bytes[start..].TakeWhile(next => char.IsAsciiLetterOrDigit((char)next) || "-:."u8.Contains(next)).Count();
            var splinter = Encoding.UTF8.GetBytes(Splinters[random.Next(Splinters.Length)]);
            bytes = random.Next(12) switch
            {
                0 => bytes[..start],
                1 => [.. bytes[..start], .. bytes[end..]],
                2 => [.. bytes[..end], .. bytes[start..]],
                3 or 4 => [.. bytes[..start], (byte)random.Next(256), .. bytes[Math.Min(start + 1, bytes.Length)..]],
                5 => [.. bytes[..start], .. splinter, .. bytes[start..]],
                _ => [.. bytes[..start], .. splinter, .. bytes[(start + word)..]],
            };
        }
        return bytes;
    }
}
