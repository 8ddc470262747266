using System.Collections.Concurrent;
using System.Diagnostics;
using Xunit;

namespace TailIndex.Testing;

/// <summary>Runs other people's readers and writers of file formats, which judge ours.</summary>
public static class SystemPython
{
    private const string Interpreter = "/usr/bin/python3";

    private static readonly ConcurrentDictionary<string, bool> Installed = [];

    /// <summary>Runs a script of <c>tests/judges</c> in a folder, and returns what it printed.</summary>
    /// <param name="modules">Those that it needs, with commas between them.</param>
    /// <param name="script">Its name.</param>
    /// <param name="folder">Where it reads and writes.</param>
    /// <param name="arguments">For the script.</param>
    public static string Run(string modules, string script, string folder, params string[] arguments)
    {
        Prerequisite.Require(
            File.Exists(Interpreter)
                && Installed.GetOrAdd(modules, _ => Start(folder, "-c", $"import {modules}").Code == 0),
            $"Python with {modules} is missing");
        (int code, string output, string error) =
            Start(folder, ["-B", Path.Combine(Prerequisite.RepositoryRoot, "tests", "judges", script), .. arguments]);
        Assert.True(code == 0, error);
        return output;
    }

    private static (int Code, string Output, string Error) Start(string folder, params string[] arguments)
    {
        using Process process = Process.Start(new ProcessStartInfo(Interpreter, arguments)
        {
            WorkingDirectory = folder,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        })!;
        Task<string> error = process.StandardError.ReadToEndAsync();
        string output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        return (process.ExitCode, output, error.Result);
    }
}
