using System.Runtime.CompilerServices;

namespace TailIndex.IO;

/// <summary>
/// Finds the shortest decimal that rounds to a double, by the idea of Giulietti's Schubfach. Scale the double by a
/// power of ten, so that the numbers which round to it span from 1 to 10 units. That span has room for one multiple of
/// ten at most. If it holds one, no other number in it is as short; if not, the nearest whole number is the answer.
/// </summary>
internal static class ShortestDecimal
{
    public const int Digits = 17;

    private const int FractionBits = 52, Exponents = 2047;

    /// <summary>The stored exponent of the doubles that lie 1 apart.</summary>
    private const int WholeExponent = 1075;

    /// <summary>One unit, in the fixed point in which places and spans are compared.</summary>
    private const long One = 1L << 59;

    /// <summary>Places are within 2 of the truth in that fixed point. A closer call than this is not made.</summary>
    private const long Doubt = 8;

    private static readonly Scale[] Scales = MakeScales();

    /// <summary>Gives |value| as 0.Digits × 10^Point, filled to <see cref="Digits"/> digits with zeros.</summary>
    /// <returns>
    /// No digits for a close call, for a number that is not normal, and for a power of two, whose span is lopsided.
    /// </returns>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static (ulong Digits, int Point) Find(double value)
    {
        ulong bits = BitConverter.DoubleToUInt64Bits(value), fraction = bits & ((1UL << FractionBits) - 1);
        int exponent = (int)(bits >> FractionBits) & Exponents;
        if (exponent is 0 or Exponents || fraction == 0) return default;

        // The significand times 2⁴, by a span times 2¹²⁴, leaves the whole units in the top word of three.
        Scale scale = Scales[exponent];
        ulong significand = (fraction | 1UL << FractionBits) << 4;
        UInt128 scaled = Math.BigMul(significand, scale.High) + (Math.BigMul(significand, scale.Low) >> 64);
        ulong whole = (ulong)(scaled >> 64), last = whole % 10;
        long part = (long)((ulong)scaled >> 5), place = (long)last * One + part, reach = (long)(scale.High >> 2);

        // Each is negative if the answer is yes. Masks stand in for branches, which would be taken at random.
        long tenBelow = place - reach, tenAbove = 10 * One - place - reach, roundsUp = One / 2 - part;
        if (IsClose(tenBelow) || IsClose(tenAbove) || IsClose(roundsUp)) return default;
        ulong nearest = last + (ulong)(roundsUp >>> 63);
        ulong ending = (nearest & (ulong)(~(tenBelow | tenAbove) >> 63)) + (10 & (ulong)(tenAbove >> 63));
        ulong digits = whole - last + ending;

        long oneShort = (long)(digits - 10_000_000_000_000_000) >> 63;
        return (digits + (9 * digits & (ulong)oneShort), Digits - scale.Decimals + (int)oneShort);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool IsClose(long difference) => (ulong)(difference + Doubt) <= 2 * Doubt;

    /// <summary>Each step from the span of 1 loses less than 2⁻¹²³ of it, and there are about a thousand.</summary>
    private static Scale[] MakeScales()
    {
        var scales = new Scale[Exponents];
        UInt128 one = UInt128.One << 124;
        (UInt128 span, int decimals) = (one, 0);
        for (int exponent = WholeExponent; exponent < Exponents; exponent++)
        {
            scales[exponent] = new((ulong)(span >> 64), (ulong)span, decimals);
            (span, decimals) = span < 5 * one ? (span << 1, decimals) : (span / 5, decimals - 1);
        }
        (span, decimals) = (one, 0);
        for (int exponent = WholeExponent - 1; exponent > 0; exponent--)
        {
            (span, decimals) = span < 2 * one ? (5 * span, decimals + 1) : (span >> 1, decimals);
            scales[exponent] = new((ulong)(span >> 64), (ulong)span, decimals);
        }
        return scales;
    }

    /// <summary>The step between the doubles of one exponent, times 10^Decimals, in units of 2⁻¹²⁴.</summary>
    private readonly record struct Scale(ulong High, ulong Low, int Decimals);
}
