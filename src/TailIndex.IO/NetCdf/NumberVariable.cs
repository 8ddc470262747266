using System.Globalization;
using System.Runtime.CompilerServices;

namespace TailIndex.IO;

/// <summary>
/// A variable's numbers as the CF conventions mean them: without its fill values, unpacked, perhaps dates.
/// </summary>
/// <param name="variable">Of a numeric type.</param>
/// <param name="asDates">Whether a count of time since a date is to be read as dates.</param>
internal sealed class NumberVariable(NetCdfVariable variable, bool asDates)
    : NetCdfColumn(variable.Name, variable.Dimensions)
{
    public override long[]? Chunk => variable.Chunk;

    /// <summary>The default fill value of a byte, once cells have been skipped for it. They may be saturated.</summary>
    public double? DoubtfulFill { get; private set; }

    private Rules Meaning => field ??= new Rules(variable, asDates);

    public override Decoder Load(long[] start, int[] count)
    {
        (Rules rules, byte[] bytes) = (Meaning, variable.Read(start, count));
        int size = ClassicHeader.SizeOf(rules.Type);
        if (rules.AssumesFill && bytes.Contains((byte)(int)variable.FillValue)) DoubtfulFill = variable.FillValue;
        return (first, cells) =>
            rules.Decode(NetCdfVariable.Numbers(bytes.AsSpan(first * size, cells * size), rules.Type));
    }

    private sealed class Rules
    {
        private static readonly string[] Packing = ["scale_factor", "add_offset"];

        private readonly NetCdfType _stored;
        private readonly double[] _gaps;
        private readonly double _least, _most, _scale, _offset;
        private readonly bool _isSingle;
        private readonly TimeUnits? _time;
        private readonly string _unit;

        public Rules(NetCdfVariable variable, bool asDates)
        {
            (_stored, Type) = (variable.Type!.Value, MeantType(variable));

            // A byte has so few values that its default fill value is data, unless the file was filled with it.
            bool fills = ClassicHeader.SizeOf(Type) > 1 || variable.Attribute("_FillValue") is not null;
            AssumesFill = !fills && variable.IsPrefilled && Type == _stored;
            fills |= AssumesFill;
            _gaps = [.. Numbers(variable, "missing_value").Concat(fills ? [variable.FillValue] : []).Select(AsStored)];

            // Beside doubles, a code that was written as a float may be meant as the decimal that it prints as.
            if (Type == NetCdfType.Double && variable.Attribute("missing_value") is { Type: NetCdfType.Float } singles)
                _gaps = [.. _gaps, .. singles.Numbers.Select(code => Singles.Widen((float)code))];

            _scale = Numbers(variable, "scale_factor").FirstOrDefault(1);
            _offset = Numbers(variable, "add_offset").FirstOrDefault(0);
            NetCdfAttribute[] packing = [.. Packing.Select(variable.Attribute).OfType<NetCdfAttribute>()];
            _isSingle = packing.All(attribute => attribute.Type == NetCdfType.Float)
                && (Type == NetCdfType.Float || (packing is not [] && ClassicHeader.SizeOf(Type) <= 2));
            (_least, _most) = ValidRange(variable, isPacked: packing is not []);

            _unit = variable.Text("units") ?? "";
            _time = asDates ? TimeUnits.Parse(variable.Name, _unit, variable.Text("calendar")) : null;
        }

        public NetCdfType Type { get; }

        /// <summary>Whether it is a byte whose default fill value is taken for missing.</summary>
        public bool AssumesFill { get; }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public Cells Decode(double[] values)
        {
            bool isPlainFloat = _isSingle && (_scale, _offset) == (1, 0);
            foreach (ref double value in values.AsSpan())
            {
                bool gap = value < _least || value > _most || double.IsNaN(value);
                foreach (double code in _gaps) gap |= value == code;
                value = gap ? Cells.Null
                    : _time is not null && isPlainFloat ? _time.Seconds((float)value)
                    : _time is not null ? _time.Seconds(value * _scale + _offset)
                    : _isSingle ? Singles.Widen((float)value * (float)_scale + (float)_offset)
                    : value * _scale + _offset;
            }
            return _time is null
                ? new(values) { Unit = _unit }
                : new(values) { AreDates = true, Calendar = _time.Calendar };
        }

        /// <summary>The classic formats have no unsigned types, so an attribute says when one is meant.</summary>
        private static NetCdfType MeantType(NetCdfVariable variable) =>
            (variable.Text("_Unsigned")?.ToUpperInvariant(), variable.Type!.Value) switch
            {
                ("TRUE", NetCdfType.Byte) => NetCdfType.UByte,
                ("TRUE", NetCdfType.Short) => NetCdfType.UShort,
                ("TRUE", NetCdfType.Int) => NetCdfType.UInt,
                (_, var stored) => stored,
            };

        /// <summary>An attribute's number as it compares with the values.</summary>
        private double AsStored(double code) => _stored == NetCdfType.Float ? (float)code
            : Type != _stored && code < 0 ? code + Math.Pow(256, ClassicHeader.SizeOf(Type))
            : code;

        /// <summary>NaN for no bound. Some archives give the range of packed integers in unpacked units.</summary>
        private (double Least, double Most) ValidRange(NetCdfVariable variable, bool isPacked)
        {
            static bool IsFloat(NetCdfType? type) => type is NetCdfType.Float or NetCdfType.Double;
            double[] Bounds(string name) => isPacked && !IsFloat(_stored) && IsFloat(variable.Attribute(name)?.Type)
                ? [] : Array.ConvertAll(Numbers(variable, name), AsStored);
            return Bounds("valid_range") is [var least, var most] ? (least, most)
                : (Bounds("valid_min").FirstOrDefault(double.NaN), Bounds("valid_max").FirstOrDefault(double.NaN));
        }

        /// <summary>Some writers put a number in quotes.</summary>
        private static double[] Numbers(NetCdfVariable variable, string name)
        {
            if (variable.Text(name) is not { } text) return variable.Attribute(name)?.Numbers ?? [];
            if (double.TryParse(text.TrimEnd('f'), CultureInfo.InvariantCulture, out double number)) return [number];
            return !Packing.Contains(name) ? []
                : throw new NotSupportedException($"the {name} of {Wording.Quote(variable.Name)} is not a number");
        }
    }
}
