using System.Runtime.CompilerServices;
using System.Text;

namespace TailIndex.Cli;

internal sealed class DevicesCommand() : Subcommand("devices", "List what each --backend would run on.")
{
    public override string Examples =>
        "The gpu backend has been checked by emulation only, never on a physical GPU. A device is tested on opening.";

    public override void Run(ParseResult flags, Terminal terminal)
    {
        int threads = Environment.ProcessorCount;
        if (Backend.Auto != Backend.Scalar) Write("simd", $"the processor, as {Backend.Simd} (threads: {threads})");
        Write("scalar", $"the processor, without vectors (threads: {threads})");
        if (!RuntimeFeature.IsDynamicCodeSupported)
        {
            Write("(no gpu)", BackendFlags.NeedsTool);
            return;
        }
        Write("gpu-emulated", "the GPU's kernels on the processor: slow, for checking them");

        bool found = false;
        foreach (GpuDevice device in GpuBackend.Devices)
        {
            try
            {
                // Opening a device is the only proof that it is usable.
                device.Open();
                Write(found ? "(spare)" : "gpu", $"{device}, {device.Memory >> 20} MiB");
                found = true;
            }
            catch (PlatformNotSupportedException refusal)
            {
                Write("(refused)", refusal.Message);
            }
        }
        if (!found) Write("(no gpu)", "no CUDA or OpenCL driver offers a usable GPU");

        void Write(string backend, string what) =>
            terminal.Output.Write(Encoding.UTF8.GetBytes($"{backend,-14}{what}\n"));
    }
}
