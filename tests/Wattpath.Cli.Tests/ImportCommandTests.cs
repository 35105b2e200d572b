namespace Wattpath.Cli.Tests;

public class ImportCommandTests
{
    private const string Network = """
        graph [ node [ id 0 label "Köln" lat 51 lon 7 ] node [ id 1 label "Bonn" lat 50.7 lon 7.1 ] edge [ source 0 target 1 ] ]
        """;

    private const string Jobs = "JobID|Submit|Elapsed|NCPUS\n77|2019-03-05T09:30:00|00:20:00|4\n";

    /// <summary>Two days of prices from long ago, as a spreadsheet in Germany saves them.</summary>
    private static readonly string Prices = "Datum von;Datum bis;Nord [€/MWh];Süd [€/MWh]\n" +
        string.Concat(Enumerable.Range(0, 48).Select(hour => $"{14 + hour / 24}.02.2023 {hour % 24:00}:00;;{hour},5;1.000,25\n"));

    [Fact]
    public async Task Downloads_become_a_plan_with_the_same_bytes_in_any_locale_and_zone()
    {
        var plain = await ImportAndPlanAsync("C", "UTC");
        Assert.Contains("2026-06-15T00:00:00+08:00,8.75\n", plain["prices.csv"]);
        Assert.Contains("\n77,", plain["plan/dispatch.csv"]);
        Assert.Equal(plain, await ImportAndPlanAsync("da_DK.UTF-8", "Australia/Sydney"));
    }

    [Fact]
    public async Task Any_table_is_read_by_naming_its_columns_and_filters()
    {
        using var temp = new TempFolder();
        var day = temp.Copy(Repository.Sample("six-bus"), "day");
        File.WriteAllText(temp["long.csv"], """
            day,hour,area,market,rate
            06/07/2026,1,north,spot,7.5
            06/07/2026,1,north,reserve,1
            06/07/2026,1,south,spot,2
            06/07/2026,2,north,spot,8
            """);

        var result = await Tool.RunAsync(
            "import", "prices", temp["long.csv"], "--into", day, "--node", "S1", "--column", "rate", "--unit", "ct/kWh",
            "--where", "area=north", "--where", "market=spot",
            "--time-column", "day+hour", "--time-marks", "end", "--time-zone", "GMT+7", "--date-order", "mdy");

        Assert.True(result.ExitCode == ExitCode.Done, result.Error);
        Assert.Equal(["time,S1", "2026-06-07T01:00:00+08:00,75", "2026-06-07T02:00:00+08:00,80"], File.ReadLines(temp["day/prices.csv"]));
    }

    [Theory]
    [InlineData("--time-marks: it takes start or end", "--node", "S1", "--time-marks", "middle")]
    [InlineData("--unit is given twice", "--node", "S1", "--unit", "ct/kWh", "--unit", "EUR/MWh")]
    [InlineData("'Nord [€/MWh]', 'Süd [€/MWh]'", "--node", "S1")]
    [InlineData("'S9' is not a node", "--node", "S9", "--column", "nord")]
    [InlineData("--scale must be a number", "--node", "S1", "--column", "nord", "--scale", "0,5")]
    public async Task A_refusal_says_why_and_writes_nothing(string cause, params string[] options)
    {
        using var temp = new TempFolder();
        var day = temp.Copy(Repository.Sample("six-bus"), "day");
        File.WriteAllText(temp["smard.csv"], Prices);

        var result = await Tool.RunAsync(["import", "prices", temp["smard.csv"], "--into", day, .. options]);

        Assert.Equal((ExitCode.BadInput, ""), (result.ExitCode, result.Output));
        Assert.Contains(cause, result.Error);
        Assert.False(File.Exists(temp["day/prices.csv"]));
    }

    /// <returns>What was printed, and every file of the day and its plan but those that hold a timing.</returns>
    private static async Task<SortedDictionary<string, string>> ImportAndPlanAsync(string locale, string zone)
    {
        using var temp = new TempFolder();
        var day = temp.Copy(Repository.Sample("six-bus"), "day");
        var results = new SortedDictionary<string, string>(StringComparer.Ordinal);
        await ImportAsync("prices", Prices, "--node", "S1", "--column", "nord", "--scale", "0.5", "--move-to", "2026-06-15");
        await ImportAsync("network", Network, "--attach", "S1=Bonn", "--rate-mbps", "2500.5");
        await ImportAsync("tasks", Jobs, "--source", "Köln", "--data-gb", "0.5", "--move-to", "2026-06-15");
        await RunAsync("plan", "day", "--work-limit", "1");

        foreach (var file in Directory.EnumerateFiles(day, "*.csv", SearchOption.AllDirectories).Append(temp["day/system.json"]))
            results[Path.GetRelativePath(day, file).Replace('\\', '/')] = File.ReadAllText(file);
        return results;

        async Task ImportAsync(string kind, string text, params string[] options)
        {
            File.WriteAllText(temp[kind], text);
            var result = await RunAsync(["import", kind, kind, "--into", "day", .. options]);
            results[kind] = result.Output + result.Error;
        }

        async Task<ToolResult> RunAsync(params string[] arguments)
        {
            var start = Tool.StartInfo(arguments);
            (start.WorkingDirectory, start.Environment["LC_ALL"], start.Environment["TZ"]) = (temp.Path, locale, zone);
            var result = await Tool.RunAsync(start);
            Assert.True(result.ExitCode == ExitCode.Done, result.Error);
            return result;
        }
    }
}
