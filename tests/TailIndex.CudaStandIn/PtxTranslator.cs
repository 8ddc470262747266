using System.Globalization;
using System.Text.RegularExpressions;

namespace TailIndex.CudaStandIn;

/// <summary>Rewrites a kernel's PTX as C, a line for each instruction, for kernel.c to run and count.</summary>
internal sealed partial class PtxTranslator
{
    private readonly List<string> _body = [];
    private readonly List<(int All, int Fp64)> _blocks = [];
    private bool _startsBlock = true;

    public static string ToC(string ptx)
    {
        var translator = new PtxTranslator();
        int parameterBytes = translator.DeclareParameters(ptx);
        const StringSplitOptions Tidy = StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries;
        foreach (string line in ptx[(ptx.IndexOf('{') + 1)..ptx.LastIndexOf('}')].Split('\n', Tidy))
            translator.Add(line);
        return $$"""
            #define NAME "{{Entry().Match(ptx).Groups[1]}}"
            #define PARAMETER_BYTES {{parameterBytes}}
            #define BLOCKS {{translator._blocks.Count}}
            static const int all_of[] = { {{string.Join(", ", translator._blocks.Select(block => block.All))}} };
            static const int fp64_of[] = { {{string.Join(", ", translator._blocks.Select(block => block.Fp64))}} };
            {{CCompiler.Source("kernel.c")}}
            {
            {{string.Join('\n', translator._body)}}
            }
            """;
    }

    private static int Number(string text) => int.Parse(text, CultureInfo.InvariantCulture);

    /// <summary>Lays the parameters out as the driver expects them, and returns their size.</summary>
    private int DeclareParameters(string ptx)
    {
        int end = 0;
        foreach (GroupCollection found in Parameter().Matches(ptx).Select(match => match.Groups))
        {
            int size = Number(found["bits"].Value) / 8;
            int alignment = found["align"].Success ? Number(found["align"].Value) : size;
            int start = (end + alignment - 1) & -alignment;
            _body.Add($"char *{found["name"]} = parameters + {start};");
            end = start + size * (found["length"].Success ? Number(found["length"].Value) : 1);
        }
        return end;
    }

    private void Add(string line)
    {
        if (line.EndsWith(':'))
        {
            _body.Add($"{line};");
            _startsBlock = true;
        }
        else if (Registers().Match(line) is { Success: true, Groups: var found })
        {
            IEnumerable<string> names = Enumerable.Range(0, Number(found[3].Value)).Select(i => $"r_{found[2]}{i}");
            _body.Add($"{found[1]} {string.Join(", ", names)};");
        }
        else
        {
            if (_startsBlock)
            {
                _body.Add($"trips[{_blocks.Count}]++;");
                _blocks.Add(default);
            }
            // Whatever names the type counts: conversions and comparisons, and even loads and moves.
            bool onDoubles = line.Contains(".f64", StringComparison.Ordinal);
            _blocks[^1] = (_blocks[^1].All + 1, _blocks[^1].Fp64 + (onDoubles ? 1 : 0));
            _body.Add(PtxInstruction.ToC(line));
            _startsBlock = Jump().IsMatch(line);
        }
    }

    [GeneratedRegex(@"\.entry\s+(\w+)")]
    private static partial Regex Entry();

    [GeneratedRegex(
        @"\s\.param\s+(\.align\s+(?<align>\d+)\s+)?\.[a-z](?<bits>\d+)\s+(?<name>\w+)(\[(?<length>\d+)\])?")]
    private static partial Regex Parameter();

    [GeneratedRegex(@"^\.reg\s+\.(\w+)\s+%(\w+)<(\d+)>")]
    private static partial Regex Registers();

    [GeneratedRegex(@"\b(bra|ret)\b")]
    private static partial Regex Jump();
}
