using System.Text.RegularExpressions;
using ILGPU;
using ILGPU.Runtime.Cuda;
using TailIndex.Kernels.Gpu;

namespace TailIndex.Gpu.Tests;

public partial class GeneratedCodeTests
{
    public static TheoryData<string> Kernels => [.. DeviceRuntime.Kernels.Select(kernel => kernel.Method.Name)];

    [Fact]
    public void The_list_of_kernels_is_complete() => Assert.Equal(
        typeof(GpuBackend).Assembly.GetTypes().SelectMany(type => type.GetMethods())
            .Where(method => method.IsStatic && method.GetParameters() is [var first, ..]
                && first.ParameterType == typeof(Index1D))
            .Select(method => method.Name).Order(),
        DeviceRuntime.Kernels.Select(kernel => kernel.Method.Name).Order());

    [Theory, MemberData(nameof(Kernels))]
    public void Compiles_to_ptx_that_keeps_to_registers_and_gives_no_ball_test_to_fuse(string name)
    {
        foreach (string ptx in new[]
        {
            GeneratedCode.Ptx(Named(name), CudaArchitecture.SM_50, CudaInstructionSet.ISA_60),
            GeneratedCode.Ptx(Named(name), CudaArchitecture.SM_80, CudaInstructionSet.ISA_70),
        })
        {
            Assert.Contains($".entry Kernel_{name}", ptx, StringComparison.Ordinal);
            Assert.DoesNotMatch(@"\.local|\bcall\b|\bbar\.|\.f32\s+%", ptx);

            // The assembler may fuse any product that feeds a sum. Only the weighted sums may have one.
            HashSet<string> products = [.. Product().Matches(ptx).Select(match => match.Groups[1].Value)];
            int fusable = Sum().Matches(ptx)
                .Count(sum => sum.Groups[1].Captures.Any(term => products.Contains(term.Value)));
            int fused = Regex.Count(ptx, @"\b(fma|mad)\.[.\w]*f64");
            Assert.Equal(name == nameof(ScanKernels.Sum) ? ScanKernels.SeriesAtOnce : 0, fusable + fused);
        }
    }

    [Theory, MemberData(nameof(Kernels))]
    public void Its_opencl_c_compiles_unchanged_under_clang(string name)
    {
        Clang.Require();
        string source = GeneratedCode.OpenCL(Named(name));
        foreach (string target in new[] { "spir64", "amdgcn-amd-amdhsa" })
        {
            string compiled = Clang.Run(
                source, $"-x cl -cl-std=CL2.0 -target {target} -nogpulib -S -emit-llvm -O0 -o -".Split(' '));
            Assert.Contains($"_kernel void @Kernel_{name}(", compiled, StringComparison.Ordinal);
        }
    }

    private static DeviceKernel Named(string name) =>
        DeviceRuntime.Kernels.Single(kernel => kernel.Method.Name == name);

    [GeneratedRegex(@"\bmul\.f64\s+(%\w+)")]
    private static partial Regex Product();

    [GeneratedRegex(@"\b(?:add|sub)\.f64\s+%\w+(?:,\s*(%?\w+)){2}")]
    private static partial Regex Sum();
}
