using System.Runtime.InteropServices;
using System.Runtime.Intrinsics.X86;
using System.Text.RegularExpressions;
using ILGPU;
using ILGPU.Runtime;
using ILGPU.Runtime.Cuda;
using TailIndex.Kernels.Gpu;

namespace TailIndex.Gpu.Tests;

/// <summary>
/// Runs the generated PTX on the processor, under the product's own host code, by rewriting each instruction as a line
/// of C. It checks ILGPU's PTX generator, which no other target reaches. Like NVIDIA's assembler, the C compiler is
/// allowed to fuse products into sums. Threads run from last to first, so that none can lean on an earlier one.
/// </summary>
internal sealed unsafe partial class TranslatedPtx()
    : DeviceRuntime(GpuBackend.Emulated.Runtime.Accelerator, Targets.Roomy)
{
    private const string Preamble = """
        #include <math.h>
        #include <stdint.h>
        typedef uint8_t b8; typedef uint16_t b16; typedef uint32_t b32, u32; typedef uint64_t b64, u64;
        typedef int32_t s32; typedef int64_t s64; typedef double f64; typedef _Bool pred;
        static f64 real(u64 bits) { union { u64 bits; f64 value; } both = { bits }; return both.value; }
        static void thread(char *_count, char *_sample, char *_piece, b32 ctaid_x, b32 ntid_x, b32 tid_x) {
        """;

    private const string Launcher = """
        }
        void launch(int count, char *sample, char *piece) {
            for (int i = (count + 63) / 64 * 64 - 1; i >= 0; i--)
                thread((char *)&count, sample, piece, i / 64, 64, i % 64);
        }
        """;

    private static readonly Dictionary<DeviceKernel, nint> Compiled = [];

    private static readonly Dictionary<string, string> Operators = new()
    {
        ["add"] = "+",
        ["sub"] = "-",
        ["mul"] = "*",
        ["div"] = "/",
        ["rem"] = "%",
        ["shl"] = "<<",
        ["shr"] = ">>",
        ["and"] = "&",
        ["or"] = "|",
        ["eq"] = "==",
        ["ne"] = "!=",
        ["lt"] = "<",
        ["le"] = "<=",
        ["gt"] = ">",
        ["ge"] = ">=",
    };

    public static TranslatedPtx Open()
    {
        Clang.Require();
        return new();
    }

    public override void Launch(
        DeviceKernel kernel, AcceleratorStream stream, int threads, in SampleViews sample, in PieceViews piece)
    {
        nint address;
        lock (Compiled)
        {
            if (!Compiled.TryGetValue(kernel, out address)) Compiled[kernel] = address = Build(kernel);
        }
        var launch = (delegate* unmanaged<int, byte*, byte*, void>)address;
        fixed (byte* first = BytesOf(sample), second = BytesOf(piece)) launch(threads, first, second);
    }

    /// <summary>A struct as the kernel reads it: a view is its address, and then its length.</summary>
    private static byte[] BytesOf(object views) =>
    [
        .. views.GetType().GetFields().OrderBy(field => field.MetadataToken).Select(field => field.GetValue(views))
            .SelectMany(value => value switch
            {
                IContiguousArrayView view =>
                [
                    .. BitConverter.GetBytes(view.Buffer.NativePtr + view.IndexInBytes),
                    .. BitConverter.GetBytes(view.Length),
                ],
                double real => BitConverter.GetBytes(real),
                _ => BitConverter.GetBytes((int)value!),
            }),
    ];

    private static nint Build(DeviceKernel kernel)
    {
        string ptx = GeneratedCode.Ptx(kernel, CudaArchitecture.SM_80, CudaInstructionSet.ISA_70);
        IEnumerable<string> body = ptx[(ptx.IndexOf('{') + 1)..ptx.LastIndexOf('}')]
            .Split('\n', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries).Select(Translate);
        DirectoryInfo folder = Directory.CreateTempSubdirectory("tailindex-ptx-");
        try
        {
            string library = Path.Combine(folder.FullName, "kernel.so");
            string flags = "-x c -O1 -shared -fPIC -fno-strict-aliasing -fwrapv -ffp-contract=fast";
            if (Fma.IsSupported) flags += " -mfma";
            Clang.Run(string.Join('\n', [Preamble, .. body, Launcher]), [.. flags.Split(' '), "-lm", "-o", library]);
            return NativeLibrary.GetExport(NativeLibrary.Load(library), "launch");
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    private static string Translate(string line)
    {
        string[] words = line.Split([' ', '\t', ',', ';'], StringSplitOptions.RemoveEmptyEntries);
        if (line.EndsWith(':')) return $"{line};";
        if (line[0] == '@') return $"if ({Operand(words[0][1..])}) {Translate(line[words[0].Length..].Trim())}";
        if (words is [".reg", var kind, var registers]
            && registers.Split('%', '<', '>') is [_, var prefix, var count, _])
        {
            IEnumerable<int> numbers = Enumerable.Range(0, int.Parse(count, provider: null));
            return $"{kind[1..]} {string.Join(", ", numbers.Select(number => $"{prefix}{number}"))};";
        }

        string[] name = words[0].Split('.'), raw = [.. words.Skip(1).Select(Operand)];
        string type = name[^1];
        string[] x = [.. raw.Select(operand => $"({type}){operand}")];
        return name switch
        {
            ["ret"] => "return;",
            ["bra", ..] => $"goto {raw[0]};",
            ["st", _] => $"*({type} *)({raw[0]}) = {x[1]};",
            _ => $"{raw[0]} = " + name switch
            {
                ["ld", _] or ["ld", "param", _] => $"*({type} *)({raw[1]})",
                ["mov", _] => x[1],
                ["cvt", "s32" or "s64", "s32" or "s64"] => $"({name[1]}){x[1]}",
                ["selp", _] => $"{raw[3]} ? {raw[1]} : {raw[2]}",
                ["abs", "f64"] => $"fabs({x[1]})",
                ["min" or "max", "f64"] => $"f{name[0]}({x[1]}, {x[2]})",
                ["min" or "max", _] => $"{x[1]} {(name[0] == "min" ? '<' : '>')} {x[2]} ? {x[1]} : {x[2]}",
                ["mad", "lo", _] => $"{x[1]} * {x[2]} + {x[3]}",
                ["mul", "wide", "u32"] => $"(u64){x[1]} * {x[2]}",
                ["setp", [_, _, 'u'] unordered, _] =>
                    $"isunordered({x[1]}, {x[2]}) || {x[1]} {Operators[unordered[..2]]} {x[2]}",
                ["setp", var test, _] => $"{x[1]} {Operators[test]} {x[2]}",
                [_, _] or ["mul", "lo", _] when Operators.TryGetValue(name[0], out string? sign) =>
                    $"{x[1]} {sign} {x[2]}",
                _ => throw new NotSupportedException($"No translation for: {line}"),
            } + ";",
        };
    }

    private static string Operand(string word) => word.StartsWith("0d", StringComparison.Ordinal)
        ? $"real(0x{word[2..]}ull)"
        : Parameter().Replace(word, match =>
            match.Groups[1].Value is "sample" or "piece" ? $"_{match.Groups[1]}" : "_count")
            .Trim('[', ']').Replace("%", "", StringComparison.Ordinal).Replace('.', '_');

    [GeneratedRegex(@"(?<=\[)_([a-z]+)_\d+")]
    private static partial Regex Parameter();
}
