using System.Diagnostics;

namespace TailIndex.Cli.Tests;

/// <summary>Can also run the command in a process of its own.</summary>
public abstract class ProcessTest : CommandTest
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(2);

    protected Process Start(string line, params (string Name, string Value)[] environment)
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Signals and pipes are those of Unix.");

        // A process that a script starts in the background ignores SIGINT, and so would its children.
        string[] command = ["dotnet", typeof(Program).Assembly.Location, .. Words(line)];
        if (OperatingSystem.IsLinux()) command = ["--default-signal=INT", .. command];
        var start = new ProcessStartInfo("env", command)
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        foreach ((string name, string value) in environment) start.Environment[name] = value;
        return Process.Start(start)!;
    }

    protected static async Task<(int Code, string Error)> End(Process process)
    {
        try
        {
            string error = await process.StandardError.ReadToEndAsync().WaitAsync(Patience);
            await process.WaitForExitAsync();
            return (process.ExitCode, error);
        }
        finally
        {
            process.Kill();
        }
    }
}
