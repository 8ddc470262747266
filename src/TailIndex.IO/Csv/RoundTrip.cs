using System.Globalization;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace TailIndex.IO;

/// <summary>
/// The shortest text that parses back to a double: the same as <c>ToString("R")</c>, which would take most of the time
/// of a large job.
/// </summary>
internal static class RoundTrip
{
    /// <summary>The most values in one call.</summary>
    public const int MostValues = 128;

    /// <summary>The runtime writes no exponent from 0.0001 to below 10¹⁵, and always one from 10¹⁷.</summary>
    private const int FirstPlainPoint = -3, LastPlainPoint = 15;

    /// <summary>Spells each value; NaN as an empty cell.</summary>
    /// <remarks>
    /// A number takes one long chain of steps. Cut into two loops, the chains are short enough for the processor to
    /// work on several at once.
    /// </remarks>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Write(ReadOnlySpan<double> values, Span<CellText> cells)
    {
        Span<(ulong Digits, int Point)> decimals = stackalloc (ulong, int)[MostValues];
        for (int i = 0; i < values.Length; i++) decimals[i] = ShortestDecimal.Find(values[i]);
        for (int i = 0; i < values.Length; i++)
        {
            (ulong digits, int point) = decimals[i];
            ref CellText cell = ref cells[i];
            cell.Length = digits == 0 || point is > LastPlainPoint and <= ShortestDecimal.Digits
                ? WriteUnusual(values[i], cell) : Write(values[i], digits, point, cell);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Write(double value, ulong number, int point, Span<byte> destination)
    {
        int sign = (int)(BitConverter.DoubleToUInt64Bits(value) >> 63);
        destination[0] = (byte)'-';
        Span<byte> text = destination.Slice(sign, CellText.Room - 1);
        var digits = new DigitText(number);
        return sign + point switch
        {
            > 0 and <= LastPlainPoint => digits.WriteWithPoint(point, text),
            <= 0 and >= FirstPlainPoint => digits.WriteAfterZeros(-point, text),
            _ => AddExponent(point - 1, text, digits.WriteWithPoint(1, text)),
        };
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static int WriteUnusual(double value, Span<byte> destination)
    {
        if (double.IsNaN(value)) return 0;
        value.TryFormat(destination, out int length, default, CultureInfo.InvariantCulture);
        return length;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int AddExponent(int exponent, Span<byte> text, int length)
    {
        int size = Math.Abs(exponent);
        text[length++] = (byte)'E';
        text[length++] = (byte)(exponent < 0 ? '-' : '+');
        if (size >= 100) text[length++] = (byte)('0' + size / 100);
        text[length++] = (byte)('0' + size / 10 % 10);
        text[length++] = (byte)('0' + size % 10);
        return length;
    }

    /// <summary>Seventeen digits as characters: sixteen in a vector, and the last.</summary>
    private readonly struct DigitText
    {
        private readonly Vector128<byte> _leading;
        private readonly byte _last;

        // Without the zeros at the end.
        private readonly int _count;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public DigitText(ulong number)
        {
            ulong leading = number / 10, last = number - 10 * leading, upper = number / 1_000_000_000;
            Vector128<uint> fours = Vector128.Create(InFours(upper), InFours(leading - upper * 100_000_000)).AsUInt32();

            // For numbers this small, 5243 / 2¹⁹ divides by 100, and 103 / 2¹⁰ by 10.
            Vector128<uint> hundreds = fours * 5243 >> 19;
            Vector128<ushort> pairs = (hundreds | (fours - hundreds * 100) << 16).AsUInt16();
            Vector128<ushort> tens = pairs * 103 >> 10;
            Vector128<byte> singles = (tens | (pairs - tens * 10) << 8).AsByte();

            uint zeros = Vector128.Equals(singles, Vector128<byte>.Zero).ExtractMostSignificantBits();
            _count = 32 - BitOperations.LeadingZeroCount(zeros ^ 0xFFFF | (last == 0 ? 0u : 1u) << 16);
            (_leading, _last) = (singles | Vector128.Create((byte)'0'), (byte)('0' + last));
        }

        /// <summary>12.5, or 1200.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public int WriteWithPoint(int point, Span<byte> text)
        {
            Vector128<byte> places = Vector128<byte>.Indices;
            Vector128<byte> moved = Vector128.Shuffle(
                _leading, Vector128.Create((byte)0, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14));
            Vector128<byte> before = Vector128.LessThan(places, Vector128.Create((byte)point));
            _leading.CopyTo(text[1..]);
            Vector128.ConditionalSelect(before, _leading, moved).CopyTo(text);
            (text[point], text[ShortestDecimal.Digits]) = ((byte)'.', _last);
            return _count > point ? _count + 1 : point;
        }

        /// <summary>0.125, or 0.00125.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public int WriteAfterZeros(int zeros, Span<byte> text)
        {
            "0.000000"u8.CopyTo(text);
            Span<byte> digits = text.Slice(2 + zeros, ShortestDecimal.Digits);
            _leading.CopyTo(digits);
            digits[^1] = _last;
            return 2 + zeros + _count;
        }

        /// <summary>The first four of eight digits in the low half, and the others in the high half.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private static ulong InFours(ulong eight)
        {
            ulong first = (uint)eight / 10_000;
            return first | (eight - first * 10_000) << 32;
        }
    }
}
