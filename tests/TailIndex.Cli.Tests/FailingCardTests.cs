using System.Diagnostics;
using TailIndex.CudaStandIn;

namespace TailIndex.Cli.Tests;

/// <summary>The command on the stand-in CUDA driver, whose card fails in mid-job.</summary>
public class FailingCardTests : ProcessTest
{
    /// <summary>Just long enough for <c>auto</c> to look for a card, in eight slices.</summary>
    private const string Job =
        "estimate ~/s.csv --y y --x x1,x2 --h 0.45 --k 5000 --estimator zipf --grid 1420 --threads 1";

    [Fact]
    public async Task Auto_finishes_on_the_processor_with_the_same_result()
    {
        using Process process = StartOnCard($"{Job} --out ~/auto.csv");
        Succeed($"{Job} --backend simd --out ~/simd.csv");

        (int code, string error) = await End(process);
        Assert.True(code == 0, error);
        Assert.Contains("Stand-in (CUDA) failed (unspecified launch failure). Finishing on the processor.", error);
        Assert.True(File.ReadLines(PathOf("auto.csv")).SequenceEqual(File.ReadLines(PathOf("simd.csv"))));
    }

    [Fact]
    public async Task A_card_that_was_asked_for_fails_the_job_and_leaves_no_result()
    {
        using Process process = StartOnCard($"{Job} --backend gpu --out ~/gpu.csv");
        (int code, string error) = await End(process);
        Assert.Equal(1, code);
        Assert.Contains("tailindex: The driver of Stand-in reported an error (unspecified launch failure)", error);
        Assert.Equal([PathOf("s.csv")], Directory.GetFiles(Folder));
    }

    private Process StartOnCard(string line)
    {
        Prerequisite.Require(CCompiler.IsPresent, "clang (clang-15) is missing");
        Assert.SkipWhen(StandInDriver.Obstacle is not null, StandInDriver.Obstacle ?? "");
        Succeed("simulate --n 12000 --axes 2 --out ~/s.csv");
        return Start(
            line, ("DOTNET_STARTUP_HOOKS", typeof(StandInDriver).Assembly.Location), ("STAND_IN_LAUNCHES", "1"));
    }
}
