using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using csFastFloat;

namespace TailIndex.IO;

/// <summary>
/// Parses numbers such as −12.5 or 1e-7, rounded correctly. A decimal of up to 19 digits, which nearly every cell of a
/// large file is, takes one multiplication (Eisel and Lemire's method). The rest go to csFastFloat, which is slower
/// because it clears a kilobyte of stack at each call.
/// </summary>
internal static class PlainNumber
{
    /// <summary>The highest power of five that fits 63 bits.</summary>
    private const int MostDecimals = 27;

    private const int Lanes = 8;

    private static readonly (ulong Factor, int Shift)[] Tenths = MakeTenths();

    private static ReadOnlySpan<uint> Tens => [1, 10, 100, 1000, 10_000, 100_000, 1_000_000, 10_000_000, 100_000_000];

    /// <summary>False unless the whole text is a finite number.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool TryParse(ReadOnlySpan<char> text, out double value)
    {
        bool negative = text is ['-', ..];
        if (!TryReadDigits(text[(negative ? 1 : 0)..], out ulong digits, out int decimals)
            || !TryScale(digits, decimals, out value))
        {
            return TryParseAny(text, out value);
        }
        value = negative ? -value : value;
        return true;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static bool TryParseAny(ReadOnlySpan<char> text, out double value) =>
        FastDoubleParser.TryParseDouble(text, out int used, out value) && used == text.Length && double.IsFinite(value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool TryReadDigits(ReadOnlySpan<char> text, out ulong digits, out int decimals)
    {
        (digits, decimals) = (0, 0);
        int at = 0;
        for (; at < text.Length && char.IsAsciiDigit(text[at]); at++) digits = 10 * digits + text[at] - '0';
        if (at is 0 or > 19) return false;
        if (at == text.Length) return true;
        decimals = text.Length - at - 1;
        if (text[at++] != '.' || decimals is 0 or > MostDecimals) return false;
        if (text.Length < Lanes)
        {
            for (; at < text.Length && char.IsAsciiDigit(text[at]); at++) digits = 10 * digits + text[at] - '0';
            return at == text.Length;
        }
        for (int count; at < text.Length; at += count)
        {
            count = Math.Min(Lanes, text.Length - at);
            if (!TryReadLast(text.Slice(at + count - Lanes, Lanes), count, out ulong more)) return false;
            if (Math.BigMul(digits, Tens[count], out digits) != 0 || (digits += more) < more) return false;
        }
        return true;
    }

    /// <summary>The number that the last few of <see cref="Lanes"/> characters spell.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool TryReadLast(ReadOnlySpan<char> text, int count, out ulong number)
    {
        var singles = Vector128.Create(MemoryMarshal.Cast<char, ushort>(text));
        singles -= Vector128.Create((ushort)'0');
        singles &= Vector128.GreaterThanOrEqual(Vector128<ushort>.Indices, Vector128.Create((ushort)(Lanes - count)));
        Vector128<uint> weighted = (singles * Vector128.Create((ushort)1000, 100, 10, 1, 1000, 100, 10, 1)).AsUInt32();
        Vector128<ulong> pairs = (weighted + (weighted >> 16)).AsUInt64();
        Vector128<ushort> fours = (pairs + (pairs >> 32)).AsUInt16();
        number = fours[0] * 10_000u + fours[4];
        return Vector128.LessThanAll(singles, Vector128.Create((ushort)10));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool TryScale(ulong digits, int decimals, out double value)
    {
        value = 0;
        if (digits == 0) return true;
        (ulong factor, int shift) = Tenths[decimals];
        int zeros = BitOperations.LeadingZeroCount(digits);

        // The exact product is less than 2 above this one. If all of that range rounds alike, so does the product.
        long product = (long)(Math.BigMul(digits << zeros, factor, out _) >> 1);
        value = product * BitConverter.Int64BitsToDouble((long)(1023 + 65 - shift - zeros) << 52);
        return (double)product == (double)(product + 2);
    }

    /// <summary>Each power of a tenth as Factor / 2^Shift, rounded down to 64 significant bits.</summary>
    private static (ulong Factor, int Shift)[] MakeTenths()
    {
        var tenths = new (ulong, int)[MostDecimals + 1];
        ulong five = 1;
        for (int decimals = 0; decimals <= MostDecimals; decimals++, five *= 5)
        {
            int bits = 127 - BitOperations.LeadingZeroCount(five - 1);
            tenths[decimals] = ((ulong)((UInt128.One << bits) / five), bits + decimals);
        }
        return tenths;
    }
}
