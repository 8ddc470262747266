using System.Text;

namespace TailIndex.Cli;

internal sealed class DevicesCommand() : Subcommand("devices", "List what each --backend would run on.")
{
    public override void Run(ParseResult flags, Terminal terminal)
    {
        int processors = Environment.ProcessorCount;
        List<(string Backend, string What)> rows = [];
        if (Backend.Auto != Backend.Scalar)
            rows.Add(("simd", $"the processor, as {Backend.Simd} (threads: {processors})"));
        rows.Add(("scalar", $"the processor, without vectors (threads: {processors})"));

        // Opening a device is the only proof that it is usable.
        List<(string, string)> refused = [];
        foreach (GpuDevice device in GpuBackend.Devices)
        {
            try
            {
                device.Open();
                bool first = rows[^1].Backend == "scalar";
                rows.Add((first ? "gpu" : "(spare)", $"{device}, {device.Memory >> 20} MiB"));
            }
            catch (PlatformNotSupportedException refusal)
            {
                refused.Add(("(refused)", refusal.Message));
            }
        }
        if (rows[^1].Backend == "scalar") rows.Add(("(no gpu)", "no CUDA or OpenCL driver offers a usable GPU"));
        rows.Add(("gpu-emulated", "the GPU's kernels on the processor: slow, for checking them"));

        string text = string.Concat(rows.Concat(refused).Select(row => $"{row.Item1,-14}{row.Item2}\n"));
        terminal.Output.Write(Encoding.UTF8.GetBytes(text));
    }
}
