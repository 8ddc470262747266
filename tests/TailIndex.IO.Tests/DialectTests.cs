using System.Globalization;
using System.Text;

namespace TailIndex.IO.Tests;

/// <summary>The ways to save a table, in random combinations.</summary>
public class DialectTests
{
    private static readonly string[] DateFormats = ["yyyy-MM-dd", "yyyyMMdd", "dd.MM.yyyy", "d-MMM-yyyy", "M/d/yyyy"];
    private static readonly string[] Remarks = ["", "ok", "a, b", "c; 2", "6\" pipe", "x|y", "two\nlines", "é"];
    private static readonly string[] Preambles =
        ["", "", "Flows at the weir\n\n", "# a, b\n# c\n", "Site: 12\nBy: A, B\n"];

    [Fact]
    public void A_table_reads_as_it_was_written_or_a_flag_is_named()
    {
        const int Cases = 1000;
        int asked = 0;
        for (int seed = 0; seed < Cases; seed++)
        {
            var random = new Random(seed);
            int decimals = random.Next(5), first = random.Next(20_000);
            double scale = Math.Pow(10, random.Next(6));
            (int Day, double Y)[] rows = [.. Enumerable.Range(0, random.Next(20, 60)).Select(i =>
                (first + i,
                    random.Next(8) == 0 ? double.NaN : Math.Round(scale * (random.NextDouble() - 0.1), decimals)))];
            (string text, string columns) = Save(rows, decimals, random);
            try
            {
                Table table = Files.Read(text, columns);
                bool same = table.Columns[0].Values.Zip(table.Columns[1].Values, (day, y) => ((int)day, y))
                    .SequenceEqual(rows.Where(row => !double.IsNaN(row.Y)));
                Assert.True(same || table.Notes.Any(note => note.Contains("--decimal")),
                    $"Seed {seed}, columns {columns}:\n{text}");
            }
            catch (InputException e)
            {
                Assert.True(e.Message.Contains("--decimal") || e.Message.Contains("--skip"),
                    $"Seed {seed}, columns {columns}: {e.Message}\n{text}");
                asked++;
            }
        }
        Assert.InRange(asked, 1, Cases / 10);
    }

    private static (string Text, string Columns) Save((int Day, double Y)[] rows, int decimals, Random random)
    {
        T Any<T>(params T[] choices) => choices[random.Next(choices.Length)];

        string separator = Any(",", ";", "\t", "|", " ", ", "), dates = Any(DateFormats), style = Any("F", "F", "N");
        (string mark, string thousands) = Any((".", ","), (".", "'"), (",", "."), (",", "\u00A0"));

        // In a comma-separated file, 1.234 with nothing to contradict it is a decimal.
        if (separator[0] == ',' && thousands == "." && decimals == 0) style = "F";
        var numbers = new NumberFormatInfo { NumberDecimalSeparator = mark, NumberGroupSeparator = thousands };
        string gap = separator == " " ? "NA" : Any("", "NA", "#N/A"), end = Any("\n", "\r\n", "\r");
        bool quoteAll = Any(false, false, true), remarks = Any(false, true), header = Any(true, true, false);
        int[] order = remarks ? [0, 1, 2] : [0, 1];
        random.Shuffle(order);

        string Quoted(string cell) =>
            quoteAll || cell.Contains(separator[0]) || cell.Contains('\n') || (cell == "" && separator == " ")
                ? $"\"{cell.Replace("\"", "\"\"")}\"" : cell;
        string Line(params string[] cells) => string.Join(separator, order.Select(at => Quoted(cells[at]))) + "\n";

        var text = new StringBuilder(Any(Preambles)).Append(header ? Line("Date", "Flow rate", "Remark") : "");
        foreach ((int day, double y) in rows)
        {
            text.Append(Line(
                DateTime.UnixEpoch.AddDays(day).ToString(dates, CultureInfo.InvariantCulture),
                double.IsNaN(y) ? gap : y.ToString(style + decimals, numbers),
                Any(Remarks)));
        }
        string positions = $"{Array.IndexOf(order, 0) + 1},{Array.IndexOf(order, 1) + 1}";
        return (text.Replace("\n", end).ToString(), header ? Any("date,flow_rate", positions) : positions);
    }
}
