using System.Buffers.Binary;
using Wattpath.Core.Model;

namespace Wattpath.Files.Tests.Feeds;

public class PackedFeedTests
{
    [Fact]
    public void The_files_of_a_zip_make_one_series()
    {
        var later = Downloads.CaisoPrices.Replace("07-15", "07-16", StringComparison.Ordinal)
            .Replace(",31", ",32", StringComparison.Ordinal);
        var zip = TestArchive.Zip(("b.csv", later), ("a.csv", Downloads.CaisoPrices), ("__MACOSX/._a.csv", "\0"), ("notes.txt", "Thanks"));
        Assert.Equal([31, double.NaN, 32], TestFeed.Read(zip, "prices").Values);
    }

    [Fact]
    public void A_day_takes_a_zip_as_a_feed() =>
        Assert.Equal(20, new TestDay().With("feeds/prices/S1.zip", TestArchive.Zip(("a.xml", Downloads.EntsoeXml))).Prices()[1]);

    [Fact]
    public void A_fault_names_the_file_in_the_zip()
    {
        var zip = TestArchive.Zip(("a.csv", "time,price\n2026-07-15T00:00,1"), ("b.csv", "time,price\n2026-07-15T01:00,1.2.3"));
        Assert.Contains("download/b.csv, row 2, column price", Refusal(zip));
    }

    [Fact]
    public void A_zip_is_not_unpacked_past_the_limit_whatever_size_it_declares()
    {
        var zip = TestArchive.Zip(("a.csv", new string(' ', Limits.UnpackedArchiveBytes + 1)));
        Assert.Contains("unpacks to more than 64 MB", Refusal(zip));

        const int SizeInDirectoryEntry = 24;
        BinaryPrimitives.WriteInt32LittleEndian(zip.AsSpan(zip.AsSpan().LastIndexOf("PK\u0001\u0002"u8) + SizeInDirectoryEntry), 100);
        Assert.Contains("cannot be read", Refusal(zip));
    }

    [Fact]
    public void A_zip_whose_content_is_damaged_is_refused()
    {
        var zip = TestArchive.Zip(("a.csv", Downloads.CaisoPrices));
        const int ChecksumInDirectoryEntry = 16;
        zip[zip.AsSpan().LastIndexOf("PK\u0001\u0002"u8) + ChecksumInDirectoryEntry] ^= 1;
        Assert.Contains("cannot be read", Refusal(zip));
    }

    private static string Refusal(byte[] zip) => Assert.Throws<InvalidInputException>(() => TestFeed.Read(zip, "prices")).Message;
}
