using Xunit;

namespace TailIndex.Testing;

/// <summary>What a test needs from outside the repository.</summary>
public static class Prerequisite
{
    /// <summary>The folder that holds the solution.</summary>
    public static string RepositoryRoot { get; } = FindRoot();

    /// <summary>
    /// The full path of a file in the folder of real data beside the repository. Not everyone has that folder, so
    /// without it a test is skipped, in CI too. A folder that lacks the file fails the test.
    /// </summary>
    public static string SharedFile(string relativePath)
    {
        string folder = Path.GetFullPath(Path.Combine(RepositoryRoot, "..", "shared"));
        Assert.SkipUnless(Directory.Exists(folder), "there is no folder of real data, shared, beside the checkout");
        string path = Path.GetFullPath(Path.Combine(folder, relativePath));
        Assert.True(Path.Exists(path), $"the real-data file {path} is missing");
        return path;
    }

    /// <summary>A missing tool skips the test, or fails it in CI.</summary>
    public static void Require(bool present, string otherwise)
    {
        if (present) return;
        if (Environment.GetEnvironmentVariable("CI") == "true") Assert.Fail(otherwise);
        Assert.Skip(otherwise);
    }

    private static string FindRoot()
    {
        for (var folder = new DirectoryInfo(AppContext.BaseDirectory); folder is not null; folder = folder.Parent)
        {
            if (File.Exists(Path.Combine(folder.FullName, "TailIndex.Engine.sln"))) return folder.FullName;
        }
        throw new InvalidOperationException("The tests must run from inside the repository.");
    }
}
