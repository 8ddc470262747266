using ILGPU;
using ILGPU.Backends.EntryPoints;
using ILGPU.Backends.OpenCL;
using ILGPU.Backends.PTX;
using ILGPU.Runtime;
using ILGPU.Runtime.Cuda;
using ILGPU.Runtime.OpenCL;
using TailIndex.Kernels.Gpu;

namespace TailIndex.Gpu.Tests;

/// <summary>What ILGPU would hand to a driver, made with the product's settings and without a device.</summary>
internal static class GeneratedCode
{
    private static readonly Context Context = DeviceRuntime.NewContext(builder => { });

    public static string Ptx(DeviceKernel kernel, CudaArchitecture architecture, CudaInstructionSet instructions)
    {
        using var backend = new PTXBackend(Context, architecture, instructions, null!);
        return ((PTXCompiledKernel)backend.Compile(EntryOf(kernel), KernelSpecialization.Empty)).PTXAssembly;
    }

    public static string OpenCL(DeviceKernel kernel)
    {
        // No more than a usable device must have.
        var capabilities = new CLCapabilityContext(
            float16: false, float64: true, genericAddressSpace: true, int64_Atomics: false, subGroups: false);
        using var backend = new CLBackend(Context, capabilities, CLDeviceVendor.Other, CLCVersion.CL20);
        return ((CLCompiledKernel)backend.Compile(EntryOf(kernel), KernelSpecialization.Empty)).Source;
    }

    private static EntryPointDescription EntryOf(DeviceKernel kernel) =>
        EntryPointDescription.FromImplicitlyGroupedKernel(kernel.Method);
}
