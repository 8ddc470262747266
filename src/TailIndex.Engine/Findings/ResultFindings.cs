using System.Globalization;

namespace TailIndex;

/// <summary>Explains the cells of a result that are empty, infinite or meaningless although their row is ok.</summary>
internal static class ResultFindings
{
    /// <summary>With about this many runs, intervals cover only 86–93% of the time.</summary>
    private const int FewRuns = 10;

    /// <summary>Whether a plan has any column that could give a finding.</summary>
    public static bool Apply(EstimatePlan plan) =>
        plan.Measures.Length > 0 || plan.Timeline is not null || plan.Estimators.Any(e => e.UsesRho || !e.HasWeights);

    public static IEnumerable<Finding> Of(EstimateTable table, EstimatePlan plan)
    {
        List<Finding> found = [];
        if (plan.Slots.Runs is int runs)
        {
            Look("few_runs", runs, runs, count => count < FewRuns,
                $"There are fewer than {FewRuns} runs, so intervals are too narrow, or empty; try a larger k.");
        }
        foreach ((Estimator estimator, EstimatorSlots slots) in plan.Estimators.Zip(plan.Slots.Estimators))
        {
            int gamma = slots.Gamma.Value;
            if (estimator.UsesRho)
            {
                Look("nonpositive_index", gamma, gamma, value => value <= 0,
                    $"{estimator} is 0 or below, where its error and interval mean nothing; use the moment estimator.");
            }
            if (!estimator.HasWeights)
            {
                Look("not_heavy", gamma, slots.Gamma.Upper, upper => upper < 0,
                    $"{estimator}_hi is below 0, so the tail is not heavy; use this estimator, as others err high.");
            }
            foreach ((RiskMeasure measure, IntervalSlots cells) in plan.Measures.Zip(slots.Measures))
            {
                string name = table.Columns[cells.Value];
                Look("empty_measure", gamma, cells.Value, double.IsNaN,
                    $"{name} is empty: {WhyEmpty(measure, estimator)}.");
                if (measure.Kind != RiskKind.Shortfall) continue;
                Look("infinite_shortfall", gamma, cells.Value, double.IsInfinity,
                    $"{name} is infinite, since the tail index is 1 or more; use a quantile.");
            }
        }
        return found;

        // Tests one column, in the rows where another has a value.
        void Look(string code, int defined, int column, Func<double, bool> applies, FormattableString message)
        {
            int rows = 0, affected = 0;
            for (int row = 0; row < table.Count; row++)
            {
                if (double.IsNaN(table.ValueBuffers[defined].Span[row])) continue;
                rows++;
                if (applies(table.ValueBuffers[column].Span[row])) affected++;
            }
            if (affected > 0) found.Add(new(code, (double)affected / rows, message));
        }
    }

    private static string WhyEmpty(RiskMeasure measure, Estimator estimator)
    {
        string also = estimator.UsesRho ? ", and the estimate above 0" : "";
        const string Advice = "try a larger k, or risk, which always answers";
        if (measure.Kind == RiskKind.Exceedance) return $"the level must lie beyond the threshold{also}; {Advice}";
        double p = measure.Argument;
        CultureInfo plain = CultureInfo.InvariantCulture;
        string advice = p > 0.5 ? string.Create(plain, $"for that percentile give {1 - p:G6}") : Advice;
        return string.Create(plain, $"its tail probability, {p:G3}, must be below k/m{also}; {advice}");
    }
}
