using System.Text;
using System.Text.Json;
using NodaTime;
using Wattpath.Core.Model;
using Wattpath.Files;
using Wattpath.Files.Days;

namespace Wattpath.Slurm.Records;

/// <summary><c>DIR/steering</c>: all that steering remembers and reports. Whoever has it open is the only one that steers.</summary>
internal sealed class SteeringFolder : IDisposable
{
    public const string Name = "steering", AuditFile = "audit.log", RoundFile = "round.json";
    public const string MemoryFile = "memory.json", PastFile = "past.json", PushedFile = "pushed.json";

    /// <summary>A service that is being stopped has this long to let go, before the release that follows gives up.</summary>
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(1);

    private readonly string site;
    private readonly FileStream turn;

    /// <exception cref="InvalidInputException">There is no such folder, or another process has it.</exception>
    public SteeringFolder(string site)
    {
        if (!Directory.Exists(Path.Join(site, Name)) && !(Directory.Exists(site) && DayFiles.NamesIn(site).Exists(IsSystem)))
            throw new InvalidInputException($"this is no folder with a {DayFiles.System}; `wattpath init DIR --slurm` makes one", site);
        this.site = site;
        Directory.CreateDirectory(Path.Join(site, Name));
        try
        {
            turn = FileLock.Acquire(PathOf(site, ".lock"), Patience);
        }
        catch (IOException held) when (File.Exists(PathOf(site, ".lock")) && held.GetType() == typeof(IOException))
        {
            throw new InvalidInputException("another `wattpath steer` is using this folder; stop it first", site);
        }

        static bool IsSystem(string name) => DayFiles.Same(name, DayFiles.System);
    }

    private static string PathOf(string site, string file) => Path.Join(site, Name, file);

    /// <summary>Null if there is no such file.</summary>
    /// <exception cref="InvalidInputException">It is damaged, or from a later version.</exception>
    public static T? Read<T>(string site, string file)
        where T : StoredFile
    {
        var path = PathOf(site, file);
        try
        {
            var stored = File.Exists(path)
                ? JsonSerializer.Deserialize<T>(File.ReadAllBytes(path), StoredFile.Json) ?? throw new JsonException()
                : null;
            return stored?.FormatVersion > StoredFile.CurrentVersion
                ? throw new InvalidInputException("a later Wattpath wrote this file", path)
                : stored;
        }
        catch (JsonException damage)
        {
            var loss = file == MemoryFile ? $"; jobs then keep their present starts and partitions, and {AuditFile} has the old ones" : "";
            throw new InvalidInputException(
                [new($"this file is damaged; restore it, or delete it{loss}", path, (int?)damage.LineNumber + 1)]);
        }
    }

    public T? Read<T>(string file)
        where T : StoredFile => Read<T>(site, file);

    /// <summary>Leaves the old file or the new one, even if the power fails.</summary>
    public void Write<T>(string file, T content)
        where T : StoredFile
    {
        var draft = PathOf(site, $".{file}.tmp");
        using (var stream = File.Create(draft))
        {
            JsonSerializer.Serialize(stream, content, StoredFile.Json);
            stream.Flush(flushToDisk: true);
        }
        File.Move(draft, PathOf(site, file), overwrite: true);
    }

    /// <summary>The log is opened anew each time, so that it can be rotated.</summary>
    public void Audit(IReadOnlyList<AuditEntry> entries, Instant now)
    {
        var lines = entries.Select(entry => JsonSerializer.Serialize(entry with { Time = now }, StoredFile.Json) + "\n");
        using var log = new FileStream(PathOf(site, AuditFile), FileMode.Append, FileAccess.Write, FileShare.ReadWrite, bufferSize: 0);
        log.Write(Encoding.UTF8.GetBytes(string.Concat(lines)));
        log.Flush(flushToDisk: true);
    }

    public void Dispose() => turn.Dispose();
}
