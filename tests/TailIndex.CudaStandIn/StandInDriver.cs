using System.Collections.Concurrent;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics.X86;
using System.Text.RegularExpressions;

namespace TailIndex.CudaStandIn;

/// <summary>
/// Puts libcuda.c in the place of NVIDIA's driver for this process, so that ILGPU's own CUDA code runs without a card.
/// </summary>
public static unsafe partial class StandInDriver
{
    private static readonly ConcurrentDictionary<string, nint> Kernels = [];
    private static readonly ConcurrentQueue<Launch> Launches = [];
    private static nint _library;

    /// <summary>Why it cannot be installed, or null.</summary>
    public static string? Obstacle { get; } =
        !OperatingSystem.IsLinux() ? "the stand-in CUDA driver needs Linux"
        : NativeLibrary.TryLoad("libcuda.so", out _) ? "a real CUDA driver is in the stand-in's place"
        : !CCompiler.IsPresent ? "clang (clang-15) is missing"
        : null;

    /// <summary>What the driver offers. It can be changed while a job runs.</summary>
    public static ref Card Card => ref *(Card*)NativeLibrary.GetExport(_library, "card");

    /// <summary>Loads the driver, with no device. ILGPU looks for one only once, so this must come first.</summary>
    public static void Install()
    {
        if (_library != 0) return;
        _library = CCompiler.Load(CCompiler.Source("libcuda.c"), "-O1 -Wall -Werror -Wl,-soname,libcuda.so");
        *(void**)NativeLibrary.GetExport(_library, "assemble") = (delegate* unmanaged<nint, nint>)&Assemble;
        *(void**)NativeLibrary.GetExport(_library, "report") = (delegate* unmanaged<nint, long, long*, void>)&Report;
        Reset(devices: 0);
    }

    /// <summary>Makes the card an idle and healthy one of 8 GiB, and forgets its launches.</summary>
    public static void Reset(int devices = 1)
    {
        Card = new Card { Memory = 8L << 30, LaunchesUntilFailure = -1, Devices = devices };
        *(int*)NativeLibrary.GetExport(_library, "failure") = 0;
        Launches.Clear();
    }

    /// <summary>Those that have run since the last call.</summary>
    public static List<Launch> TakeLaunches()
    {
        List<Launch> taken = [];
        while (Launches.TryDequeue(out Launch? launch)) taken.Add(launch);
        return taken;
    }

    [UnmanagedCallersOnly]
    private static nint Assemble(nint text)
    {
        // Like NVIDIA's assembler, the C compiler may fuse products into sums.
        string flags = "-O1 -fno-strict-aliasing -fwrapv -ffp-contract=fast";
        if (Fma.IsSupported && Lzcnt.IsSupported) flags += " -mfma -mlzcnt -mpopcnt";
        try
        {
            return Kernels.GetOrAdd(
                SerialNumber().Replace(Marshal.PtrToStringUTF8(text)!, ""),
                ptx => NativeLibrary.GetExport(CCompiler.Load(PtxTranslator.ToC(ptx), flags), "kernel"));
        }
        catch (Exception cause) when (cause is NotSupportedException or InvalidOperationException)
        {
            Console.Error.WriteLine(cause.Message);
            return 0;
        }
    }

    [UnmanagedCallersOnly]
    private static void Report(nint name, long threads, long* counts) =>
        Launches.Enqueue(new(Marshal.PtrToStringUTF8(name)!, threads, counts[0], counts[1], counts[2]));

    /// <summary>ILGPU numbers parameters anew each time. Without that, a kernel met again is built once.</summary>
    [GeneratedRegex(@"(?<=\b_[a-zA-Z]+)_\d+\b")]
    private static partial Regex SerialNumber();
}

/// <summary>The state of the stand-in's card, laid out as in libcuda.c.</summary>
[StructLayout(LayoutKind.Sequential)]
public record struct Card
{
    public long Memory { get; set; }

    /// <summary>The bytes that other programs hold.</summary>
    public long TakenByOthers { get; set; }

    /// <summary>So many more launches succeed; negative for all.</summary>
    public long LaunchesUntilFailure { get; set; }

    public int Devices { get; set; }

    /// <summary>1 if it shares the processor's memory.</summary>
    public int Integrated { get; set; }
}
