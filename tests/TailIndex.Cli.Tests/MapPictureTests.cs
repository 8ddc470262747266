using System.Text.RegularExpressions;
using SkiaSharp;
using TailIndex.Plots;

namespace TailIndex.Cli.Tests;

public partial class MapPictureTests : CommandTest
{
    private const string Job = "estimate samples/simulated.csv --y y --x x1,x2 --h 0.3 --k 100";

    [Fact]
    public void Without_a_grid_the_picture_is_finer_than_the_table()
    {
        Outcome plain = Succeed(Job);
        Assert.Equal(plain.Output, Succeed($"{Job} --plot ~/fine.svg").Output);
        Succeed($"{Job} --grid 50 --plot ~/coarse.svg");
        Assert.InRange(ChangesAlongARow("coarse.svg"), 20, 50);
        Assert.InRange(ChangesAlongARow("fine.svg"), 150, Pictures.MapWidth);
    }

    [Fact]
    public void A_lattice_wider_than_the_windows_is_drawn_on_its_own_points()
    {
        var random = new Random(1);
        Create("cube.csv", "a,b,y\n" + string.Concat(Enumerable.Range(0, 80 * 4 * 30).Select(
            i => FormattableString.Invariant($"{i % 80},{i / 80 % 4},{Math.Pow(random.NextDouble(), -0.5)}\n"))));
        const string Cube = "estimate ~/cube.csv --y y --x a,b --h 0.3 --k 20";
        Succeed($"{Cube} --plot ~/default.png");
        Succeed($"{Cube} --grid 80,4 --plot ~/own.png");
        Assert.Equal(File.ReadAllBytes(PathOf("own.png")), File.ReadAllBytes(PathOf("default.png")));
    }

    [Fact]
    public void Small_windows_and_wide_intervals_are_uncertain_but_high_levels_are_not()
    {
        Assert.Equal(
            [true, false, false], new[] { 3, 10, -1 }.Select(k => Legibility.RestsOnLittle(k, PointStatus.Ok)));
        bool[] little = [false, false, false, false, false, true];
        var levels = new Series("q", [2, 2, 2000, 2, 2, 2], [1, 1, 1000, 0.1, double.NaN, 1], [4, 4, 4000, 40, 4, 4]);
        Assert.Equal([false, false, false, true, true, true], Legibility.Uncertain(levels, little));
        var aroundZero =
            new Series("moment", new double[6], [-0.1, -0.1, -0.1, -0.1, -1, 0], [0.1, 0.1, 0.1, 0.2, 1, 0]);
        Assert.Equal([false, false, false, false, true, true], Legibility.Uncertain(aroundZero, little));
    }

    /// <summary>How often the colour changes across the middle of the bitmap that holds the map's cells.</summary>
    private int ChangesAlongARow(string name)
    {
        using SKBitmap cells = SKBitmap.Decode(Convert.FromBase64String(
            Bitmaps().Matches(File.ReadAllText(PathOf(name))).Select(match => match.Groups[1].Value)
                .MaxBy(data => data.Length)!));
        return Enumerable.Range(1, cells.Width - 1).Count(x => cells.GetPixel(x, 400) != cells.GetPixel(x - 1, 400));
    }

    [GeneratedRegex("base64,([^\"]+)")]
    private static partial Regex Bitmaps();
}
