using System.Reflection;
using System.Runtime.Loader;
using TailIndex.CudaStandIn;

namespace TailIndex.Cli.Tests;

public class GpuTests : CommandTest
{
    private const string Job = "estimate ~/in.csv --y y --x x --h 9 --k 2 --grid 3";

    public GpuTests() => Create("in.csv", "x,y\n1,1\n2,2\n3,4\n4,8\n");

    private static bool HasGpu => GpuBackend.Devices.Any(device => device.Problem is null);

    [Theory]
    [InlineData("gpu-emulated")]
    [InlineData("gpu")]
    public void The_real_data_cases_are_reproduced(string backend)
    {
        Assert.SkipUnless(backend != "gpu" || HasGpu, "this machine has no GPU");
        string[][] cases = [.. File.ReadLines(Prerequisite.SharedFile("expected/commands.txt"))
            .Where(line => line is not ("" or ['#', ..])).Select(line => line.Split(": tailindex "))];
        Assert.Equal(5, cases.Length);
        foreach (string[] parts in cases)
        {
            var expected = new Csv(File.ReadAllText(Prerequisite.SharedFile($"expected/{parts[0]}.csv")));
            Csv actual = Succeed($"{parts[1]} --backend {backend}").Table;
            Assert.Equal(expected.Cells("status"), actual.Cells("status"));
            foreach (string column in expected.Header.Except(["status"]))
            {
                double tolerance =
                    expected.Header.IndexOf(column) < expected.Header.IndexOf("status") ? 0 : Near.GammaTolerance;
                foreach ((double want, double got) in expected[column].Zip(actual[column]))
                    Near.EqualOrUndefined(want, got, tolerance, $"{column} of {parts[0]}");
            }
        }
    }

    [Fact]
    public void Without_a_gpu_asking_for_one_fails_and_says_what_was_looked_for()
    {
        Assert.SkipWhen(HasGpu, "this machine has a GPU");
        Refuse($"{Job} --backend gpu", "No usable GPU", "CUDA", "OpenCL");
    }

    [Fact]
    public void Every_backend_that_devices_lists_runs()
    {
        string listing = Succeed("devices").Output;
        string[] usable =
            [.. listing.TrimEnd().Split('\n').Select(line => line.Split(' ')[0]).Where(name => name[0] != '(')];
        Assert.Equal(HasGpu ? ["scalar", "gpu-emulated", "gpu"] : ["scalar", "gpu-emulated"], usable.Except(["simd"]));
        Assert.All(usable, name => Near.Equal(1.5 * Math.Log(2), Succeed($"{Job} --backend {name}").Table["hill"][0]));
        Assert.All(GpuBackend.Devices, device => Assert.Contains(device.Name, listing));
    }

    [Theory]
    [InlineData("auto", false)]
    [InlineData("gpu-emulated", true)]
    public void A_small_job_loads_ILGPU_only_when_told_to(string backend, bool loads)
    {
        var fresh = new FreshProgram();
        Assert.Equal(0, fresh.Run(Words($"{Job} --backend {backend} --out ~/out.csv")));
        Assert.Equal(loads, fresh.Assemblies.Any(assembly => assembly.GetName().Name == "ILGPU"));
    }

    [Fact]
    public void A_cuda_card_gives_the_processors_file()
    {
        Prerequisite.Require(CCompiler.IsPresent, "clang (clang-15) is missing");
        Assert.SkipWhen(HasGpu || StandInDriver.Obstacle is not null, StandInDriver.Obstacle ?? "there is a real GPU");
        StandInDriver.Install();
        StandInDriver.Reset();
        Create("plane.csv", "a,b,y\n1,1,1\n2,1,2\n3,2,4\n4,2,8\n");
        const string Map = "estimate ~/plane.csv --y y --x a,b --h 2.5 --k 2 --grid 9,9";

        var fresh = new FreshProgram();
        string[] onCard = Words($"{Map} --backend gpu --out ~/card.csv");
        Assert.Equal(0, fresh.Run(onCard));
        Assert.NotEmpty(StandInDriver.TakeLaunches());
        StandInDriver.Reset(devices: 0);
        Assert.Equal(Succeed(Map).Output, File.ReadAllText(onCard[^1]));
    }

    /// <summary>Loads the command and its libraries anew, as a process of its own would.</summary>
    private sealed class FreshProgram : AssemblyLoadContext
    {
        public int Run(string[] words) =>
            (int)LoadFromAssemblyName(typeof(Program).Assembly.GetName()).EntryPoint!.Invoke(null, [words])!;

        protected override Assembly? Load(AssemblyName name) =>
            Path.Combine(AppContext.BaseDirectory, $"{name.Name}.dll") is var path && File.Exists(path)
                ? LoadFromAssemblyPath(path)
                : null;
    }
}
