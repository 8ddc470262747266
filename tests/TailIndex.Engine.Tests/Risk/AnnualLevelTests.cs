using MathNet.Numerics.RootFinding;
using static TailIndex.Tests.Risk.RiskCase;

namespace TailIndex.Tests.Risk;

public class AnnualLevelTests
{
    private const int Years = 60, Days = 365;

    private static readonly RiskOptions Options = new()
    {
        Measures = [RiskMeasure.ReturnLevel(5, Days), RiskMeasure.Quantile(1.0 / (5 * Days))],
        Over = 0,
    };

    [Fact]
    public void It_is_chances_that_are_averaged()
    {
        RiskCase data = Draw(5000, (x, p) => Usual(x, p) * (1 + x[1]), axes: 2);
        RiskModel averaged = data.Fit(Options);
        double level = At(averaged, 0.3)[0];
        RiskModel local = data.Fit(new RiskOptions { Measures = [RiskMeasure.Exceedance(level)] });
        Near.Equal(1, 5 * Days * data.X[0].Average(x => At(local, x, 0.3)[0]), 0.03);
        Assert.Equal(1, averaged.DefaultPoints.Dimensions);
        Assert.Equal(["runs_not_counted"], averaged.Findings.Select(finding => finding.Code));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(0.5)]
    [InlineData(0.8)]
    public void A_run_counts_as_one_event(double persistence)
    {
        RiskModel model = River(persistence, seed: 1).Fit(Options);
        Assert.Equal((0, 1), (model.Dimensions, model.Predict().Count));
        double[] levels = At(model);
        double[] rarity =
            At(model.WithMeasures(RiskMeasure.Exceedance(levels[0]), RiskMeasure.ReturnPeriod(levels[0], Days)));
        Near.Equal(5, rarity[3], 1e-6);
        double eventsPerExceedance = 1 / (5 * Days * rarity[0]);
        Assert.InRange(eventsPerExceedance / (1 - persistence), 0.7, 1.4);

        double truth = Brent.FindRoot(flow => 5 * (1 - persistence) * ExceedancesPerYear(flow) - 1, 10, 1000);
        Assert.InRange(truth, levels[1], levels[2]);
        Assert.InRange(levels[0] / truth, 0.8, 1.25);
    }

    [Fact]
    public void The_day_orders_rows_whose_time_is_only_a_year()
    {
        RiskCase dated = River(0.8, seed: 2);
        RiskCase coarse = dated with { Time = [.. dated.Time.Select(t => Math.Floor(t / Days))] };
        double[] byDate = At(dated.Fit(Options)), byYear = At(coarse.Fit(Options));
        Assert.InRange(byDate[0] / byDate[3], 0.5, 0.8);
        Near.Equal(byDate[0] / byDate[3], byYear[0] / byYear[3], 0.05);
    }

    [Fact]
    public void Stations_that_flood_together_each_have_their_own_events()
    {
        RiskCase one = River(0, seed: 3), twins = one with
        {
            X = [[.. one.X[0], .. one.X[0]], [.. one.Y.Select(_ => 0.0), .. one.Y.Select(_ => 1.0)]],
            Y = [.. one.Y, .. one.Y.Select(y => 3 * y)],
            Time = [.. one.Time, .. one.Time],
            Options = new() { Periods = [Days, 0] },
        };
        RiskModel model = twins.Fit(Options);
        Assert.InRange(At(model, 0)[0] / At(model, 0)[3], 0.93, 1);
        Assert.InRange(At(model, 1)[0] / At(model, 0)[0], 2.4, 3.3);
    }

    private static RiskCase River(double persistence, ulong seed)
    {
        var chances = new RunningChances(new SeededRandom(seed), persistence);
        double[] time = [.. Enumerable.Range(0, Years * Days).Select(t => (double)t)];
        double[] days = [.. time.Select(t => t % Days)];
        double[] flows = [.. days.Select(day => FloodSimulation.Quantile(day, chances.Next()))];
        return new([days], flows, (x, p) => FloodSimulation.Quantile(x[0], p))
        {
            Time = time,
            Options = new() { Periods = [Days] },
        };
    }

    private static double ExceedancesPerYear(double flow) => Enumerable.Range(0, Days).Sum(day =>
        Math.Exp(Brent.FindRoot(logP => Math.Log(FloodSimulation.Quantile(day, Math.Exp(logP)) / flow), -60, 0)));
}
