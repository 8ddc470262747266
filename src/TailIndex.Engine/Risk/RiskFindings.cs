namespace TailIndex.Risk;

/// <summary>
/// What a user of a risk model should be told. A finding's share is that of the rows whose places it affects.
/// </summary>
internal static class RiskFindings
{
    /// <summary>
    /// A count is out if it misses by this factor, and by so many standard errors that chance is unlikely.
    /// </summary>
    private const double TolerableRatio = 1.5, TolerableSurprise = 3;

    /// <summary>
    /// With fewer exceedances expected in the whole sample, a level is ten times rarer than the record.
    /// </summary>
    private const double LeastExpected = 0.1;

    /// <summary>Shares of places are taken at so many rows.</summary>
    private const int Probes = 256;

    public static IEnumerable<Finding> Of(RiskFit fit, RiskMeasure[] measures, IReadOnlyList<HeldOutCount> record)
    {
        double[][] curves = fit.Table.WholeAt(fit.Rows.All.Thin(Probes).Places);
        Finding[] fills = [.. DataFindings.FillValues(fit.Sample)];
        Finding? pile = Piled(fit, fills);
        Finding?[] findings =
        [
            .. fills,
            // A pile spoils the record too, and in the direction opposite to the true error.
            pile ?? record.Select(Miscalibrated).FirstOrDefault(finding => finding is not null),
            BeyondData(fit, measures, curves),
            BeyondCap(fit, measures, curves),
            FewTimes(fit),
            RunsNotCounted(fit, measures),
            InfiniteMean(fit, measures, curves),
        ];
        return findings.OfType<Finding>().Select(finding => finding with { Whole = "rows" });
    }

    private static Finding? Piled(RiskFit fit, Finding[] fills)
    {
        int censored = fit.Rows.Censored.Count(flag => flag);
        // A few responses just short of a declared cap are no second one.
        if (Pile.Find(fit.Sample.Index.Ranking) is not Pile pile || pile.End <= 1.4 * censored) return null;
        double at = fit.Sign * pile.Value;
        if (fills.Any(fill => fill.FillValue == at)) return null;
        const string Cut = "so the results understate the risk; if that is a timeout or limit, give it as the cap";
        const string Apart = "far from the rest, and distort the tail; drop them if they mark missing values";
        return pile.IsDetached
            ? new("detached_pile", 1, $"The extremes pile up at {at:G7}, {Apart}.")
            : new("capped", 1, $"The extremes pile up at {at:G7}, {Cut}.");
    }

    private static Finding? Miscalibrated(HeldOutCount count)
    {
        bool IsOut(int observed, double expected) =>
            Math.Abs(Math.Log(observed / expected)) > Math.Log(TolerableRatio)
            && Math.Abs(HeldOutCounter.Surprise((observed, expected))) > TolerableSurprise * Math.Sqrt(count.RunEffect);

        bool everywhere = IsOut(count.Observed, count.Expected);
        if (!everywhere && !IsOut(count.RegionObserved, count.RegionExpected)) return null;
        (int seen, double due, string where) = everywhere
            ? (count.Observed, count.Expected, "")
            : (count.RegionObserved, count.RegionExpected, $" with {count.Region}");
        string verdict = seen > due ? "understate" : "overstate";
        string advice = $"so the results {verdict} the risk; look for a missing covariate, a trend or heavy rounding";
        return new("miscalibrated", due / count.Expected,
            $"Held-out rows{where} passed the quantile at p = {count.P:G3} {seen} times, not {due:0.#}, {advice}.");
    }

    private static Finding? BeyondData(RiskFit fit, RiskMeasure[] measures, double[][] curves)
    {
        double Chance(RiskMeasure measure) => !measure.IsOfLevel
            ? measure.Argument
            : curves.Average(curve => DepthScale.Chance(DepthScale.Reaching(curve, fit.HeightOf(measure.Argument))));

        string names = string.Join(", ", measures.Where(measure => Chance(measure) * fit.Rows.Count < LeastExpected));
        const string Advice = "it rests on the shape of the tail alone and may err either way, so quote the interval";
        return names == "" ? null : new("beyond_data", 1,
            $"For {names} the level is over ten times rarer than {fit.Rows.Count} rows can show: {Advice}.");
    }

    private static Finding? BeyondCap(RiskFit fit, RiskMeasure[] measures, double[][] curves)
    {
        double cap = fit.Rows.Cap;
        if (double.IsInfinity(cap)) return null;
        double share = curves.Count(curve => measures.Any(measure => measure.Kind switch
        {
            RiskKind.Exceedance or RiskKind.ReturnPeriod => fit.HeightOf(measure.Argument) > cap,
            RiskKind.Quantile => DepthScale.Height(curve, DepthScale.Of(measure.Argument)) > cap,
            _ => true,
        })) / (double)curves.Length;
        const string Advice = "they continue the tail below it as a power law, and overstate a tail that is lighter";
        return share == 0 ? null : new("beyond_cap", share,
            $"Some results lie beyond the cap of {fit.Sign * fit.Rows.Responses[0]:G6}: {Advice}.");
    }

    private static Finding? FewTimes(RiskFit fit)
    {
        const string Advice = "intervals are too narrow if extremes come in runs, so give a finer time";
        return fit.Rows.Time.Length == 0 || fit.Rows.Folds.FollowTime ? null : new("few_times", 1,
            $"The time makes no {Folds.FewestTimes} blocks of like size, so rows were held out at random: {Advice}.");
    }

    private static Finding? RunsNotCounted(RiskFit fit, RiskMeasure[] measures)
    {
        if (fit.Over is null || fit.Events is not null || measures.All(measure => measure.PerYear is null)) return null;
        string cause = fit.Rows.Time.Length == 0 ? "There is no time" : "There are too few times";
        const string Advice = "if extremes come in runs this overstates the risk, so give the time of each row";
        return new("runs_not_counted", 1, $"{cause} to tell runs by, so each exceedance counts as an event: {Advice}.");
    }

    private static Finding? InfiniteMean(RiskFit fit, RiskMeasure[] measures, double[][] curves)
    {
        double share = curves.Count(curve => TailMean.IsInfinite(curve, fit.Rows.Scale)) / (double)curves.Length;
        if (share == 0 || measures.All(measure => measure.Kind != RiskKind.Shortfall)) return null;
        return new("infinite_mean", share,
            $"The tail index reaches 1, where the expected shortfall is infinite; use a quantile there.");
    }
}
