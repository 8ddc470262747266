using System.Runtime.CompilerServices;

namespace TailIndex.Cli;

/// <summary>Counts the points that have an estimate but a cell that needs explaining, for standard error.</summary>
internal sealed class CaveatTally
{
    private const int FewRuns = 10;

    private readonly List<Caveat> _caveats = [];

    public CaveatTally(EstimateOptions options)
    {
        foreach (Estimator estimator in options.Estimators)
        {
            if (estimator == Estimator.HZ || estimator == Estimator.Opt)
            {
                _caveats.Add(new(estimator.Name, estimator.Name, gamma => gamma <= 0, $"{estimator} is 0 or below",
                    "its error and interval assume a heavy tail, and mean nothing there: see --estimator moment"));
            }
            foreach (RiskMeasure measure in options.Measures)
            {
                string column = $"{estimator}_{measure}", why = measure.Kind == RiskKind.Exceedance
                    ? "the level must lie beyond the threshold"
                    : $"its tail probability, {measure.Argument:G3}, must be below k/m";
                if (measure.Kind != RiskKind.Exceedance && measure.Argument > 0.5)
                    why += $"; for that percentile give {1 - measure.Argument:G6}";
                else if (estimator == Estimator.HZ || estimator == Estimator.Opt) why += ", and the estimate above 0";
                _caveats.Add(new(estimator.Name, column, double.IsNaN, $"{column} is empty", why));
                if (measure.Kind != RiskKind.Shortfall) continue;
                _caveats.Add(new(estimator.Name, column, double.IsInfinity, $"{column} is infinite",
                    "the tail index is 1 or more"));
            }
        }
        if (options.Estimators.Contains(Estimator.Moment))
        {
            _caveats.Add(new("moment", "moment_hi", upper => upper < 0, "moment_hi is below 0",
                "the tail is not heavy there, which the other estimators assume"));
        }
        if (!options.Time.IsEmpty)
        {
            _caveats.Add(new("runs", "runs", runs => runs < FewRuns, $"There are fewer than {FewRuns} runs",
                "intervals are rough, and empty with one run: try a larger k"));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(EstimateTable table)
    {
        foreach (Caveat caveat in _caveats)
        {
            ReadOnlySpan<double> defined = table[caveat.Where], values = table[caveat.Column];
            for (int row = 0; row < values.Length; row++)
            {
                if (!double.IsNaN(defined[row]) && caveat.Applies(values[row])) caveat.Count++;
            }
        }
    }

    public void Report(Terminal terminal)
    {
        foreach (Caveat caveat in _caveats.Where(caveat => caveat.Count > 0))
            terminal.Tell($"{caveat.What} at {Wording.Count(caveat.Count, "point")} ({caveat.Why}).");
    }

    /// <summary>A test of one column, in the rows where another has a value.</summary>
    private sealed record Caveat(string Where, string Column, Func<double, bool> Applies, string What, string Why)
    {
        public long Count { get; set; }
    }
}
