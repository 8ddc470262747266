namespace TailIndex.Cli;

/// <summary>Warns where an estimate has the status ok, and yet should not be taken at its word.</summary>
internal static class Doubts
{
    /// <summary>The share of the windows looked at that earns a warning.</summary>
    private const double Many = 0.2;

    public static void Report(Job job, Terminal terminal)
    {
        EstimateOptions options = job.Options;
        Sample sample = job.Data.Sample;
        if (sample.PositiveCount == 0)
        {
            terminal.Tell(sample.Options.Tail == Tail.Lower
                ? "Warning: no response is negative. For values that approach 0, take the upper tail of 1/Y."
                : "Warning: no response is positive. For large negative values, give --tail lower.");
            return;
        }

        var audit = new Audit(sample, options, job.Points);
        if (audit.ShareCoarselyRounded() is >= Many and double rounded)
        {
            terminal.Tell(
                $"Warning: in about {100 * rounded:F0}% of the windows the responses are so coarsely rounded " +
                "that ties at the threshold can move the estimate by more than its standard error. Try a smaller k.");
        }

        // Extrapolation magnifies a wrong tail, and nobody has looked at a k that was chosen for them.
        bool assumesPareto = options.Estimators.Any(estimator => estimator != Estimator.Moment);
        if (assumesPareto && (options.Measures.Count > 0 || job.KWasChosen)
            && audit.ShareLighterThanPareto() is >= Many and double lighter)
        {
            string overstated = options.Measures.Count > 0 ? "the tail index and its risk measures" : "the tail index";
            terminal.Tell(
                $"Warning: in about {100 * lighter:F0}% of the windows the tail gets lighter towards its end, " +
                $"so hill overstates {overstated}. Compare with --estimator moment, and with a smaller k.");
        }
        if (options.Measures.Count > 0 && job.BandwidthWasChosen)
        {
            terminal.Tell(
                "Warning: h was chosen for the tail index alone. Risk measures also depend on the level of the " +
                "response, which a wide window blends: if that varies, as between seasons, give a smaller --h.");
        }
    }
}
