using System.Runtime.CompilerServices;

namespace TailIndex.IO;

/// <summary>A variable's numbers as the CF conventions mean them: without its fill values, unpacked, perhaps dates.</summary>
/// <param name="variable">Of a numeric type.</param>
/// <param name="asDates">Whether a count of time since a date is to be read as dates.</param>
internal sealed class NumberVariable(NetCdfVariable variable, bool asDates) : NetCdfColumn(variable.Name, variable.Dimensions)
{
    public override long[]? Chunk => variable.Chunk;

    private Rules Meaning => field ??= new Rules(variable, asDates);

    public override Decoder Load(long[] start, int[] count)
    {
        (Rules rules, byte[] bytes) = (Meaning, variable.Read(start, count));
        int size = ClassicHeader.SizeOf(rules.Type);
        return (first, cells) => rules.Decode(NetCdfVariable.Numbers(bytes.AsSpan(first * size, cells * size), rules.Type));
    }

    private sealed class Rules
    {
        private readonly double[] _gaps;
        private readonly double _least, _most, _scale, _offset;
        private readonly bool _isSingle;
        private readonly TimeUnits? _time;
        private readonly string _unit;

        public Rules(NetCdfVariable variable, bool asDates)
        {
            // The classic formats have no unsigned types, so an attribute says when the bits are meant that way.
            NetCdfType stored = variable.Type!.Value;
            bool unsigned = string.Equals(variable.Text("_Unsigned"), "true", StringComparison.OrdinalIgnoreCase);
            Type = !unsigned ? stored : stored switch
            {
                NetCdfType.Byte => NetCdfType.UByte,
                NetCdfType.Short => NetCdfType.UShort,
                NetCdfType.Int => NetCdfType.UInt,
                _ => stored,
            };
            double AsStored(double code) => stored == NetCdfType.Float ? (float)code
                : Type != stored && code < 0 ? code + Math.Pow(256, ClassicHeader.SizeOf(Type)) : code;

            // Every value of a byte may be meant, so a byte has no fill value unless it says so.
            bool fills = ClassicHeader.SizeOf(Type) > 1 || variable.Attribute("_FillValue") is not null;
            _gaps = [.. Numbers(variable, "missing_value").Concat(fills ? [variable.FillValue] : []).Select(AsStored)];

            NetCdfAttribute? scale = variable.Attribute("scale_factor"), offset = variable.Attribute("add_offset");
            _scale = Numbers(variable, "scale_factor").FirstOrDefault(1);
            _offset = Numbers(variable, "add_offset").FirstOrDefault(0);
            NetCdfType? packing = (scale ?? offset)?.Type;
            _isSingle = packing is null or NetCdfType.Float && (offset?.Type ?? packing) == packing
                && (Type == NetCdfType.Float || (packing is not null && ClassicHeader.SizeOf(Type) <= 2));

            // Some archives give the range of packed integers in unpacked units. It is then of no use.
            double[] Range(string name) => packing is not null && stored is not (NetCdfType.Float or NetCdfType.Double)
                && variable.Attribute(name)?.Type is NetCdfType.Float or NetCdfType.Double ? [] : Numbers(variable, name);
            double[] range = Range("valid_range") is [_, _] both ? both
                : [Range("valid_min").FirstOrDefault(double.NaN), Range("valid_max").FirstOrDefault(double.NaN)];
            (_least, _most) = (AsStored(range[0]), AsStored(range[1]));

            _unit = variable.Text("units") ?? "";
            _time = asDates ? TimeUnits.Parse(variable.Name, _unit, variable.Text("calendar")) : null;
        }

        public NetCdfType Type { get; }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public Cells Decode(double[] values)
        {
            foreach (ref double value in values.AsSpan())
            {
                bool gap = value < _least || value > _most || double.IsNaN(value);
                foreach (double code in _gaps) gap |= value == code;
                value = gap ? Cells.Null
                    : _time is not null ? _time.Seconds(value * _scale + _offset)
                    : _isSingle ? Singles.Widen((float)value * (float)_scale + (float)_offset)
                    : value * _scale + _offset;
            }
            return _time is null ? new(values) { Unit = _unit } : new(values) { AreDates = true, Calendar = _time.Calendar };
        }

        /// <summary>Some writers put a number in quotes.</summary>
        private static double[] Numbers(NetCdfVariable variable, string name) => variable.Text(name) is not { } text
            ? variable.Attribute(name)?.Numbers ?? []
            : double.TryParse(text.TrimEnd('f'), System.Globalization.CultureInfo.InvariantCulture, out double number) ? [number]
            : name == "missing_value" ? []
            : throw new NotSupportedException($"the {name} of {Wording.Quote(variable.Name)} is not a number");
    }
}
