using System.Diagnostics;

namespace TailIndex.Gpu.Tests;

internal static class Clang
{
    private static readonly string? Program =
        (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator)
        .SelectMany(folder => new[] { Path.Combine(folder, "clang-15"), Path.Combine(folder, "clang") })
        .FirstOrDefault(File.Exists);

    public static void Require() => Prerequisite.Require(Program is not null, "clang (clang-15) is missing");

    /// <summary>Compiles a source that must compile, and returns what clang prints.</summary>
    public static string Run(string source, params string[] flags)
    {
        using Process process = Process.Start(new ProcessStartInfo(Program!, [.. flags, "-"])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        })!;
        Task<string> output = process.StandardOutput.ReadToEndAsync(), errors = process.StandardError.ReadToEndAsync();
        process.StandardInput.Write(source);
        process.StandardInput.Close();
        process.WaitForExit();
        Assert.True(process.ExitCode == 0, errors.Result);
        return output.Result;
    }
}
