using System.Text;
using CsCheck;

namespace TailIndex.IO.Tests;

public class MutationTests
{
    private static readonly string[] Splices =
    [
        "\"", ",", ";", "\t", " ", "\n", "\r", "#", ".", "-", ":", "/", "\0", "e999", "NA", "\uFEFF",
        "9999999999", "+", "T", "Total", "\n\n", "sep=", "0000",
    ];

    private static readonly Gen<(int Kind, double Where, int What)[]> Edits =
        Gen.Select(Gen.Int[0, 4], Gen.Double.Unit, Gen.Int[0, 255]).Array[1, 6];

    [Theory(Timeout = 120_000)]
    [InlineData("# c\nd,x,y\nm,s,t\n2020-03-15T06:00+01:00,1.5,\"1,234.5\"\n2020-03-16,,2\n9999-12-31,3,4\n",
        "d:day,d,x,y")]
    [InlineData("Title\r\nd;x;y\r\n01/02/2020;1,5;1.234\r\n13/02/2020;2;NA\r\nTotal;3;4\r\n", "d:month,x,y")]
    [InlineData("7 1980 01 01   100.00 A\n7 1980 01 02  -999.00 M\n7 1980 01 03    92.00 A\n", "2+3+4:day,5")]
    [InlineData("# d t y\n15-Mar-2020 06:00 1\n16-Mar-2020 07:00 2\n", "d+t:hour,y")]
    [InlineData("a,b\n20200315,2\n20200316,3,M\n", "1,2")]
    public Task A_damaged_text_file_is_read_or_refused(string text, string columns) => Task.Run(() =>
    {
        byte[] plain = Encoding.UTF8.GetBytes(text);
        Check(plain, columns, 1000);
        Check(Files.Gzip(plain), columns, 50);
        Check(Encoding.Unicode.GetBytes(text), columns, 100);
    });

    [Fact(Timeout = 120_000)]
    public async Task A_damaged_Parquet_file_is_read_or_refused()
    {
        byte[] file = await ParquetTests.Example();
        await Task.Run(() => Check(file, "time:day,flow,day", 300));
    }

    internal static void Check(byte[] valid, string columns, int iterations)
    {
        var random = new PCG(1, (ulong)valid.Length);
        for (int i = 0; i < iterations; i++)
        {
            byte[] bytes = Edits.Generate(random, null, out _).Aggregate(valid, Mutate);
            try
            {
                Table table = Files.Read(bytes, columns);
                Assert.All(table.Columns, column => Assert.Equal(table.Rows, column.Values.Count(double.IsFinite)));
            }
            catch (InputException refusal)
            {
                Assert.DoesNotContain('\n', refusal.Message);
            }
            catch (Exception e)
            {
                Assert.Fail($"{Convert.ToBase64String(bytes)}: {e}");
            }
        }
    }

    private static byte[] Mutate(byte[] bytes, (int Kind, double Where, int What) edit)
    {
        int at = (int)(edit.Where * bytes.Length), end = Math.Min(bytes.Length, at + 1 + edit.What % 9);
        return edit.Kind switch
        {
            0 => [.. bytes[..at], .. Encoding.UTF8.GetBytes(Splices[edit.What % Splices.Length]), .. bytes[at..]],
            1 => [.. bytes[..at], .. bytes[end..]],
            2 => [.. bytes[..end], .. bytes[at..]],
            3 when edit.What < 40 => bytes[..at],
            _ => [.. bytes[..at], (byte)edit.What, .. bytes.Skip(at + 1)],
        };
    }
}
