using System.Globalization;
using System.Text;
using static TailIndex.IO.Tests.Files;

namespace TailIndex.IO.Tests;

public sealed class OutputTests : IDisposable
{
    private readonly string _folder = Directory.CreateTempSubdirectory("tailindex-").FullName;

    public void Dispose() => Directory.Delete(_folder, recursive: true);

    [Fact]
    public void Numbers_are_written_as_the_base_library_writes_them()
    {
        var random = new Random(2);
        IEnumerable<double> edges = Enumerable.Range(-70, 140)
            .SelectMany(e => new[] { Math.Pow(2, e), Math.Pow(10, e), 5 * Math.Pow(10, e) })
            .SelectMany(v => new[] { v, Math.BitIncrement(v), Math.BitDecrement(v) })
            .Concat([0, -0.0, double.MaxValue, -double.Epsilon, double.PositiveInfinity]);
        IEnumerable<double> others = Enumerable.Range(0, 600_000).Select(i => (i % 3) switch
        {
            0 => Math.ScaleB(random.NextDouble() - 0.5, random.Next(-16, 54)),
            1 => random.Next(1_000_000) / Math.Pow(10, random.Next(10)),
            _ => Math.ScaleB(random.NextInt64(1L << random.Next(1, 54)), -random.Next(40)),
        });
        byte[] text = new byte[RoundTrip.Room];
        foreach (double value in edges.Concat(others))
        {
            string written = Encoding.UTF8.GetString(text, 0, RoundTrip.Write(value, text));
            Assert.Equal(value.ToString(CultureInfo.InvariantCulture), written);
        }
    }

    [Fact]
    public void Undefined_values_are_empty_and_formulas_stay_text()
    {
        var stream = new MemoryStream();
        using var writer = new TableWriter(stream);
        writer.Write(
            new NumberColumn("=1+1", new[] { 0, double.NaN }),
            new CountColumn("a;@b", new[] { -1, 7 }),
            new LabelColumn(" -\"s\"", ["ok", "+x"]));
        writer.Commit();
        Assert.Equal("'=1+1,\"a;@b\",\"' -\"\"s\"\"\"\n0,,ok\n,7,'+x\n", Encoding.UTF8.GetString(stream.ToArray()));
        Assert.Equal([0], Read(stream.ToArray(), "=1+1").Columns[0].Values);
    }

    [Theory]
    [InlineData("out.csv", "x,n")]
    [InlineData("out.TSV", "x\tn")]
    [InlineData("out.csv.gz", "\x1F")]
    [InlineData("out.parquet", "PAR1")]
    public void Batches_come_back_exactly_in_the_format_of_the_extension(string name, string start)
    {
        var random = new Random(3);
        double[] x = [.. Enumerable.Range(0, 40_000).Select(i => i % 7 == 0 ? double.NaN : random.Next(9000) / 7.0)];
        int[] n = [.. Enumerable.Range(-1, x.Length)];
        string path = Path.Combine(_folder, name);
        using (var writer = new TableWriter(path, []))
        {
            foreach (Range rows in new[] { ..30_000, 30_000.. })
            {
                writer.Write(new NumberColumn("x", x[rows]), new CountColumn("n", n[rows]),
                    new LabelColumn("s", new int[n[rows].Length], ["ok"]));
            }
            Assert.False(File.Exists(path));
            writer.Commit();
        }
        Table table = TableReader.Read(path, ["x", "n"], new() { PointNames = ["x", "n"] });
        Assert.Equal(x, table.Columns[0].Values);
        Assert.Equal(n.Select(count => count < 0 ? double.NaN : count), table.Columns[1].Values);
        Assert.StartsWith(start, File.ReadAllText(path), StringComparison.Ordinal);
        Assert.Equal([path], Directory.GetFiles(_folder));
    }

    [Theory]
    [InlineData("out.csv")]
    [InlineData("out.csv.gz")]
    [InlineData("out.parquet")]
    public void An_unfinished_table_leaves_the_earlier_file_and_nothing_else(string name)
    {
        string path = Create(name, "earlier");
        using (var writer = new TableWriter(path, [])) writer.Write(new NumberColumn("x", new double[9]));
        Assert.Equal("earlier", File.ReadAllText(path));
        Assert.Equal([path], Directory.GetFiles(_folder));
    }

    [Fact]
    public void Targets_that_cannot_be_written_are_refused_at_once()
    {
        string input = Create("in.csv", "data");
        Refused(() => new TableWriter(Path.Combine(_folder, "a", "..", "in.csv"), [input]), "is an input");
        Refused(() => new TableWriter(Path.Combine(_folder, "a", "out.csv"), []), "folder does not exist");
        Refused(() => new TableWriter(_folder, []), "not of a folder");
        Refused(() => new TableWriter(Path.Combine(_folder, "out.xlsx"), []), ".parquet");
        Assert.Equal("data", File.ReadAllText(input));
    }

    [Fact]
    public void Links_are_followed_and_permissions_kept()
    {
        if (OperatingSystem.IsWindows())
        {
            Assert.Skip("Links and modes are those of Unix.");
            return;
        }
        string real = Create("real.csv", "old"), link = Path.Combine(_folder, "link.csv");
        File.SetUnixFileMode(real, UnixFileMode.UserRead | UnixFileMode.UserWrite);
        File.CreateSymbolicLink(link, "real.csv");
        Directory.CreateSymbolicLink(Path.Combine(_folder, "here"), _folder);
        Refused(() => new SafeFile(Path.Combine(_folder, "here", "link.csv"), [real]), "is an input");

        using var file = new SafeFile(link, []);
        file.Stream.Write("new"u8);
        file.Commit();
        Assert.Equal(("new", "real.csv"), (File.ReadAllText(real), new FileInfo(link).LinkTarget));
        Assert.Equal(UnixFileMode.UserRead | UnixFileMode.UserWrite, File.GetUnixFileMode(real));
    }

    private string Create(string name, string content)
    {
        string path = Path.Combine(_folder, name);
        File.WriteAllText(path, content);
        return path;
    }
}
