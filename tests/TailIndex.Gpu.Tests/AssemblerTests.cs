using System.Diagnostics;
using System.Globalization;
using System.Text.RegularExpressions;
using ILGPU.Runtime.Cuda;
using TailIndex.Kernels;
using TailIndex.Kernels.Gpu;

namespace TailIndex.Gpu.Tests;

/// <summary>
/// Gives the generated PTX to NVIDIA's own assembler, which needs no card. These tests run only when asked for, since
/// ptxas comes with the CUDA toolkit, which CI does not install. docs/gpu.md has the command.
/// </summary>
public partial class AssemblerTests(ITestOutputHelper output)
{
    /// <summary>Norm, axes, and whether they are periodic. Four axes stand for any larger number.</summary>
    public static MatrixTheoryData<int, int, bool> Shapes => new([0, 1, 2], [1, 2, 3, 4], [false, true]);

    [Theory(Explicit = true), MemberData(nameof(Shapes))]
    public void Every_shape_assembles_into_registers(int norm, int axes, bool isPeriodic)
    {
        var shape = new Geometry((Norm)norm, [.. Enumerable.Repeat(isPeriodic ? 1 : double.PositiveInfinity, axes)]);
        Assert.Equal(isPeriodic, shape.IsPeriodic);
        foreach (DeviceKernel kernel in Targets.KernelsOf(shape)) Assemble(kernel, "sm_86");
    }

    [Theory(Explicit = true)]
    [InlineData("sm_75")]
    [InlineData("sm_90")]
    [InlineData("sm_120")]
    public void Every_kernel_assembles_for_other_generations(string card)
    {
        foreach (DeviceKernel kernel in GeneratedCodeTests.All) Assemble(kernel, card);
    }

    private void Assemble(DeviceKernel kernel, string card)
    {
        DirectoryInfo folder = Directory.CreateTempSubdirectory("tailindex-ptx-");
        try
        {
            string ptx = GeneratedCode.Ptx(kernel, CudaArchitecture.SM_75, CudaInstructionSet.ISA_70);
            File.WriteAllText(Path.Combine(folder.FullName, "kernel.ptx"), ptx);
            using Process process = Process.Start(
                new ProcessStartInfo("ptxas", ["--verbose", "--warning-as-error", "--gpu-name", card, "kernel.ptx"])
                {
                    WorkingDirectory = folder.FullName,
                    RedirectStandardError = true,
                })!;
            string report = process.StandardError.ReadToEnd();
            process.WaitForExit();

            Assert.True(process.ExitCode == 0, report);
            const string InRegisters = " 0 bytes stack frame, 0 bytes spill stores";
            Assert.True(report.Contains(InRegisters, StringComparison.Ordinal), report);
            int registers = int.Parse(Registers().Match(report).Groups[1].Value, CultureInfo.InvariantCulture);
            output.WriteLine($"{card} {kernel.Method.Name}: {registers} registers");
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    [GeneratedRegex(@"Used (\d+) registers")]
    private static partial Regex Registers();
}
