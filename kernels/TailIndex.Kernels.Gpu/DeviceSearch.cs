using System.Reflection;
using ILGPU;
using ILGPU.Backends.PTX;
using ILGPU.Runtime;
using ILGPU.Runtime.Cuda;
using ILGPU.Runtime.OpenCL;

namespace TailIndex.Kernels.Gpu;

/// <summary>Asks the CUDA and OpenCL drivers what they have, and says of each device whether it can serve.</summary>
internal static class DeviceSearch
{
    /// <summary>Call it once: under WSL, ILGPU cannot look for CUDA a second time.</summary>
    public static IReadOnlyList<GpuDevice> Run()
    {
        Context context = DeviceRuntime.NewContext(builder =>
        {
            if (Environment.Is64BitProcess) builder.Cuda(predicate: _ => true);
            builder.OpenCL(_ => true);
        });
        // A context that finds nothing adds ILGPU's emulator, which is not a device of the machine.
        return InOrderOfChoice(context.Devices
            .Where(device => device is CudaDevice or CLDevice)
            .Select(device => new GpuDevice(
                device.Name.Trim(),
                device is CudaDevice ? "CUDA" : "OpenCL",
                device.MemorySize,
                ProblemOf(device),
                IsIntegrated(device),
                () => Open(device.CreateAccelerator(context)))));
    }

    /// <summary>CUDA tells what other programs have left free. OpenCL does not, but limits each buffer.</summary>
    public static Budget BudgetOf(Accelerator accelerator)
    {
        if (accelerator is CudaAccelerator cuda) return new Budget(cuda.GetFreeMemory());
        var device = (CLDevice)accelerator.Device;
        long largest = device.GetDeviceInfo<long>(CLDeviceInfoType.CL_DEVICE_MAX_MEM_ALLOC_SIZE);
        return new Budget(accelerator.MemorySize) { LargestBuffer = largest };
    }

    /// <summary>Usable ones first; cards before integrated graphics, CUDA before OpenCL, and then by memory.</summary>
    public static IReadOnlyList<GpuDevice> InOrderOfChoice(IEnumerable<GpuDevice> devices) =>
    [
        .. devices.OrderBy(device =>
            (device.Problem is not null, device.IsIntegrated, device.Api != "CUDA", -device.Memory)),
    ];

    public static string? ProblemOf(CLDeviceType type, CLCapabilityContext capabilities) =>
        !type.HasFlag(CLDeviceType.CL_DEVICE_TYPE_GPU) || type.HasFlag(CLDeviceType.CL_DEVICE_TYPE_CPU)
        ? "it is not a GPU"
        : !capabilities.Float64 ? "it has no double precision"
        : !capabilities.GenericAddressSpace ? "its driver lacks the generic address space of OpenCL 2.0"
        : null;

    private static DeviceRuntime Open(Accelerator accelerator)
    {
        Disposal.TakeOver(accelerator);
        return new(accelerator, BudgetOf(accelerator));
    }

    private static string? ProblemOf(Device device) => device switch
    {
        CLDevice found => ProblemOf(found.DeviceType, found.Capabilities),
        CudaDevice { Architecture: not null, InstructionSet: { } set }
            when PTXCodeGenerator.SupportedInstructionSets.Contains(set) => null,
        _ => $"ILGPU {Context.Version} does not support its architecture or its driver",
    };

    private static bool IsIntegrated(Device device)
    {
        const CLDeviceInfoType HostUnifiedMemory = (CLDeviceInfoType)0x1035;
        if (device is CudaDevice cuda) return IsIntegrated(cuda.DeviceId);
        return device is CLDevice found
            && found.GetDeviceInfo(HostUnifiedMemory, out int unified) == CLError.CL_SUCCESS
            && unified != 0;
    }

    /// <summary>
    /// ILGPU does not publish this attribute. Going through its method, not to the driver, keeps its way of finding the
    /// library, which differs under WSL.
    /// </summary>
    private static bool IsIntegrated(int cudaDevice)
    {
        const int Integrated = 18;
        const BindingFlags Any = BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic;
        MethodInfo read = typeof(CudaAPI).GetMethod("GetDeviceAttribute", Any)!;
        object attribute = Enum.ToObject(read.GetParameters()[0].ParameterType, Integrated);
        return read.Invoke(CudaAPI.CurrentAPI, [attribute, cudaDevice]) is not 0;
    }
}
