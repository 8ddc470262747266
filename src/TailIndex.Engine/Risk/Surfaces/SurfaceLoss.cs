using System.Runtime.CompilerServices;

namespace TailIndex.Risk;

/// <summary>What a <see cref="Surface"/> minimises. The surface's constant is free: a loss takes care of it.</summary>
internal interface ISurfaceLoss
{
    /// <summary>How many sweeps on a simpler loss must come first, to bring Newton's method near enough.</summary>
    int RoughSweeps { get; }

    /// <summary>Fills in the derivatives at the fitted values. False if there is nothing to fit.</summary>
    bool Differentiate(double[] fitted, bool isRough, Slopes slopes);
}

/// <summary>The derivatives of a loss, by row.</summary>
internal sealed class Slopes(RowSet rows)
{
    /// <summary>Minus the first derivative. These add up to 0.</summary>
    public double[] Pull { get; } = new double[rows.Count];

    /// <summary>The second derivative, or its expectation.</summary>
    public double[] Weight { get; } = new double[rows.Count];

    /// <summary>How far the quadratic that they describe can be trusted.</summary>
    public double LongestStep { get; set; }

    /// <summary>
    /// The variance of the total pull, per unit of weight. It is taken from the totals of blocks where that is more,
    /// so that a run counts as the one piece of evidence that it is.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Dispersion()
    {
        double[] totals = new double[Folds.MostBlocks];
        double squares = 0, weight = 0;
        for (int row = 0; row < Pull.Length; row++)
        {
            totals[rows.Blocks[row]] += Pull[row];
            (squares, weight) = (squares + Pull[row] * Pull[row], weight + Weight[row]);
        }
        return Math.Max(squares, totals.Sum(total => total * total)) / weight;
    }
}

/// <summary>
/// The height that a given share of the rows exceeds. This is the pinball loss with its corner rounded, which gives it
/// a second derivative and makes ties harmless: a row counts as above by clamp(½ + residual/(2δ), 0, 1).
/// </summary>
internal sealed class LevelLoss(double[] heights, double share) : ISurfaceLoss
{
    /// <summary>Enough rows to place the corner.</summary>
    private const int Probes = 2048;

    public int RoughSweeps => 1;

    /// <summary>The residual that a share of the rows exceeds, and their mean excess over it.</summary>
    public static (double Threshold, double MeanExcess) Top(double[] heights, double[] fitted, double share)
    {
        int count = (int)Math.Min(heights.Length, Math.Max(Probes, 100 / share)), k = (int)Math.Ceiling(share * count);
        double[] residuals = new double[count];
        for (int i = 0; i < count; i++)
        {
            int row = (int)((i + 0.5) * heights.Length / count);
            residuals[i] = heights[row] - fitted[row];
        }
        int[] order = Kernels.ResponseSort.Descending(residuals, sign: 1);
        double threshold = residuals[order[k]];
        return (threshold, order.Take(k).Average(i => residuals[i] - threshold));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Differentiate(double[] fitted, bool isRough, Slopes slopes)
    {
        (double[] pull, double[] weight) = (slopes.Pull, slopes.Weight);
        if (isRough)
        {
            // Least squares finds a trend of any steepness in one step.
            for (int row = 0; row < pull.Length; row++) pull[row] = Math.Max(heights[row], 0) - fitted[row];
            Array.Fill(weight, 1);
            slopes.LongestStep = double.PositiveInfinity;
        }
        else
        {
            (double corner, double excess) = Top(heights, fitted, share);
            if (!(excess > 1e-12)) return false;
            // 2δ is the mean excess. The least weight, a twentieth of the usual, serves where no row is near.
            double slope = 1 / excess, least = share / excess / 20;
            for (int row = 0; row < pull.Length; row++)
            {
                double above = 0.5 + (heights[row] - fitted[row] - corner) * slope;
                pull[row] = Math.Clamp(above, 0, 1);
                weight[row] = pull[row] == above ? slope : least;
            }
            slopes.LongestStep = 1.5 * excess;
        }
        double mean = pull.Average();
        for (int row = 0; row < pull.Length; row++) pull[row] -= mean;
        return true;
    }
}

/// <summary>
/// The logarithm of the mean excess of height, which is the local Hill estimate: the likelihood of exponential
/// excesses, where a censored one adds to the total but not to the count.
/// </summary>
/// <param name="excesses">Positive.</param>
/// <param name="censored">By row, or empty.</param>
internal sealed class SpreadLoss(double[] excesses, bool[] censored) : ISurfaceLoss
{
    public int RoughSweeps => 0;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Differentiate(double[] fitted, bool isRough, Slopes slopes)
    {
        double[] pull = slopes.Pull;
        int known = pull.Length - censored.Count(flag => flag);
        if (known == 0) return false;
        for (int row = 0; row < pull.Length; row++) pull[row] = excesses[row] * Math.Exp(-fitted[row]);
        double mean = pull.Sum() / known;
        for (int row = 0; row < pull.Length; row++)
        {
            double count = censored.Length > 0 && censored[row] ? 0 : 1, expected = pull[row] / mean;
            (pull[row], slopes.Weight[row]) = (expected - count, censored.Length > 0 ? (expected + count) / 2 : 1);
        }
        slopes.LongestStep = 0.7;
        return true;
    }
}
