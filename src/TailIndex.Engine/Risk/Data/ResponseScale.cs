namespace TailIndex.Risk;

/// <summary>
/// The scale on which the model works: a height is asinh((y − origin)/unit). In the tail that is log y plus a constant,
/// so a Pareto tail is exponential and a factor is a shift; but zeros and negative values have heights too.
/// </summary>
/// <param name="Origin">0, unless the tail itself reaches below 0 somewhere.</param>
/// <param name="Unit">Where the scale turns from linear to logarithmic.</param>
internal readonly record struct ResponseScale(double Origin, double Unit)
{
    /// <summary>The share of the responses above the origin that lie on the linear part.</summary>
    private const double LinearShare = 0.01;

    /// <summary>Each axis is cut into so many stretches, in the search for one whose tail is negative.</summary>
    private const int Stretches = 8;

    /// <summary>A stretch with a smaller share of positive responses has too little room above 0 for a tail.</summary>
    private const double LeastPositive = 0.25;

    /// <param name="responses">In descending order, and not all equal.</param>
    /// <param name="places">By axis, in the same order.</param>
    public static ResponseScale For(double[] responses, double[][] places)
    {
        double origin = responses[0] <= 0 || places.Any(axis => HasNegativeStretch(responses, axis))
            ? LowOrigin(responses)
            : 0;
        int above = Array.FindLastIndex(responses, y => y > origin);
        // The second bound keeps the largest height finite.
        double unit = responses[(int)((1 - LinearShare) * above)] - origin;
        return new(origin, Math.Max(unit, (responses[0] - origin) * 1e-100));
    }

    public double Height(double response) => Math.Asinh((response - Origin) / Unit);

    public double Response(double height) => Origin + Unit * Math.Sinh(height);

    private static bool HasNegativeStretch(double[] responses, double[] places)
    {
        if (responses[^1] >= 0) return false;
        int[] positive = new int[Stretches + 1], negative = new int[Stretches + 1];
        for (int row = 0; row < responses.Length; row++)
        {
            if (responses[row] != 0) (responses[row] > 0 ? positive : negative)[(int)(places[row] * Stretches)]++;
        }
        // Two standard errors of slack, so that chance does not move the origin of a small sample of returns.
        return positive.Zip(negative, (up, down) => up + Math.Sqrt(up + down) < LeastPositive * (up + down))
            .Contains(true);
    }

    /// <summary>Below nearly all responses, by as much again as they spread: a shift in y is then one in height.</summary>
    private static double LowOrigin(double[] responses)
    {
        int outlying = (int)(0.02 * responses.Length);
        double low = responses[^(outlying + 1)], spread = responses[responses.Length / 2] - low;
        return low - (spread > 0 ? spread : responses[0] - responses[^1]);
    }
}
