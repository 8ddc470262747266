namespace TailIndex.Cli.Tests;

public class MistakeTests : CommandTest
{
    private static readonly string[] Usual = ["--y y", "--x lon,lat", "--h 1", "--k 1", "--grid 2"];

    /// <summary>Each case replaces or adds flags in a command that works.</summary>
    [Theory]
    [InlineData("--y z", "no column 'z'. Its columns are 'lat', 'lon', 'y', 'day', 'note', 'k'")]
    [InlineData("--y note", "line 3, column 'note': 'high' is not a number")]
    [InlineData("--y day", "--y must be a column of numbers")]
    [InlineData("--x lat,", "--x must be columns")]
    [InlineData("--x lat,lat", "'lat' twice")]
    [InlineData("--x lat lon", "'lon' belongs to no flag")]
    [InlineData("--x k", "two columns named 'k'")]
    [InlineData("--h 0", "--h must be a positive number, not '0'")]
    [InlineData("--h 1,-2", "--h must be a positive number, not '-2'")]
    [InlineData("--h NaN", "--h must be a positive number")]
    [InlineData("--h 1,2,3", "--h has 3 values, but --x has 2 columns")]
    [InlineData("--h 1 --h 2", "--h is given more than once")]
    [InlineData("-h 0.5", "write --h 0.5")]
    [InlineData("--k 0", "--k must be a whole number, at least 1")]
    [InlineData("--k 1.5", "--k must be a whole number")]
    [InlineData("--k 1e10", "from 1 to 2147483647")]
    [InlineData("--k-fraction 0.1", "--k or --k-fraction, not both")]
    [InlineData("--rho 0", "--rho must be a negative number")]
    [InlineData("--level 95", "--level must be above 0 and below 1")]
    [InlineData("--estimator hill,hil", "--estimator must be one of hill, zipf")]
    [InlineData("--tail left", "upper, lower")]
    [InlineData("--threads 0", "--threads must be")]
    [InlineData("--backend fast", "--backend must be one of")]
    [InlineData("--metric haversine", "line 2, column 'lon': 120 is beyond ±90")]
    [InlineData("--metric haversine", "Are the columns swapped? Latitude comes first: --x lat,lon")]
    [InlineData("--metric haversine --x lat", "two columns in --x")]
    [InlineData("--metric haversine --h 1,2", "one radius in km")]
    [InlineData("--metric haversine --period lon=360", "takes no --period")]
    [InlineData("--period lon", "COL=LENGTH")]
    [InlineData("--period lon=0", "positive length")]
    [InlineData("--period y=1", "--period names 'y'")]
    [InlineData("--grid 2,2,2", "--grid has 3 axes, but --x has 2 columns")]
    [InlineData("--grid 0:1,2", "FROM:TO:N")]
    [InlineData("--grid 0", "FROM:TO:N")]
    [InlineData("--grid a:1:2,2", "numbers for 'lon', not 'a'")]
    [InlineData("--grid -1e308:1e308:2,2", "finite range")]
    [InlineData("--grid 1000000", "the limit is 10,000,000,000")]
    [InlineData("--at ~/d.csv", "--grid or --at, not both")]
    [InlineData("--plot ~/p.jpg", ".png or .svg")]
    [InlineData("--plot ~/p.png --x lat,lon,k", "one or two covariates")]
    [InlineData("--out ~/none/out.csv", "its folder does not exist")]
    [InlineData("--bandwidth 3", "There is no flag --bandwidth")]
    [InlineData("--out", "--out")]
    public void A_mistake_gets_one_message_in_the_words_of_the_flags(string flags, string message)
    {
        Create("d.csv", "lat,lon,y,day,note,k\n10,120,1,2020-01-01,1,1\n20,130,2,2020-01-02,high,2\n");
        IEnumerable<string> kept = Usual.Where(usual => !flags.Split(' ').Contains(usual.Split(' ')[0]));
        Refuse($"estimate ~/d.csv {string.Join(' ', kept)} {flags}", message);
    }

    [Theory]
    [InlineData("estimate ~/none.csv --y y --x x", "none.csv' does not exist")]
    [InlineData("estimate ~/ --y y --x x", "holds no tables")]
    [InlineData("estimate - --y y --x x", "standard input is empty")]
    [InlineData("estimate - --y y --x x --at -", "not both")]
    [InlineData("estimate - --y y --x x --point 1,2", "--point must be 1 coordinate")]
    [InlineData("estimate - --x x", "--y")]
    [InlineData("estimate --y y --x x", "FILE")]
    [InlineData("estimat", "There is no command 'estimat'")]
    [InlineData("simulate --rho -2", "--law burr")]
    [InlineData("simulate --n 0", "--n must be")]
    public void A_command_that_cannot_start_says_why(string line, string message) => Refuse(line, message);

    [Fact]
    public void Too_many_covariates_are_refused() =>
        Refuse($"estimate - --y y --x {string.Join(',', Enumerable.Range(1, 101))}", "the limit is 100");

    [Fact]
    public void Every_command_and_flag_is_explained_in_the_help()
    {
        string overview = Succeed("").Output;
        Assert.All(Program.Commands().Subcommands, command =>
        {
            Assert.Contains(command.Name, overview);
            string help = Succeed($"{command.Name} --help").Output;
            Assert.All(command.Options, flag =>
            {
                if ((command.Name, flag.Name) is not ("check", "--cap" or "--censored"))
                    Assert.Contains(flag.Name, help);
                Assert.EndsWith(".", flag.Description);
            });
        });
        Assert.Matches(@"^\d+\.\d+\.\d+", Succeed("--version").Output);
    }

    [Theory]
    [InlineData("check", "--cap")]
    [InlineData("check", "--censored")]
    [InlineData("risk", "chebyshev")]
    public void The_help_offers_nothing_that_a_command_cannot_use(string command, string offer)
    {
        Assert.Contains(offer, Succeed("estimate --help").Output);
        Assert.DoesNotContain(offer, Succeed($"{command} --help").Output);
    }
}
