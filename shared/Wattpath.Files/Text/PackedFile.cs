using System.Buffers.Binary;
using System.IO.Compression;
using System.IO.Hashing;
using Wattpath.Core.Model;

namespace Wattpath.Files.Text;

/// <summary>ZIP and gzip files, in which downloads and logs are often delivered. They are unpacked in memory, within the limits.</summary>
internal static class PackedFile
{
    /// <summary>The files in a ZIP. Any other file, a workbook included, is its own only one.</summary>
    public static List<InputFile> Files(InputFile file) => !file.IsZip ? [file] : Unpacking(file, packed =>
    {
        using var archive = new ZipArchive(packed);
        if (archive.Entries.Any(entry => entry.FullName.StartsWith("xl/", StringComparison.OrdinalIgnoreCase) || entry.Name == "mimetype"))
            return [file];
        Limits.Require(archive.Entries.Count, Limits.Files, "files in the archive", file.Log);
        // macOS adds a hidden twin of each file.
        var entries = archive.Entries.Where(entry => entry.Length != 0 && !entry.Name.StartsWith('.')).ToList();
        if (entries.Count == 0)
            throw file.Log.Refusal("the archive is empty");
        if (entries.Exists(entry => entry.IsEncrypted))
            throw file.Log.Refusal("the archive has a password; unpack it first");
        if (entries.Sum(entry => Math.Abs((double)entry.Length)) > Limits.UnpackedArchiveBytes)
            throw TooLarge(file.Log);

        var (files, room) = (new List<InputFile>(), Limits.UnpackedArchiveBytes);
        foreach (var entry in entries)
        {
            var bytes = ReadAll(entry.Open(), room, file.Log);
            // The framework does not compare the checksum, and a damaged digit would pass as a value.
            if (Crc32.HashToUInt32(bytes.Span) != entry.Crc32)
                throw new InvalidDataException("a file in it is damaged");
            if (entries.Count > 1 && InputFile.IsZipFile(bytes.Span))
                throw file.Log.Refusal($"{Quote(entry.FullName)} in this archive is packed too; unpack the archive first");
            room -= bytes.Length;
            var log = entries.Count == 1 ? file.Log : file.Log.For($"{file.Log.File}/{Shorten(entry.Name)}");
            files.Add(file with { Bytes = bytes, Log = log });
        }
        return files;
    });

    /// <summary>As <see cref="Files"/>, where only one file can be used.</summary>
    public static InputFile OnlyFile(InputFile file) => Files(file) is [var only]
        ? only
        : throw file.Log.Refusal("the archive holds several files; unpack it, and import each one");

    /// <summary>What a gzip file holds. Any other file comes back as it is.</summary>
    public static InputFile Gunzipped(InputFile file) => file.Bytes.Span is not [0x1F, 0x8B, ..] ? file : Unpacking(file, packed =>
    {
        var bytes = ReadAll(new GZipStream(packed, CompressionMode.Decompress), Limits.UnpackedArchiveBytes, file.Log);
        // The stream ends quietly where a download broke off. A whole file ends with the length of its last part.
        return file.Bytes.Length > 4 && BinaryPrimitives.ReadUInt32LittleEndian(file.Bytes.Span[^4..]) <= bytes.Length
            ? file with { Bytes = bytes }
            : throw new InvalidDataException("it is cut short");
    });

    private static T Unpacking<T>(InputFile file, Func<Stream, T> unpack)
    {
        try
        {
            using var packed = new MemoryStream(file.Bytes.ToArray(), writable: false);
            return unpack(packed);
        }
        catch (Exception fault) when (fault is InvalidDataException or IOException or ArgumentException or NotSupportedException)
        {
            throw file.Log.Refusal($"this archive or workbook cannot be read ({Shorten(fault.Message)}); download or save it again");
        }
    }

    private static InvalidInputException TooLarge(ProblemLog log) =>
        log.Refusal(Invariant($"the archive unpacks to more than {Limits.UnpackedArchiveBytes >> 20} MB, which is the limit"));

    /// <summary>Counts what really comes out, since the size that an archive declares may be false.</summary>
    private static ReadOnlyMemory<byte> ReadAll(Stream source, int mostBytes, ProblemLog log)
    {
        using (source)
        {
            var (unpacked, chunk) = (new MemoryStream(), new byte[1 << 16]);
            while (source.Read(chunk) is > 0 and var read)
            {
                if (unpacked.Length + read > mostBytes)
                    throw TooLarge(log);
                unpacked.Write(chunk, 0, read);
            }
            return unpacked.GetBuffer().AsMemory(0, (int)unpacked.Length);
        }
    }
}
