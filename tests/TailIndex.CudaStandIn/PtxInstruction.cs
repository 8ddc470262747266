using System.Globalization;

namespace TailIndex.CudaStandIn;

/// <summary>The meaning, in C, of the PTX instructions that the kernels use. Any other is refused.</summary>
internal static class PtxInstruction
{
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
        ["xor"] = "^",
        ["eq"] = "==",
        ["ne"] = "!=",
        ["lt"] = "<",
        ["le"] = "<=",
        ["gt"] = ">",
        ["ge"] = ">=",
    };

    public static string ToC(string line)
    {
        string[] words = line.Split([' ', '\t', ',', ';', '{', '}'], StringSplitOptions.RemoveEmptyEntries);
        if (line[0] == '@') return $"if ({Operand(words[0][1..])}) {{ {ToC(line[words[0].Length..].Trim())} }}";

        string[] name = [.. words[0].Split('.').Where(part => part is not ("param" or "global"))];
        string[] operands = [.. words.Skip(1).Select(Operand)];
        string type = name[^1];
        return name switch
        {
            ["ret"] => "return;",
            ["bra", ..] => $"goto {operands[0]};",
            ["st", ..] => string.Concat(operands[1..].Select((value, i) => $"{At(operands[0], i)} = {value};")),
            ["ld", ..] => $"{{ u64 from = (u64)({operands[^1]}); "
                + string.Concat(operands[..^1].Select((target, i) => $"{target} = {At("from", i)};")) + " }",
            ["red", var operation, _] => $"{Atomic(operation, type, operands[0], operands[1])};",
            _ => $"{operands[0]} = {Value(name, operands) ?? throw new NotSupportedException($"Unknown: {line}")};",
        };

        string At(string address, int index) => $"(({type} *)({address}))[{index}]";
    }

    private static string? Value(string[] name, string[] raw)
    {
        string type = name[^1], suffix = type == "f32" ? "f" : "";
        string[] x = [.. raw.Select(operand => $"({type}){operand}")];
        return name switch
        {
            ["mov", _] or ["cvta", ..] => x[1],
            ["cvt", ['s' or 'u', ..], ['s' or 'u', ..]] or ["cvt", "rn", ['f', ..], _] or ["cvt", "f64", "f32"] =>
                $"({name[^2]}){x[1]}",
            ["selp", _] => $"{raw[3]} ? {raw[1]} : {raw[2]}",
            ["neg", _] => $"-{x[1]}",
            ["not", _] => $"{(type == "pred" ? '!' : '~')}{x[1]}",
            ["popc", "b32"] => $"__builtin_popcount({x[1]})",
            ["clz", "b32"] => $"{x[1]} ? __builtin_clz({x[1]}) : 32",
            ["abs", ['f', ..]] => $"fabs{suffix}({x[1]})",
            ["min" or "max", ['f', ..]] => $"f{name[0]}{suffix}({x[1]}, {x[2]})",
            ["min" or "max", _] => $"{x[1]} {(name[0] == "min" ? '<' : '>')} {x[2]} ? {x[1]} : {x[2]}",
            ["fma", "rn", _] => $"fma{suffix}({x[1]}, {x[2]}, {x[3]})",
            ["mad", "lo", _] => $"{x[1]} * {x[2]} + {x[3]}",
            ["mul", "wide", _] => $"({type[0]}64){x[1]} * {x[2]}",
            ["atom", var operation, _] => Atomic(operation, type, raw[1], raw[2]),
            ["setp", [_, _, 'u'] unordered, _] =>
                $"isunordered({x[1]}, {x[2]}) || {x[1]} {Operators[unordered[..2]]} {x[2]}",
            ["setp", var test, _] => $"{x[1]} {Operators[test]} {x[2]}",
            [_, _] or ["mul", "lo", _] when Operators.TryGetValue(name[0], out string? sign) => $"{x[1]} {sign} {x[2]}",
            _ => null,
        };
    }

    private static string Atomic(string operation, string type, string address, string value) =>
        $"__atomic_fetch_{operation}(({type} *)({address}), {value}, __ATOMIC_RELAXED)";

    private static string Operand(string word) => word switch
    {
        ['0', 'd', .. var bits] => $"F64(0x{bits}ull)",
        ['0', 'f', .. var bits] => $"F32(0x{bits}u)",
        _ when ulong.TryParse(word, CultureInfo.InvariantCulture, out _) => $"{word}ull",
        _ => word.Trim('[', ']').Replace("%", "r_", StringComparison.Ordinal).Replace('.', '_'),
    };
}
