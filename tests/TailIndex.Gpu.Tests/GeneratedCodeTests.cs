using System.Text.RegularExpressions;
using ILGPU;
using ILGPU.Runtime.Cuda;
using TailIndex.CudaStandIn;
using TailIndex.Kernels;
using TailIndex.Kernels.Gpu;

namespace TailIndex.Gpu.Tests;

public partial class GeneratedCodeTests
{
    internal static readonly DeviceKernel[] All =
    [
        PrepareKernels.Start, PrepareKernels.Prepare,
        .. Targets.KernelsOf(new Geometry(Norm.Euclidean, [1, 1, 1, 1])),
    ];

    /// <summary>Those of the shape that has every term.</summary>
    public static TheoryData<string> Kernels => [.. All.Select(kernel => kernel.Method.Name)];

    [Fact]
    public void The_list_of_kernels_is_complete() => Assert.Equal(
        typeof(GpuBackend).Assembly.GetTypes().SelectMany(type => type.GetMethods())
            .Where(method => method.IsStatic && method.GetParameters() is [var first, ..]
                && first.ParameterType == typeof(Index1D))
            .Select(method => method.Name).Order(),
        All.Select(kernel => kernel.Method.Name).Order());

    [Theory, MemberData(nameof(Kernels))]
    public void Compiles_to_ptx_that_keeps_to_registers_and_gives_no_exact_test_to_fuse(string name)
    {
        // The oldest target. The stand-in's card is a recent one.
        string ptx = GeneratedCode.Ptx(Named(name), CudaArchitecture.SM_50, CudaInstructionSet.ISA_60);
        Assert.Contains($".entry Kernel_{name}", ptx, StringComparison.Ordinal);
        Assert.DoesNotMatch(@"\.local|\bcall\b|\bbar\.", ptx);

        // The assembler may fuse any product that feeds a sum. Only the sums of logarithms may have one.
        HashSet<string> products = [.. Product().Matches(ptx).Select(match => match.Groups[1].Value)];
        int fusable = Sum().Matches(ptx)
            .Count(sum => sum.Groups[1].Captures.Any(term => products.Contains(term.Value)));
        int fused = Regex.Count(ptx, @"\b(fma|mad)\.[.\w]*f64");
        Assert.Equal(name == "Weigh" ? SeriesSums.AtOnce : name == "Fold" ? 1 : 0, fusable + fused);
    }

    [Fact]
    public void A_plain_shape_has_no_term_of_a_period_or_of_another_norm()
    {
        DeviceKernel count = KernelSet.For(SelfTest.Plane).Count;
        string ptx = GeneratedCode.Ptx(count, CudaArchitecture.SM_80, CudaInstructionSet.ISA_70);
        Assert.DoesNotMatch(@"\b(min|max)\.f32", ptx);
        Assert.Equal(2, Regex.Count(ptx, @"\bsub\.f32\s+%\w+,\s*%"));
    }

    [Theory, MemberData(nameof(Kernels))]
    public void Its_opencl_c_compiles_unchanged_under_clang(string name)
    {
        StandIn.RequireClang();
        string source = GeneratedCode.OpenCL(Named(name));
        foreach (string target in new[] { "spir64", "amdgcn-amd-amdhsa" })
        {
            string compiled = CCompiler.Run(
                source, $"-x cl -cl-std=CL2.0 -target {target} -nogpulib -S -emit-llvm -O0 -o -".Split(' '));
            Assert.Contains($"_kernel void @Kernel_{name}(", compiled, StringComparison.Ordinal);
        }
    }

    private static DeviceKernel Named(string name) => All.Single(kernel => kernel.Method.Name == name);

    [GeneratedRegex(@"\bmul\.f64\s+(%\w+)")]
    private static partial Regex Product();

    [GeneratedRegex(@"\b(?:add|sub)\.f64\s+%\w+(?:,\s*(%?\w+)){2}")]
    private static partial Regex Sum();
}
