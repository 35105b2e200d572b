using Wattpath.Files.Days;
using Wattpath.Files.Text;

namespace Wattpath.Files.Feeds;

/// <summary>Recognises a download from its content alone, and hands it to its reader.</summary>
internal static class DownloadFile
{
    /// <param name="file">The download, or a ZIP of some whose series are joined by name.</param>
    /// <param name="request">Says how to read a plain table.</param>
    /// <param name="system">Gives the zone and the period for a plain table that states neither.</param>
    public static Download Read(InputFile file, FeedRequest request, SystemFile system)
    {
        var found = PackedFile.Files(file).ConvertAll(part => (part.Log, Download: Recognise(part, request, system)));
        var downloads = found.Select(part => part.Download).OfType<Download>().ToList();
        if (downloads is not [var first, ..])
        {
            throw file.Log.Refusal(
                "this is not a download that Wattpath knows, or it holds no data. Any table or JSON list is read if it has a column of " +
                $"times like {TimeText.Example}; name that with {request.HowToGive("time-column", "NAME")}");
        }
        foreach (var (log, _) in found.Where(part => part.Download is null))
            log.Warn("this file in the archive holds no series, and is ignored");
        return downloads.Count == 1 ? first : first with { Tracks = Track.Joined(downloads.SelectMany(download => download.Tracks)) };
    }

    private static Download? Recognise(InputFile file, FeedRequest request, SystemFile system)
    {
        var text = file.IsZip ? "" : file.Text();
        if (XmlFile.IsXml(text))
        {
            return request.TimeColumn is null
                ? Unchanged(EntsoeXml.Read(XmlFile.Parse(text, file.Log), file.Log), canFilter: false)
                : throw file.Log.Refusal($"XML has no columns; leave out {request.HowToGive("time-column", Shorten(request.TimeColumn))}");
        }
        if (JsonFile.IsJson(text))
        {
            var json = new JsonFile(text, file.Log);
            var feed = json.HasOneValue ? new JsonFeed(json) : null;
            return (feed is null ? null : OpenMeteo.Read(json, request, system))
                ?? (feed is null || request.TimeColumn is not null ? null : Unchanged(JsonProviders.Read(feed), canFilter: false))
                ?? Plain(JsonRecords.Open(json, feed is null ? json.TopValues() : [feed.Root]));
        }
        var table = OpenTable(file, text, request);
        return OpenMeteo.Read(table, request, system)
            ?? (request.TimeColumn is null ? Unchanged(TableProviders.Read(RowFilter.Apply(table, request), text), canFilter: true) : null)
            ?? Plain(table);

        Download? Plain(Table? rows) => rows is null ? null : PlainTable.Read(rows, Layout.Of(rows), request, system);

        // An option that does nothing must not look as if it had worked.
        Download? Unchanged(Download? download, bool canFilter)
        {
            var idle = request.TimeZone is not null ? "time-zone" : request.TimesMarkEnds is not null ? "time-marks"
                : request.DateOrder is not null ? "date-order" : request.Filters.Count > 0 && !canFilter ? "where" : null;
            return download is null || idle is null ? download : throw file.Log.Refusal(
                $"the option {idle} does not apply to a file from {download.Provider}; leave it out, " +
                $"or read the file as a plain table with {request.HowToGive("time-column", "NAME")}");
        }
    }

    /// <summary>The header is the row that names the times. Where no known name is found, it is the row with the most words.</summary>
    private static Table OpenTable(InputFile file, string text, FeedRequest request)
    {
        var named = request.TimeColumn?.Split('+').Append(request.TimeColumn).ToList();
        Func<string, bool> namesTimes = named is null
            ? TableProviders.IsTimeColumn
            : cell => named.Exists(name => Table.IsNamed(cell, name));
        var table = Open(namesTimes);
        return table.Columns.Any(namesTimes) ? table : Open(cell => cell.Any(char.IsLetter) && TimeColumns.StartOf(cell) is null);

        Table Open(Func<string, bool> isKnown) => file.IsZip ? Workbook.Open(file, isKnown) : DelimitedText.Open(text, file.Log, isKnown);
    }
}
