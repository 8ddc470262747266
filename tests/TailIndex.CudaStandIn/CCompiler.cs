using System.Diagnostics;
using System.Runtime.InteropServices;

namespace TailIndex.CudaStandIn;

/// <summary>Runs clang.</summary>
public static class CCompiler
{
    private static readonly string? Program =
        (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator)
        .SelectMany(folder => new[] { Path.Combine(folder, "clang-15"), Path.Combine(folder, "clang") })
        .FirstOrDefault(File.Exists);

    public static bool IsPresent => Program is not null;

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
        return process.ExitCode == 0 ? output.Result : throw new InvalidOperationException(errors.Result);
    }

    /// <summary>Builds a shared library from C, and loads it for good.</summary>
    internal static nint Load(string source, string flags)
    {
        DirectoryInfo folder = Directory.CreateTempSubdirectory("tailindex-cuda-");
        try
        {
            string library = Path.Combine(folder.FullName, "library.so");
            Run(source, [.. $"-x c -shared -fPIC {flags} -lm -o".Split(' '), library]);
            return NativeLibrary.Load(library);
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    /// <summary>One of the C files beside this one.</summary>
    internal static string Source(string name)
    {
        using var reader = new StreamReader(typeof(CCompiler).Assembly.GetManifestResourceStream(name)!);
        return reader.ReadToEnd();
    }
}
