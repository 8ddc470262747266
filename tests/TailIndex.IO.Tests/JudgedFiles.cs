namespace TailIndex.IO.Tests;

/// <summary>A folder of files that a script writes once, when a test first asks for one.</summary>
public abstract class JudgedFiles(string modules, string script) : IDisposable
{
    private readonly string _folder = Directory.CreateTempSubdirectory("tailindex-").FullName;
    private string? _printed;

    public string this[string name]
    {
        get
        {
            _printed ??= SystemPython.Run(modules, script, _folder);
            return Path.Combine(_folder, name);
        }
    }

    public void Dispose()
    {
        Directory.Delete(_folder, recursive: true);
        GC.SuppressFinalize(this);
    }
}
