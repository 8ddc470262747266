namespace TailIndex.IO;

/// <summary>
/// A file that is written beside its target and renamed by <see cref="Commit"/>, so that the target is either as it
/// was or complete.
/// </summary>
internal sealed class SafeFile : IDisposable
{
    private const int MostLinks = 40;
    private static readonly HashSet<string> Unfinished = [];
    private static bool s_ending;

    private readonly string _target = "";
    private readonly string? _draft;

    /// <summary>Fails now, before any work is done, if the file cannot be written or is one of the inputs.</summary>
    public SafeFile(string path, IEnumerable<string> inputs)
    {
        try
        {
            if (Directory.Exists(path) || Path.GetFileName(path) == "")
                throw new InputException($"Cannot write '{path}': give the name of a file, not of a folder.");

            // Opening an existing file proves that we may replace it, and shows whether it is a pipe.
            FileStream? existing = File.Exists(path) ? Open(path, FileMode.OpenOrCreate) : null;
            if (existing is not null && (!existing.CanSeek || IsDevice(path)))
            {
                if (existing.CanSeek) existing.Seek(0, SeekOrigin.End);
                Stream = new OutputStream(existing);
                return;
            }
            existing?.Dispose();

            if (inputs.Any(input => AreSame(path, input == TableReader.StandardStream ? "/dev/stdin" : input)))
                throw new InputException($"Cannot write {path}: it is an input of this command. Choose another name.");
            _target = RealPath(path);
            if (inputs.Where(Directory.Exists).FirstOrDefault(folder => IsInside(_target, folder)) is { } read)
                throw new InputException($"Cannot write {path}: it is in {read}, all of which this command reads.");
            _draft = Path.Combine(Path.GetDirectoryName(_target)!, $".tailindex-{Path.GetRandomFileName()}.part");
            lock (Unfinished)
            {
                if (s_ending) throw new OperationCanceledException();
                Stream = new OutputStream(Open(_draft, FileMode.CreateNew));
                Unfinished.Add(_draft);
            }
            if (existing is not null && !OperatingSystem.IsWindows())
                File.SetUnixFileMode(_draft, File.GetUnixFileMode(_target));
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException or ArgumentException)
        {
            Dispose();
            throw new InputException($"Cannot write {path}: " + e switch
            {
                DirectoryNotFoundException or FileNotFoundException => "its folder does not exist.",
                UnauthorizedAccessException => "permission is denied.",
                _ => e.Message,
            }, e);
        }
    }

    /// <summary>Unbuffered, so that an error surfaces at the write that caused it.</summary>
    public Stream Stream { get; }

    public void Commit()
    {
        Stream.Dispose();
        if (_draft is null) return;
        lock (Unfinished)
        {
            if (s_ending) throw new OperationCanceledException();
            File.Move(_draft, _target, overwrite: true);
            Unfinished.Remove(_draft);
        }
    }

    public void Dispose()
    {
        Stream?.Dispose();
        lock (Unfinished)
        {
            if (_draft is not null && Unfinished.Remove(_draft)) File.Delete(_draft);
        }
    }

    /// <summary>Removes every draft and allows no more, for a process that a signal is about to end.</summary>
    public static void AbandonAll()
    {
        lock (Unfinished)
        {
            s_ending = true;
            foreach (string draft in Unfinished) File.Delete(draft);
        }
    }

    /// <summary>Whether two paths lead to one place, through any symbolic links.</summary>
    public static bool AreSame(string first, string second) => string.Equals(
        RealPath(first), RealPath(second),
        OperatingSystem.IsLinux() ? StringComparison.Ordinal : StringComparison.OrdinalIgnoreCase);

    private static bool IsInside(string path, string folder) => path.StartsWith(
        RealPath(Path.TrimEndingDirectorySeparator(folder)) + Path.DirectorySeparatorChar, StringComparison.Ordinal);

    private static FileStream Open(string path, FileMode mode) =>
        new(path, mode, FileAccess.Write, FileShare.ReadWrite | FileShare.Delete, bufferSize: 0);

    // Renaming over /dev/null would replace the device. /dev/shm and the like are ordinary folders.
    private static bool IsDevice(string path) =>
        Path.GetDirectoryName(Path.GetFullPath(path)) is "/dev" or "/dev/fd" or "/proc/self/fd"
        || Path.GetDirectoryName(RealPath(path)) is "/dev";

    /// <summary>The full path, through any symbolic links.</summary>
    public static string RealPath(string path) => RealPath(path, 0);

    private static string RealPath(string path, int links)
    {
        path = Path.GetFullPath(path);
        if (Path.GetDirectoryName(path) is not { } parent) return path;
        string folder = RealPath(parent, links);
        path = Path.Combine(folder, Path.GetFileName(path));
        if (new FileInfo(path).LinkTarget is not { } target) return path;
        if (links == MostLinks) throw new IOException("its symbolic links go round in a circle.");
        return RealPath(Path.Combine(folder, target), links + 1);
    }
}
