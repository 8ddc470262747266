using static TailIndex.Tests.Risk.RiskCase;

namespace TailIndex.Tests.Risk;

/// <summary>Points, tables, the record, findings and mistakes.</summary>
public class RiskModelTests
{
    private static readonly RiskCase Data = Draw(4000, axes: 2);

    private static readonly RiskOptions Options = new()
    {
        Measures = [RiskMeasure.Quantile(0.001), RiskMeasure.Shortfall(0.01, "1%"), RiskMeasure.ReturnPeriod(50, 365)],
        Threads = 3,
    };

    private static readonly RiskModel Model = Data.Fit(Options);

    [Fact]
    public void Columns_are_named_by_their_measures() => Assert.Equal(
        "q_0.001 q_0.001_lo q_0.001_hi es_1% es_1%_lo es_1%_hi rp_50 rp_50_lo rp_50_hi",
        string.Join(' ', Model.Columns));

    [Fact]
    public void A_grid_gives_the_bits_of_single_points()
    {
        var grid = new Grid(new GridAxis(0, 1, 90), new GridAxis(-1, 1, 101));
        EstimateTable table = Model.Predict(grid.Slice(7, 9000));
        double[] values = new double[Model.Columns.Count];
        foreach (int row in new[] { 0, 60, 4095, 4096, 8999 })
        {
            double[] point = [grid.Axes[0][(row + 7) / 101], grid.Axes[1][(row + 7) % 101]];
            Assert.Equal(Model.Predict(point, values), table.Status[row]);
            Assert.Equal(values, Model.Columns.Select(column => table[column][row]));
            Assert.Equal((-1, -1), (table.M[row], table.K[row]));
        }
    }

    [Fact]
    public void A_prediction_allocates_nothing()
    {
        double[] values = At(Model, 0.5, 0.5);
        long before = GC.GetAllocatedBytesForCurrentThread();
        for (int i = 0; i < 500; i++) Model.Predict([i / 400.0, i % 7 / 7.0], values);
        Assert.Equal(0, GC.GetAllocatedBytesForCurrentThread() - before);
    }

    [Fact]
    public void Other_measures_need_no_other_fit() => Assert.Equal(
        All(Data.Fit(0.2, 0.0001)), All(Model.WithMeasures(RiskMeasure.Quantile(0.2), RiskMeasure.Quantile(0.0001))));

    [Fact]
    public void A_point_far_from_the_data_says_so_and_keeps_its_values()
    {
        double[] values = new double[Model.Columns.Count];
        Assert.Equal(PointStatus.Ok, Model.Predict([1.05, 0], values));
        Assert.Equal(PointStatus.FarFromData, Model.Predict([1e300, 0], values));
        Assert.Equal(At(Model, 1.05, 0), values);
        Assert.Equal(PointStatus.InvalidPoint, Model.Predict([0.5, double.NaN], values));
        Assert.All(values, value => Assert.True(double.IsNaN(value)));
    }

    [Fact]
    public void Holes_among_the_data_are_far_too()
    {
        double[] values = new double[3], x = Data.X[0];
        RiskModel diagonal = (Data with { X = [x, [.. x.Zip(Data.X[1], (a, b) => a + b / 10)]] }).Fit(0.01);
        Assert.Equal(PointStatus.Ok, diagonal.Predict([0.9, 0.9], values));
        Assert.Equal(PointStatus.FarFromData, diagonal.Predict([0.9, 0.1], values));

        RiskModel summers = (Data with { X = [x], Options = new() { Periods = [3] } }).Fit(0.01);
        Assert.Equal(PointStatus.Ok, summers.Predict([3.5], values));
        Assert.Equal(PointStatus.FarFromData, summers.Predict([2], values));

        RiskModel constant = (Data with { X = [[.. x.Select(_ => 7.0)]] }).Fit(0.01);
        Assert.Equal(PointStatus.Ok, constant.Predict([7], values));
        Assert.Equal(PointStatus.FarFromData, constant.Predict([8], values));
    }

    [Fact]
    public void The_record_counts_each_chance_that_can_be_tested()
    {
        RiskModel model = Model.WithMeasures(RiskMeasure.Quantile(1e-6), RiskMeasure.Quantile(0.1));
        Assert.Equal([(0.1, 400), (0.01, 40)], model.Record.Select(count => (count.P, count.Expected)));
        HeldOutCount tenth = model.Record[0];
        Assert.InRange(tenth.Observed, 370, 430);
        Assert.InRange(tenth.RegionExpected, 90, 110);
        Assert.InRange(Math.Abs(tenth.RegionObserved - tenth.RegionExpected), 1, 35);
        Assert.Matches(@"^covariate [01] from [\d.E-]+ to [\d.]+$", tenth.Region);

        Assert.Empty(Model.Findings);
        Assert.Contains("q_1E-06 the", Assert.Single(model.Findings, finding => finding.Code == "beyond_data").Message);
    }

    [Fact]
    public void A_record_that_disagrees_is_a_finding()
    {
        // Each year has its own scale, and is a region of its own, so a year that is held out cannot be foreseen.
        RiskCase data = Draw(8000, (x, p) => (x[0] > 0.875 ? 5 : 1) * Math.Pow(p, -0.2));
        double[] years = [.. data.X[0].Select(x => Math.Floor(8 * x))];
        RiskModel model = (data with { X = [years], Time = years }).Fit(0.01);
        Finding found = Assert.Single(model.Findings, finding => finding.Code == "miscalibrated");
        Assert.Contains("understate", found.Message);
    }

    [Fact]
    public void Other_doubts_are_findings_too()
    {
        static IEnumerable<string> Codes(RiskModel model) => model.Findings.Select(finding => finding.Code);
        RiskCase data = Draw(2000);
        Assert.Equal(["few_times"], Codes((data with { Time = [.. data.X[0].Select(x => Math.Round(x))] }).Fit(0.01)));
        RiskCase gappy = data with { Y = [.. data.Y[..^9], .. Enumerable.Repeat(-9999.0, 9)] };
        Assert.Contains("fill_value", Codes(gappy.Fit(0.01)));

        RiskModel wild = Draw(2000, (_, p) => Math.Pow(p, -2))
            .Fit(Options with { Measures = [RiskMeasure.Shortfall(0.01)] });
        Assert.Equal(["infinite_mean"], Codes(wild));
        Assert.Equal(double.PositiveInfinity, At(wild, 0.5)[0]);
    }

    [Fact]
    public void Progress_rises_to_one_and_cancellation_stops_the_fit()
    {
        List<double> shares = [];
        RiskModel.Fit(Draw(500).Sample(), Options, new Reporter(shares.Add));
        Assert.Equal(shares.Order(), shares);
        Assert.Equal(1, shares[^1]);

        using var source = new CancellationTokenSource();
        Assert.Throws<OperationCanceledException>(
            () => RiskModel.Fit(Data.Sample(), Options, new Reporter(_ => source.Cancel()), source.Token));
        Assert.Throws<OperationCanceledException>(() => Model.Predict(cancellation: source.Token));
    }

    [Fact]
    public void Mistakes_are_named()
    {
        static void Refuses(string part, Action action) =>
            Assert.Contains(part, Assert.Throws<ArgumentException>(action).Message);
        Refuses("at least one measure", () => Data.Fit(new RiskOptions()));
        Refuses("at most 0.5", () => Data.Fit(0.99));
        Refuses("twice", () => Data.Fit(0.1, 0.1));
        Refuses("confidence level", () => Data.Fit(Options with { Level = 95 }));
        Refuses("thread", () => Data.Fit(Options with { Threads = 0 }));
        Refuses("no covariate 2", () => Data.Fit(Options with { Over = 2 }));
        Refuses("sphere", () =>
            (Data with { Options = new() { Metric = Metric.Haversine } }).Fit(Options with { Over = 0 }));
        Refuses("2 times", () => (Data with { Time = [1, 2] }).Fit(0.1));
        Refuses("the time", () => (Data with { Time = [.. Data.Y.Select(_ => double.NaN)] }).Fit(0.1));
        Refuses("at least 30 rows", () => Draw(29).Fit(0.1));
        Refuses("30 uncensored rows", () => (Data with { Options = new() { Cap = 0.7 } }).Fit(0.1));
        Refuses("is the same", () => Draw(50, (_, _) => 3).Fit(0.1));
        Refuses("too far apart", () => (Data with { Y = [1e308, .. Data.Y[1..]] }).Fit(0.1));
        Refuses("needs 2", () => Model.Predict([0.5], new double[9]));
        Refuses("9 columns", () => Model.Predict([0.5, 0.5], new double[3]));
        Refuses("Only a risk model", () => _ = new TailEstimator(
            Data.Sample(), new EstimateOptions { Bandwidth = [0.2], K = 20, Measures = Options.Measures }));
    }

    [Fact]
    public void Equal_options_compare_equal()
    {
        static RiskOptions Make(double perYear) =>
            new() { Measures = [RiskMeasure.ReturnPeriod(10, perYear)], Time = new double[] { 1, 2 } };
        Assert.Equal(Make(365), Make(365));
        Assert.Equal(Make(365).GetHashCode(), Make(365).GetHashCode());
        Assert.NotEqual(Make(365), Make(12));
    }

    private sealed class Reporter(Action<double> report) : IProgress<double>
    {
        public void Report(double value) => report(value);
    }
}
