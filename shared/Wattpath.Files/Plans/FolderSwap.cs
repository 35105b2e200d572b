using System.Runtime.InteropServices;
using System.Security.Cryptography;
using System.Text;
using Wattpath.Core.Model;

namespace Wattpath.Files.Plans;

/// <summary>Replaces a plan folder so that a run which is killed at any point leaves the old plan or the new one, whole.</summary>
/// <remarks>
/// The new plan is written beside the folder, and the two change places. A folder that cannot be moved (a mount point, the
/// working directory) gets a whole copy inside it first, which stands for it until every file is replaced.
/// </remarks>
internal sealed class FolderSwap
{
    private const string ScrapSuffix = ".wattpath-scrap";
    private const string WholeSuffix = ".wattpath-whole";

    private static readonly EnumerationOptions Everything = new() { AttributesToSkip = 0 };

    private readonly string folder;

    /// <summary>Half written or half deleted, and never holding anything of the user's.</summary>
    private readonly string scrap;

    /// <summary>A whole plan on its way in or out.</summary>
    private readonly string aside;

    private readonly string scrapInside;
    private readonly string incoming;

    public FolderSwap(string path)
    {
        var given = new DirectoryInfo(Path.TrimEndingDirectorySeparator(Path.GetFullPath(path)));
        folder = Path.TrimEndingDirectorySeparator(given.LinkTarget is null ? given.FullName : given.ResolveLinkTarget(true)!.FullName);
        var beside = Path.Join(Path.GetDirectoryName(folder), $".{Path.GetFileName(folder)}");
        (scrap, aside) = (beside + ScrapSuffix, beside + WholeSuffix);
        (scrapInside, incoming) = (Path.Join(folder, ScrapSuffix), Path.Join(folder, WholeSuffix));
    }

    /// <summary>Where the whole plan is: the folder itself, unless a run was killed in the middle of replacing it.</summary>
    public string Current => Directory.Exists(incoming) ? incoming : !Directory.Exists(folder) && Directory.Exists(aside) ? aside : folder;

    public void EnsureReplaceable()
    {
        if (File.Exists(folder))
            throw new InvalidInputException("this is a file, and a plan needs a folder", folder);
        var isPlan = File.Exists(Path.Join(Current, PlanFiles.Summary)) && File.Exists(Path.Join(Current, PlanFiles.Dispatch));
        if (!isPlan && Directory.Exists(folder) && Directory.EnumerateFileSystemEntries(folder).Any(entry => entry != scrapInside))
            throw new InvalidInputException("this folder is neither empty nor a plan folder, so it is left alone; choose another", folder);
    }

    public void Replace(IReadOnlyDictionary<string, ReadOnlyMemory<byte>> files)
    {
        using var turn = WaitForTurn();
        EnsureReplaceable();
        FinishEarlierRun();
        if (HoldsWorkingDirectory() || !TrySwap(files))
        {
            WriteAll(scrapInside, files);
            Directory.Move(scrapInside, incoming);
        }
        FinishEarlierRun();
    }

    private bool TrySwap(IReadOnlyDictionary<string, ReadOnlyMemory<byte>> files)
    {
        var exists = Directory.Exists(folder);
        try
        {
            WriteAll(scrap, files);
            if (exists && !OperatingSystem.IsWindows())
                File.SetUnixFileMode(scrap, File.GetUnixFileMode(folder));
            if (exists)
            {
                Directory.Move(scrap, aside);
                if (TryExchange(aside, folder))
                    return true;
                Directory.Move(aside, scrap);
                Directory.Move(folder, aside);
            }
            Directory.Move(scrap, folder);
            return true;
        }
        catch (Exception refusal) when (refusal is IOException or UnauthorizedAccessException && exists && Directory.Exists(folder))
        {
            return false;
        }
    }

    private void FinishEarlierRun()
    {
        Delete(scrap);
        Delete(scrapInside);
        if (Directory.Exists(aside) && !Directory.Exists(folder))
            Directory.Move(aside, folder);
        if (Directory.Exists(aside))
        {
            RescueUsersFiles("");
            Discard(aside, scrap);
        }
        if (Directory.Exists(incoming))
        {
            CopyIncoming();
            Discard(incoming, scrapInside);
        }
    }

    private void RescueUsersFiles(string subfolder)
    {
        foreach (var entry in new DirectoryInfo(Path.Join(aside, subfolder)).GetFileSystemInfos("*", Everything))
        {
            var name = subfolder + entry.Name;
            if (entry is DirectoryInfo { LinkTarget: null } && name is "nodes" or "grid" or "handover")
            {
                RescueUsersFiles(name + "/");
            }
            else if (entry is DirectoryInfo || !WasWrittenAsPlan(aside, name))
            {
                var target = Path.Join(folder, name);
                while (Path.Exists(target))
                    target += ".kept";
                Directory.CreateDirectory(Path.GetDirectoryName(target)!);
                Directory.Move(entry.FullName, target);
            }
        }
    }

    private void CopyIncoming()
    {
        var names = NamesIn(incoming);
        foreach (var stale in NamesIn(folder).Except(names).Where(name => WasWrittenAsPlan(folder, name)))
            File.Delete(Path.Join(folder, stale));
        foreach (var name in names.OrderBy(name => name == PlanFiles.Summary))
        {
            var (copy, target) = (Path.Join(scrapInside, "copy"), Path.Join(folder, name));
            Directory.CreateDirectory(scrapInside);
            Directory.CreateDirectory(Path.GetDirectoryName(target)!);
            File.Copy(Path.Join(incoming, name), copy);
            File.Move(copy, target, overwrite: true);
        }
        Delete(scrapInside);
    }

    private static List<string> NamesIn(string root)
    {
        var nodes = new DirectoryInfo(Path.Join(root, PlanFiles.NodesFolder));
        var schedules = nodes.Exists ? nodes.GetFiles().Select(file => PlanFiles.NodesFolder + file.Name) : [];
        return [.. PlanFiles.Fixed.Where(name => File.Exists(Path.Join(root, name))), .. schedules];
    }

    // A table of the user's own under nodes/ is told from a schedule by its header.
    private static bool WasWrittenAsPlan(string root, string name) =>
        PlanFiles.IsPlanFile(name)
        && (!name.StartsWith(PlanFiles.NodesFolder, StringComparison.Ordinal)
            || PlanTables.IsScheduleHeader(File.ReadLines(Path.Join(root, name)).FirstOrDefault()));

    private static void WriteAll(string root, IReadOnlyDictionary<string, ReadOnlyMemory<byte>> files)
    {
        foreach (var (name, bytes) in files)
        {
            var path = Path.Join(root, name);
            Directory.CreateDirectory(Path.GetDirectoryName(path)!);
            File.WriteAllBytes(path, bytes.Span);
        }
    }

    // Renamed first, so that a half-deleted plan is never taken for a whole one.
    private static void Discard(string whole, string asScrap)
    {
        Directory.Move(whole, asScrap);
        Delete(asScrap);
    }

    private static void Delete(string path)
    {
        if (Directory.Exists(path))
            Directory.Delete(path, recursive: true);
    }

    private bool HoldsWorkingDirectory() =>
        (Environment.CurrentDirectory + Path.DirectorySeparatorChar)
            .StartsWith(folder + Path.DirectorySeparatorChar, StringComparison.Ordinal);

    private FileStream WaitForTurn()
    {
        var key = Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(folder)), 0, 8);
        return FileLock.Acquire(Path.Join(Path.GetTempPath(), $"wattpath-{key}.lock"), TimeSpan.FromMinutes(1));
    }

    /// <summary>Swaps two folders in one step, where the system and its file system can.</summary>
    private static bool TryExchange(string first, string second)
    {
        const int workingDirectory = -100;
        const uint exchange = 2;
        try
        {
            return OperatingSystem.IsLinux()
                ? LinuxRename(workingDirectory, first, workingDirectory, second, exchange) == 0
                : OperatingSystem.IsMacOS() && MacRename(first, second, exchange) == 0;
        }
        catch (TypeLoadException)
        {
            return false;
        }
    }

    [DllImport("libc", EntryPoint = "renameat2", BestFitMapping = false, CharSet = CharSet.Ansi)]
    private static extern int LinuxRename(int fromFolder, string from, int toFolder, string to, uint flags);

    [DllImport("libc", EntryPoint = "renamex_np", BestFitMapping = false, CharSet = CharSet.Ansi)]
    private static extern int MacRename(string from, string to, uint flags);
}
