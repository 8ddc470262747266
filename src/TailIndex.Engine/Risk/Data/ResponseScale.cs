namespace TailIndex.Risk;

/// <summary>
/// The scale on which the model works: a height is asinh((y − origin)/unit). In the tail that is log y plus a constant,
/// so a Pareto tail is exponential and a factor is a shift; but zeros and negative values have heights too.
/// </summary>
/// <remarks>
/// Where no response is positive, as in the lower tail of river flows, the tail is that of 1/|y|, and ends at 0.
/// </remarks>
/// <param name="Origin">0, unless there are both signs and the tail itself reaches below 0 somewhere.</param>
/// <param name="Unit">Where the scale turns from linear to logarithmic.</param>
internal readonly record struct ResponseScale(double Origin, double Unit)
{
    /// <summary>Of the responses above the origin, at least this share lies on the linear part.</summary>
    private const double LinearShare = 0.01;

    /// <summary>Each axis is cut into so many stretches, to see where the responses are lowest.</summary>
    private const int Stretches = 8;

    /// <summary>With a smaller share of positive responses there is too little room above 0 for a tail.</summary>
    private const double LeastPositive = 0.25;

    /// <summary>
    /// Where both signs are common, as in returns, values near 0 are nothing special. The unit is then this share of
    /// the least median of a stretch's positive responses, which bends its tail by less than 1%.
    /// </summary>
    private const double UnitOfMedian = 0.25, CommonShare = 0.05;

    /// <summary>The height of the origin. It keeps heights positive where no response is.</summary>
    public double Lift { get; private init; }

    /// <summary>The height that no quantile can pass; usually +∞.</summary>
    public double Ceiling => Lift > 0 ? Lift : double.PositiveInfinity;

    /// <param name="responses">In descending order, and not all equal.</param>
    /// <param name="places">By axis, in the same order.</param>
    public static ResponseScale For(double[] responses, double[][] places)
    {
        if (responses[0] <= 0) return EndingAtZero(responses);
        (int Positive, int Negative, double Median)[] stretches =
            responses[^1] < 0 ? [.. places.SelectMany(axis => Survey(responses, axis))] : [];
        // Two standard errors of slack, so that chance does not move the origin of a small sample of returns.
        bool isTooLow = stretches.Any(s =>
            s.Positive + Math.Sqrt(s.Positive + s.Negative) < LeastPositive * (s.Positive + s.Negative));
        double origin = isTooLow ? LowOrigin(responses) : 0;

        double unit = responses[(int)((1 - LinearShare) * Array.FindLastIndex(responses, y => y > origin))] - origin;
        if (!isTooLow && responses[(int)((1 - CommonShare) * responses.Length)] < 0)
            unit = Math.Max(unit, UnitOfMedian * stretches.Where(s => s.Positive > 0).Min(s => s.Median));
        // This bound keeps the largest heights finite.
        return new(origin, Math.Max(unit, (responses[0] - responses[^1]) * 1e-100));
    }

    public double Height(double response) => Math.Asinh((response - Origin) / Unit) + Lift;

    public double Response(double height) => Origin + Unit * Units(height);

    /// <summary>(y − origin)/unit.</summary>
    public double Units(double height) => Math.Sinh(Math.Min(height, Ceiling) - Lift);

    /// <summary>
    /// If 0 occurs, it lies one step beyond the nearest response. If not, it is all but out of reach.
    /// </summary>
    private static ResponseScale EndingAtZero(double[] responses)
    {
        double unit = responses[0] < 0 ? -1e-6 * responses[0] : -Array.Find(responses, y => y < 0);
        unit = Math.Max(unit, Math.Max(-1e-100 * responses[^1], double.Epsilon));
        return new(0, unit) { Lift = 1 + Math.Asinh(-responses[^1] / unit) };
    }

    /// <summary>For each stretch of an axis: how many responses have each sign, and the median positive one.</summary>
    private static (int Positive, int Negative, double Median)[] Survey(double[] responses, double[] places)
    {
        var stretches = new (int Positive, int Negative, double Median)[Stretches];
        int Of(int row) => Math.Min((int)(places[row] * Stretches), Stretches - 1);
        for (int row = 0; row < responses.Length; row++)
        {
            if (responses[row] > 0) stretches[Of(row)].Positive++;
            if (responses[row] < 0) stretches[Of(row)].Negative++;
        }
        int[] seen = new int[Stretches];
        for (int row = 0; responses[row] > 0; row++)
        {
            if (seen[Of(row)]++ == stretches[Of(row)].Positive / 2) stretches[Of(row)].Median = responses[row];
        }
        return stretches;
    }

    /// <summary>Below nearly all responses, by as much again as they spread, so that heights are near linear.</summary>
    private static double LowOrigin(double[] responses)
    {
        int outlying = (int)(0.02 * responses.Length);
        double low = responses[^(outlying + 1)], spread = responses[responses.Length / 2] - low;
        return low - (spread > 0 ? spread : responses[0] - responses[^1]);
    }
}
