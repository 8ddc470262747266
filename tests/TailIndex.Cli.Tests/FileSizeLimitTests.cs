using System.Diagnostics;

namespace TailIndex.Cli.Tests;

/// <summary>Under <c>ulimit -f</c>, every kind of output fails with one plain message and leaves no draft.</summary>
public class FileSizeLimitTests : CommandTest
{
    private const string Job = "estimate samples/simulated.csv --y y --x x1,x2 --h 0.2 --k 30";

    [Theory]
    [InlineData("--grid 150 --out", "out.csv")]
    [InlineData("--grid 20 --out", "out.csv")]
    [InlineData("--grid 150 --out", "out.csv.gz")]
    [InlineData("--grid 150 --out", "out.parquet")]
    [InlineData("--grid 150 --out", "out.nc")]
    [InlineData("--grid 150 --out", "out.tif")]
    [InlineData("--grid 20 --plot", "out.png")]
    [InlineData("--grid 20 --plot", "out.svg")]
    public void A_file_past_the_limit_leaves_the_earlier_one(string flags, string name)
    {
        string earlier = Create(name, "earlier");
        AssertPlainFailure(RunLimited($"{Job} {flags} ~/{name}", "> /dev/null"));
        Assert.Equal([earlier], Directory.GetFiles(Folder));
        Assert.Equal("earlier", File.ReadAllText(earlier));
    }

    [Fact]
    public void Standard_output_past_the_limit_is_a_plain_failure() =>
        AssertPlainFailure(RunLimited($"{Job} --grid 150", "> out.csv"));

    [Fact]
    public void The_exit_code_tells_of_it_when_no_message_fits() =>
        Assert.Equal((1, ""), RunLimited($"{Job} --grid 150", "> out.csv 2>&1"));

    private static void AssertPlainFailure((int Code, string Error) outcome)
    {
        Assert.Equal(1, outcome.Code);
        Assert.EndsWith("tailindex: The result is larger than the system allows a file to be.\n", outcome.Error);
    }

    private (int Code, string Error) RunLimited(string line, string redirection)
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "The limit is one of Unix.");
        string[] command = ["dotnet", typeof(Program).Assembly.Location, .. Words(line)];
        var start = new ProcessStartInfo("sh", ["-c", $"ulimit -f 8; exec \"$@\" {redirection}", "sh", .. command])
        {
            RedirectStandardError = true,
            WorkingDirectory = Folder,

            // The runtime maps its code through a file, and could not start under so low a limit.
            Environment = { ["DOTNET_EnableWriteXorExecute"] = "0" },
        };
        using Process process = Process.Start(start)!;
        string error = process.StandardError.ReadToEnd();
        process.WaitForExit();
        return (process.ExitCode, error);
    }
}
