using System.Globalization;
using System.Text;

namespace TailIndex.Cli.Tests;

/// <summary>Runs the command in this process, with a folder of its own for each test.</summary>
public abstract class CommandTest : IDisposable
{
    protected string Folder { get; } = Directory.CreateTempSubdirectory("tailindex-").FullName;

    public void Dispose()
    {
        Directory.Delete(Folder, recursive: true);
        GC.SuppressFinalize(this);
    }

    /// <summary>Writes a file, which a command line can then call <c>~/name</c>.</summary>
    protected string Create(string name, string content)
    {
        File.WriteAllText(PathOf(name), content);
        return PathOf(name);
    }

    protected string PathOf(string name) => Path.Combine(Folder, name);

    /// <summary>
    /// The words of a command line. <c>~/name</c> is in the test's folder, <c>../shared/name</c> among the real data,
    /// and <c>samples/name</c> in the repository.
    /// </summary>
    protected string[] Words(string line) => [.. line.Split(' ', StringSplitOptions.RemoveEmptyEntries).Select(word =>
        word.StartsWith("~/", StringComparison.Ordinal) ? PathOf(word[2..])
        : word.StartsWith("../shared/", StringComparison.Ordinal) ? Prerequisite.SharedFile(word["../shared/".Length..])
        : word.StartsWith("samples/", StringComparison.Ordinal) ? Path.Combine(Prerequisite.RepositoryRoot, word)
        : word)];

    /// <summary>Runs a command line, written without the leading <c>tailindex</c>.</summary>
    protected Outcome Run(string line, string input = "")
    {
        using MemoryStream given = new(Encoding.UTF8.GetBytes(input)), output = new();
        using var error = new StringWriter();
        int code =
            Runner.Run(Program.Commands(), Words(line), new Terminal(given, output, error, isInteractive: false));
        return new Outcome(code, Encoding.UTF8.GetString(output.ToArray()), error.ToString());
    }

    /// <summary>Runs a command line that must succeed.</summary>
    protected Outcome Succeed(string line, string input = "")
    {
        Outcome outcome = Run(line, input);
        Assert.True(outcome.Code == 0, outcome.Error);
        return outcome;
    }

    /// <summary>Asserts exit code 2, no result, and a one-line message that has all the given parts.</summary>
    protected void Refuse(string line, params string[] parts)
    {
        Outcome outcome = Run(line);
        Assert.True(outcome is { Code: 2, Output: "" }, outcome.ToString());
        string message = outcome.Error.TrimEnd().Split('\n')[^1];
        Assert.StartsWith("tailindex: ", message);
        Assert.All(parts, part => Assert.True(message.Contains(part, StringComparison.Ordinal), message));
    }
}

/// <summary>What a run left: its exit code, standard output and standard error.</summary>
public sealed record Outcome(int Code, string Output, string Error)
{
    public Csv Table => new(Output);
}

/// <summary>A table without quotes.</summary>
public sealed class Csv(string text)
{
    private readonly string[][] _lines = [.. text.TrimEnd('\n').Split('\n').Select(line => line.Split(','))];

    public string[] Header => _lines[0];

    public int Rows => _lines.Length - 1;

    /// <summary>A column of numbers, with NaN for an empty cell.</summary>
    public double[] this[string column] =>
        [.. Cells(column).Select(cell => cell == "" ? double.NaN : double.Parse(cell, CultureInfo.InvariantCulture))];

    public string[] Cells(string column)
    {
        Assert.Contains(column, Header);
        int at = Array.IndexOf(Header, column);
        return [.. _lines.Skip(1).Select(line => line[at])];
    }
}
