using System.Globalization;
using System.Runtime.CompilerServices;

namespace TailIndex.IO;

/// <summary>
/// The shortest text that parses back to a double: the same as <c>ToString("R")</c>, which would take most of the time
/// of a large job. Between 0.0001 and 10¹⁵, where nearly all results lie, 128-bit integers find it exactly.
/// </summary>
internal static class RoundTrip
{
    /// <summary>The bytes that a destination must have.</summary>
    public const int Room = 32;

    private static ReadOnlySpan<ulong> PowersOfFive =>
    [
        1, 5, 25, 125, 625, 3125, 15625, 78125, 390625, 1953125, 9765625, 48828125, 244140625, 1220703125, 6103515625,
        30517578125, 152587890625, 762939453125, 3814697265625, 19073486328125, 95367431640625,
    ];

    /// <summary>Writes UTF-8 and returns its length.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int Write(double value, Span<byte> destination)
    {
        const ulong Hidden = 1UL << 52;
        ulong bits = BitConverter.DoubleToUInt64Bits(value);
        ulong significand = (bits & (Hidden - 1)) | Hidden;
        int length;

        // Below a power of two the doubles are closer together than above it, which the steps below do not allow for.
        if (Math.Abs(value) is not (>= 1e-4 and < 1e15) || significand == Hidden)
        {
            value.TryFormat(destination, out length, default, CultureInfo.InvariantCulture);
            return length;
        }

        // |value| = significand / 2^twos. Scaled by 10^decimals, the numbers that round to it span from 1 to 10 units.
        int twos = 1075 - (int)(bits >> 52 & 0x7FF);
        int decimals = (twos * 78913 >> 18) + 1; // 78913 / 2^18 is log₁₀ 2.
        ulong five = PowersOfFive[decimals];
        int shift = twos - decimals + 1;

        // The ends of that span are odd numbers over a power of two, so neither is whole.
        ulong below = Scale(2 * significand - 1, five, shift, out _);
        ulong digits = Scale(2 * significand + 1, five, shift, out _) / 10;
        if (digits * 10 > below)
        {
            // The span has room for one multiple of ten only, and no other number in it is as short.
            for (decimals--; decimals > 0 && digits % 10 == 0; decimals--) digits /= 10;
        }
        else
        {
            digits = Scale(2 * significand, five, shift, out ulong fraction);
            if (fraction + (digits & 1) > 1UL << 63) digits++;
        }

        int sign = value < 0 ? 1 : 0;
        destination[0] = (byte)'-';
        return sign + WriteDecimal(digits, decimals, destination[sign..]);
    }

    /// <summary>The whole part of a·b / 2^shift, and its fraction in units of 2⁻⁶⁴.</summary>
    private static ulong Scale(ulong a, ulong b, int shift, out ulong fraction)
    {
        ulong high = Math.BigMul(a, b, out ulong low);
        fraction = low << (64 - shift);
        return high << (64 - shift) | low >> shift;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int WriteDecimal(ulong digits, int decimals, Span<byte> destination)
    {
        // Leave room for the point, then move the digits before it into that room.
        digits.TryFormat(destination[(decimals == 0 ? 0 : 1)..], out int count, default, CultureInfo.InvariantCulture);
        if (decimals == 0) return count;
        int whole = count - decimals;
        if (whole > 0)
        {
            for (int i = 0; i < whole; i++) destination[i] = destination[i + 1];
            destination[whole] = (byte)'.';
            return count + 1;
        }
        destination.Slice(1, count).CopyTo(destination[(2 - whole)..]);
        "0.000"u8[..(2 - whole)].CopyTo(destination);
        return decimals + 2;
    }
}
