using System.Globalization;
using System.Numerics;

namespace TailIndex.IO.Tests;

/// <summary>The fast way to read a number, against the base library's.</summary>
public class PlainNumberTests
{
    [Fact]
    public void Decimals_of_any_length_are_rounded_as_the_base_library_rounds_them()
    {
        var random = new Random(6);
        string Digits(int most, string from) => new(random.GetItems(from.AsSpan(), random.Next(1, most + 1)));
        for (int i = 0; i < 400_000; i++)
        {
            string from = (i % 5) switch { 0 => "09", 1 => "00001", _ => "0123456789" };
            string whole = (i % 7 == 0 ? "-" : "") + Digits(i % 3 == 0 ? 22 : 3, from);
            Check(i % 11 == 0 ? whole : $"{whole}.{Digits(30, from)}");
        }
    }

    [Fact]
    public void So_are_those_at_and_beside_the_middle_between_two_doubles()
    {
        var random = new Random(7);
        for (int i = 0; i < 50_000; i++)
        {
            (int twos, int decimals) = (random.Next(54), random.Next(1, 20));
            BigInteger odd = random.NextInt64(1L << 53, 1L << 54) | 1;
            BigInteger middle = odd * BigInteger.Pow(10, decimals) >> twos;
            for (int step = -1; step <= 1; step++)
                Check((middle + step).ToString("D21", CultureInfo.InvariantCulture), decimals);
        }
    }

    [Fact]
    public void Any_other_character_in_any_place_is_refused()
    {
        const string Number = "12.3456789012345678";
        for (int length = 4; length <= Number.Length; length++)
        {
            for (int at = 3; at < length; at++)
            {
                foreach (char other in "/:.x\u0131\uFF11")
                    Assert.False(PlainNumber.TryParse(Number[..at] + other + Number[(at + 1)..length], out _));
            }
        }
    }

    private static void Check(string digits, int decimals) =>
        Check("0" + digits.Insert(digits.Length - decimals, ".").TrimStart('0'));

    private static void Check(string text)
    {
        double expected = double.Parse(text, CultureInfo.InvariantCulture);
        Assert.True(PlainNumber.TryParse(text, out double value), text);
        Assert.True(BitConverter.DoubleToInt64Bits(expected) == BitConverter.DoubleToInt64Bits(value), text);
    }
}
