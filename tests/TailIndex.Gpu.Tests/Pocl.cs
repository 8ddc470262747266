using System.Reflection;
using ILGPU;
using ILGPU.Backends;
using ILGPU.Backends.EntryPoints;
using ILGPU.Backends.OpenCL;
using ILGPU.Runtime;
using ILGPU.Runtime.OpenCL;
using TailIndex.Kernels.Gpu;

namespace TailIndex.Gpu.Tests;

/// <summary>
/// The whole OpenCL path, with ILGPU's own launcher, queues and copies, on PoCL's CPU device. PoCL 3 lacks the generic
/// address space that ILGPU insists on. But every pointer in these kernels is to a buffer, so it is enough to tell
/// ILGPU that the device has it, and to write <c>__global</c> for <c>__generic</c> in the generated types and atomics.
/// </summary>
internal sealed class Pocl(Accelerator accelerator) : DeviceRuntime(accelerator, Targets.Roomy)
{
    private static readonly Lazy<Pocl?> Shared = new(Connect);

    public static Pocl Open()
    {
        Prerequisite.Require(
            Shared.Value is not null, "PoCL (pocl-opencl-icd) or libOpenCL.so (ocl-icd-opencl-dev) is missing");
        return Shared.Value!;
    }

    protected override CompiledKernel Compile(DeviceKernel kernel)
    {
        var generated = (CLCompiledKernel)base.Compile(kernel);
        object? entry = typeof(CompiledKernel)
            .GetProperty("EntryPoint", BindingFlags.Instance | BindingFlags.NonPublic)!
            .GetValue(generated);
        string source = generated.Source
            .Replace("typedef __generic ", "typedef __global ", StringComparison.Ordinal)
            .Replace("atomic_int", "__global atomic_int", StringComparison.Ordinal);
        return new CLCompiledKernel(
            generated.Context, (SeparateViewEntryPoint)entry!, generated.Info, source, generated.CVersion);
    }

    private static Pocl? Connect()
    {
        Context context = NewContext(builder => builder.OpenCL(device =>
            device is { PlatformName: "Portable Computing Language", DeviceType: CLDeviceType.CL_DEVICE_TYPE_CPU }));
        if (context.Devices is not [CLDevice pocl, ..]) return null;
        typeof(CLCapabilityContext).GetProperty(nameof(CLCapabilityContext.GenericAddressSpace))!
            .SetValue(pocl.Capabilities, true);
        return new(pocl.CreateAccelerator(context));
    }
}
