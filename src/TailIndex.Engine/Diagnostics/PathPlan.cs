using TailIndex.Kernels;

namespace TailIndex;

/// <summary>Turns one window, from any space, into the table of its path over k. Threads share it.</summary>
internal sealed class PathPlan(EstimatePlan plan, WindowRule rule)
{
    private const string Spacing = "spacing";

    public IReadOnlyList<string> Columns { get; } = plan.Columns.Contains(Spacing)
        ? throw Guard.Invalid($"A path has a column named {Spacing}; give the estimator another name.")
        : [.. plan.Columns, Spacing];

    public EstimateTable Trace(Window window, CancellationToken cancellation = default)
    {
        var steps = new Steps(window, rule);
        var table = new EstimateTable(Columns, steps.Count) { Count = steps.Count };
        new BatchEstimator(plan).Estimate(steps, table, 0, new WorkMonitor(null, cancellation));

        Span<double> spacings = table.ValueBuffers[^1].Span;
        spacings[0] = double.NaN;
        if (window.Ranks.Length > 1) SpacingTest.Spacings(window, spacings);
        return table;
    }

    /// <summary>
    /// The same window at k = 1, 2, …, posing as a batch of points. So a path gets its statuses, errors and intervals
    /// from the code that serves every other estimate.
    /// </summary>
    private sealed class Steps : WindowBatch
    {
        private readonly int[] _ranks;

        public Steps(Window window, WindowRule rule)
            : base(window.Ranking, rule)
        {
            _ranks = window.Ranks.ToArray();
            // The window may hold more ranks than the path has steps: censoring below the threshold needs them all.
            int largestK = rule.K ?? WindowRule.KOf(rule.KFraction.GetValueOrDefault(), window.M);
            Begin(Math.Max(1, Math.Min(largestK, _ranks.Length - 1)));
            M.AsSpan(0, Count).Fill(window.M);
            Radius.AsSpan().Fill(window.Radius);
            IsInvalid[0] = window.Status == PointStatus.InvalidPoint;
            ChooseK([.. Enumerable.Range(largestK == 0 ? 0 : 1, Count)]);
        }

        public override bool IsPath => true;

        public override void Select(int[] k, IRankSink sink, WorkMonitor monitor)
        {
            for (int step = 0; step < Count; step++)
            {
                monitor.ThrowIfCancelled();
                if (k[step] > 0) sink.Accept(step, _ranks.AsSpan(0, Math.Min(k[step] + 1, _ranks.Length)));
            }
        }

        public override void Sum(int[] k, CoefficientTable coefficients, WindowSums sums, WorkMonitor monitor)
        {
            if (coefficients.OffsetByK is not null || _ranks.Length < 2)
            {
                base.Sum(k, coefficients, sums, monitor);
                return;
            }
            double[] responses = Ranking.Responses, logs = Ranking.Logs;
            for (int step = 0; step < Count; step++)
            {
                sums.Threshold[step] = responses[_ranks[step + 1]];
                sums.Status[step] = Ranking.StatusOf(responses[_ranks[0]], sums.Threshold[step]);
            }
            // The rows serve every k, and lowering the threshold by one spacing adds that spacing to every term so far.
            for (int series = 0; series < coefficients.Series; series++)
            {
                double coefficientsSoFar = 0, sum = 0;
                for (int step = 0; step < Count; step++)
                {
                    coefficientsSoFar += coefficients.Values[series * coefficients.SharedStride + step];
                    sum += coefficientsSoFar * (logs[_ranks[step]] - logs[_ranks[step + 1]]);
                    sums.Sums[series * sums.Capacity + step] = sum;
                }
            }
        }
    }
}
