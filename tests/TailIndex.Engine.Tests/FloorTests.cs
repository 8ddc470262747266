using System.Text.RegularExpressions;

namespace TailIndex.Tests;

/// <summary>
/// The folders of a project are floors: the code of each may name only types of its own or a lower one.
/// </summary>
public partial class FloorTests
{
    /// <summary>Lowest first. A dot is the project's own folder.</summary>
    [Theory]
    [InlineData("kernels/TailIndex.Kernels", "Basics Index Contract Vectors Tiles Counting Neighbors Live Cpu .")]
    [InlineData("kernels/TailIndex.Kernels.Gpu", "Device Host .")]
    [InlineData(
        "src/TailIndex.Engine",
        "Basics Numerics Samples Points Windows Tails Runs Estimators Estimation Diagnostics Findings Theory " +
        "MetricSpaces Selection Risk Jobs Live")]
    public void No_folder_uses_one_above_it(string project, string order)
    {
        string root = Path.Combine(Prerequisite.RepositoryRoot, project);
        string[] floors = order.Split(' ');
        var files = Directory.GetFiles(root, "*.cs", SearchOption.AllDirectories).Select(path => (
            Name: Path.GetRelativePath(root, path),
            Floor: Array.IndexOf(floors, Path.GetRelativePath(root, Path.GetDirectoryName(path)!).Split('/', '\\')[0]),
            Code: CommentOrText().Replace(File.ReadAllText(path), ""))).ToArray();
        Assert.Empty(files.Where(file => file.Floor < 0).Select(file => $"{file.Name} is on no floor"));

        Dictionary<string, int> floorOfType = files
            .SelectMany(file => Declaration().Matches(file.Code).Select(type => (type.Groups[1].Value, file.Floor)))
            .DistinctBy(type => type.Value).ToDictionary();
        Assert.True(floorOfType.Count >= files.Length / 2, "The types were not recognised.");
        Assert.Empty(
            from file in files
            from name in Mention().Matches(file.Code).Select(word => word.Value).Distinct()
            where floorOfType.GetValueOrDefault(name) > file.Floor && !DeclaresMember(file.Code, name)
            select $"{file.Name} uses {name}, from {floors[floorOfType[name]]}");
    }

    /// <summary>Whether a file has a property, parameter or nested type that happens to share a type's name.</summary>
    private static bool DeclaresMember(string code, string name) =>
        Regex.IsMatch(code, $@"\b(int|long|double|bool|string|class|struct|record)[?\[\]]* {name}\b");

    [GeneratedRegex("""//.*|"(?:[^"\\\n]|\\.)*" """, RegexOptions.IgnorePatternWhitespace)]
    private static partial Regex CommentOrText();

    [GeneratedRegex(@"^(?:public|internal)[a-z ]* (\w+)(?=[<( \n])", RegexOptions.Multiline)]
    private static partial Regex Declaration();

    /// <summary>A capitalised word that is neither a member of something else nor being assigned.</summary>
    [GeneratedRegex(@"(?<![\w.])[A-Z]\w+\b(?! = )")]
    private static partial Regex Mention();
}
