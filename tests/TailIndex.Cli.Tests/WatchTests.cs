using System.IO.Pipes;
using System.Text;

namespace TailIndex.Cli.Tests;

public class WatchTests : CommandTest
{
    private const string Small = "watch --y y --x x --h 1 --k 2 --point 0";

    [Theory]
    [InlineData("--h 0.3 --k 30 --grid 0:1:3,0:1:2 --p 0.001 --estimator hill,moment")]
    [InlineData("--neighbors 200 --k-fraction 0.1 --point 0.5,0.5 --period x2=1 --cap 9 --metric chebyshev")]
    [InlineData("--h 0.3 --k 30 --at ~/points.csv")]
    public void Each_report_is_the_estimate_from_the_last_rows(string flags)
    {
        Create("points.csv", "x2,x1\n0.1,0.9\n0.5,0.5\n");
        string[] lines = Succeed("simulate --n 5500 --axes 2").Output.TrimEnd().Split('\n');
        string[] reports = Succeed($"watch --y y --x x1,x2 --keep 1500 --every 2000 {flags}", string.Join('\n', lines))
            .Output.TrimEnd().Split('\n');
        foreach (int read in (int[])[2000, 4000, 5500])
        {
            string rows = string.Join('\n', [lines[0], .. lines[(read - 1499)..(read + 1)]]);
            Csv expected = Succeed($"estimate - --y y --x x1,x2 {flags}", rows).Table;
            var actual = new Csv(string.Join(
                '\n', [reports[0], .. reports.Where(line => line.StartsWith($"{read},", StringComparison.Ordinal))]));
            Assert.Equal(["rows", .. expected.Header], actual.Header);
            Assert.Equal(expected.Cells("status"), actual.Cells("status"));
            foreach (string column in expected.Header.Except(["status"]))
                Assert.All(expected[column].Zip(actual[column]), pair => Near.Equal(pair.First, pair.Second));
        }
    }

    [Fact]
    public async Task Reports_come_while_the_pipe_is_open_and_rows_expire_while_it_is_quiet()
    {
        using AnonymousPipeServerStream rows = new(PipeDirection.Out), results = new(PipeDirection.In);
        using AnonymousPipeClientStream input = new(PipeDirection.In, rows.ClientSafePipeHandle);
        using AnonymousPipeClientStream output = new(PipeDirection.Out, results.ClientSafePipeHandle);
        using var reader = new StreamReader(results);
        string[] words = Words($"{Small} --max-age 2 --every-seconds 0.05");
        Task<int> watch = Task.Factory.StartNew(
            () => Runner.Run(Program.Commands(), words, new Terminal(input, output, TextWriter.Null, false)),
            TaskCreationOptions.LongRunning);
        async Task Await(string text)
        {
            using var patience = new CancellationTokenSource(TimeSpan.FromSeconds(60));
            while (!(await reader.ReadLineAsync(patience.Token))!.Contains(text, StringComparison.Ordinal)) { }
        }

        rows.Write("x,y\n0,1\n0,2\n0,4\n0,8"u8);
        await Await("rows,elapsed,x,m,k,threshold,status");
        await Await(",0,3,2,1,ok,");
        await Await(",0,0,2,,too_few_points,");
        rows.Dispose();
        Assert.Equal(0, await watch.WaitAsync(TimeSpan.FromSeconds(60)));
    }

    [Fact]
    public void Rows_expire_by_their_own_dates_which_also_give_covariates()
    {
        Csv table = Succeed(
            "watch --y y --x t:hour --time t --max-age 3600 --h 2 --k 1 --point 0 --every 1",
            "t;y\n2024-05-01T23:00:00Z;1\n2024-05-01T23:30:00Z;2\n2024-05-02T01:10:00+01:00;4\n").Table;
        Assert.Equal("t_hour", table.Header[1]);
        Assert.Equal([1, 2, 2], table["m"]);
    }

    [Theory]
    [InlineData("\uFEFFx,y\r\n0,1\r\n\r\n0,2\r\nx,y\r\n0,4\r\n", "--y y --x x")]
    [InlineData("# a log; of sorts\n\"X\"\t\"note\"\tY\n0\t\"a\tb\"\t1\n0\t\t2\n0\tc\t4e0", "--y y --x x")]
    [InlineData(" 0   1\n 0   2\n 0   4\n", "--y 2 --x 1")]
    [InlineData("a|b\n0|1\n0|2\n0|4\n", "--y 2 --x 1")]
    public void Plain_dialects_are_read(string text, string columns)
    {
        Outcome outcome = Succeed($"watch {columns} --h 1 --k 2 --point 0 --keep 9 --every 9", text);
        Assert.Equal("", outcome.Error);
        Near.Equal(1.5 * Math.Log(2), Assert.Single(outcome.Table["hill"]));
    }

    [Theory]
    [InlineData("utf-16", "x,y\n0,500\n0,1000\n0,2000\n")]
    [InlineData("utf-16BE", "\uFEFFx\ty\r\n0\t500\r\n0\t1000\r\n0\t2000")]
    [InlineData("latin1", "Zürich, daily\nsep=;\nx;y\n0;500\n0;1000\n0;2000\n")]
    [InlineData("utf-8", "x,y\n0,$500\n0,\"1,000\"\n0,\"2,000.00\"\n")]
    public void Other_encodings_titles_and_thousands_are_read(string encoding, string text)
    {
        string path = Create("rows.csv", "");
        File.WriteAllBytes(path, Encoding.GetEncoding(encoding).GetBytes(text));
        Near.Equal(1.5 * Math.Log(2), Assert.Single(Succeed($"{Small} --keep 9 --every 9 ~/rows.csv").Table["hill"]));
    }

    [Fact]
    public void A_bad_row_is_named_and_skipped()
    {
        string many = string.Concat(Enumerable.Repeat("0,NA\n", 20));
        Outcome outcome = Succeed(
            $"{Small} --keep 9 --every 9 --missing y=-9",
            $"x,y\n0,1\n0,abc\n0,1,5\n0,\"2\n0,2\n0,1e999\n0,-9\n{many}0,4\n");
        Assert.Equal([3], outcome.Table["m"]);
        string[] said =
        [
            "line 3 of standard input: 'y' has 'abc'", "line 4 of standard input: it has 3 cells", "line 5 of",
            "line 7 of standard input: 'y' has '1e999'", "line 8 of standard input: 'y' is missing", "makes 10 skipped",
            "Skipped 25 rows",
        ];
        Assert.Equal(said.Length, outcome.Error.TrimEnd().Split('\n').Length);
        Assert.All(said, words => Assert.Contains(words, outcome.Error));
    }

    [Theory]
    [InlineData("y,x\n4,0\n", "Line 4 of standard input is a new header")]
    [InlineData("a,b,c,x,z,y\n9,9,9,0,9,4\n", "Line 4 of standard input is a new header")]
    [InlineData("x,z\n0,9\nx,y\n0,4\n", "under the header on line 4, standard input has no column 'y'")]
    [InlineData("x,went,wrong\n0,4\n", "line 4 of standard input: it has 3 cells")]
    public void Columns_are_found_again_under_a_new_header(string rest, string said)
    {
        Outcome outcome = Succeed($"{Small} --keep 9 --every 9", $"x,y\n0,1\n0,2\n{rest}");
        Assert.Equal([3], outcome.Table["m"]);
        Near.Equal(1.5 * Math.Log(2), Assert.Single(outcome.Table["hill"]));
        Assert.Contains(said, outcome.Error);
    }

    [Theory]
    [InlineData("x y\n0 1\n0 2\nx failed\n0 4\n")]
    [InlineData("t,x,y\n1,0,1\n2,0,2\n3,0,4\nt,cpu,bytes\n4,0,9\n")]
    public void A_remark_is_no_header_and_another_table_is_no_data(string text) =>
        Assert.Equal([3], Succeed($"{Small} --keep 9 --every 9", text).Table["m"]);

    [Fact]
    public void A_finding_is_told_when_it_appears_and_not_again()
    {
        var text = new StringBuilder("x,y\n");
        (_, double[] y) = new Simulation(Law.Pareto, seed: 1).Next(15_000, 1);
        for (int row = 0; row < y.Length; row++)
            text.Append(FormattableString.Invariant($"0,{Math.Min(y[row], row < 6000 ? 1e9 : 8)}\n"));
        string error = Succeed("watch --y y --x x --h 1 --k 200 --point 0 --keep 3000 --every 3000", $"{text}").Error;
        Assert.Matches(@"^After 9,000 rows: Warning: capped[^\n]*See --cap\.\s*$", error);
    }

    [Theory]
    [InlineData(Small, "--keep N or --max-age")]
    [InlineData($"{Small} --keep 5 --time t", "--time goes with")]
    [InlineData($"{Small} --keep 5 --every 1 --every-seconds 1", "not both")]
    [InlineData($"{Small} --keep 5", "ended without a row")]
    [InlineData($"{Small} --keep 5 ~/none.csv", "Cannot read")]
    [InlineData("watch --y y --x x --k 2 --point 0 --keep 5", "Give --h")]
    [InlineData("watch --y y --x x --h 1 --point 0 --keep 5", "Give --k")]
    [InlineData("watch --y y --x x --h 1 --k 2 --keep 5", "--point")]
    [InlineData("watch --y y --x x --h 1 --k 2 --keep 5 --grid 9", "FROM:TO:N")]
    [InlineData("watch samples/simulated.csv --y y --x x --h 1 --k 2 --keep 5 --point 0", "has no column 'x'")]
    public void A_mistake_is_named(string line, string words) => Refuse(line, words);
}
