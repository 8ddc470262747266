using System.Globalization;
using System.Runtime.CompilerServices;

namespace TailIndex.Risk;

/// <summary>Compares every row with the quantiles of the replicate that left it out.</summary>
/// <remarks>The blend's weights have seen all folds, so the record flatters the model a little.</remarks>
internal sealed class HeldOutCounter
{
    private const int Quarters = 4;

    /// <summary>
    /// Always counted, unless fewer than <see cref="TellingCount"/> exceedances are expected; then ten times it.
    /// </summary>
    private const double UsualP = 0.01, TellingCount = 5;

    /// <summary>
    /// Blocks that the model gets wrong look like runs too. Floods seldom reach this, so more is no excuse.
    /// </summary>
    private const double MostRunEffect = 12;

    private readonly RiskFit _fit;

    /// <summary>By the user's covariate: each row's quarter, and each quarter's name.</summary>
    private readonly (byte[] OfRow, string[] Names)[] _regions;

    private HeldOutCounter(RiskFit fit) =>
        (_fit, _regions) = (fit, [.. Enumerable.Range(0, fit.Sample.Dimensions).Select(axis => Cut(fit, axis))]);

    public static HeldOutCount[] Count(RiskFit fit, RiskMeasure[] measures)
    {
        int n = fit.Rows.Count;
        var counter = new HeldOutCounter(fit);
        return [.. measures.Where(measure => !measure.IsOfLevel).Select(measure => measure.Argument)
            .Where(p => n * p >= 1).Append(n * UsualP >= TellingCount ? UsualP : 10 * UsualP)
            .Distinct().OrderDescending().Select(counter.Count).Where(count => count.Expected > 0)];
    }

    private static (byte[] OfRow, string[] Names) Cut(RiskFit fit, int axis)
    {
        double[][] x = fit.Rows.Covariates;
        double[] values = !fit.Sample.Space.IsSphere ? x[axis] : [.. x[0].Select((_, row) => 180 * (axis == 0
            ? double.Atan2Pi(x[2][row], double.Hypot(x[0][row], x[1][row]))
            : double.Atan2Pi(x[1][row], x[0][row])))];
        double[] places = fit.Sample.Space.IsSphere
            ? Array.ConvertAll(values, new AxisScale(values, double.PositiveInfinity).Place)
            : fit.Rows.Places[axis];

        byte[] quarters = new byte[values.Length];
        var ends = new (double Low, double High)[Quarters];
        Array.Fill(ends, (double.PositiveInfinity, double.NegativeInfinity));
        for (int row = 0; row < values.Length; row++)
        {
            int quarter = quarters[row] = (byte)Math.Min(places[row] * Quarters, Quarters - 1);
            ends[quarter] = (Math.Min(ends[quarter].Low, values[row]), Math.Max(ends[quarter].High, values[row]));
        }
        return (quarters, Array.ConvertAll(ends, end => string.Create(
            CultureInfo.InvariantCulture, $"{fit.Sample.NameOf(axis)} from {end.Low:G6} to {end.High:G6}")));
    }

    private HeldOutCount Count(double p)
    {
        Outcome[] outcomes = Outcomes(p);
        Tally[] blocks = Tallies(outcomes, _fit.Completed.Blocks, Folds.MostBlocks);
        var all = new Tally(blocks.Sum(b => b.Rows), blocks.Sum(b => b.Above), blocks.Sum(b => b.Equal));
        (Tally worst, string name) = _regions
            .SelectMany(axis => Tallies(outcomes, axis.OfRow, Quarters).Zip(axis.Names))
            .MaxBy(region => region.First.Rows == 0 ? -1 : Math.Abs(Surprise(region.First.Counts(p))));
        double runs = Excesses.RunEffect([.. blocks.Select(b => 1.0 * b.Above)], [.. blocks.Select(b => 1.0 * b.Rows)]);
        return new(p, all.Counts(p), name, worst.Counts(p)) { RunEffect = Math.Min(runs, MostRunEffect) };
    }

    /// <summary>In standard errors of a Poisson count, which on the scale of square roots are all ½.</summary>
    public static double Surprise((int Observed, double Expected) count) =>
        2 * (Math.Sqrt(count.Observed + 0.375) - Math.Sqrt(count.Expected + 0.375));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Outcome[] Outcomes(double p)
    {
        (CurveTable table, RowSet rows) = (_fit.Table, _fit.Completed);
        double depth = DepthScale.Of(p), cap = _fit.Rows.Cap;
        double[] quantiles = [.. Enumerable.Range(0, table.Lattice.Size * rows.FoldCount)
            .Select(i => DepthScale.Height(table.Curve(i / rows.FoldCount, i % rows.FoldCount), depth))];
        Span<int> knots = stackalloc int[table.Lattice.Corners];
        Span<double> shares = stackalloc double[knots.Length];
        var outcomes = new Outcome[rows.Count];
        for (int row = 0; row < outcomes.Length; row++)
        {
            table.Lattice.Surround(rows.Places, row, knots, shares);
            double quantile = 0;
            for (int c = 0; c < knots.Length; c++)
                quantile += shares[c] * quantiles[knots[c] * rows.FoldCount + rows.Folds[row]];
            double excess = rows.Heights[row] - quantile;
            outcomes[row] = quantile >= cap ? Outcome.Unknown
                : Math.Abs(excess) < Bands.Tie ? Outcome.Equal
                : excess > 0 ? Outcome.Above : Outcome.Below;
        }
        return outcomes;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Tally[] Tallies(Outcome[] outcomes, byte[] groups, int count)
    {
        int[,] counts = new int[count, (int)Outcome.Unknown + 1];
        for (int row = 0; row < outcomes.Length; row++) counts[groups[row], (int)outcomes[row]]++;
        return [.. Enumerable.Range(0, count).Select(group =>
        {
            (int above, int equal) = (counts[group, (int)Outcome.Above], counts[group, (int)Outcome.Equal]);
            return new Tally(counts[group, (int)Outcome.Below] + equal + above, above, equal);
        })];
    }

    private enum Outcome : byte
    {
        Below,
        Equal,
        Above,
        Unknown,
    }

    private readonly record struct Tally(int Rows, int Above, int Equal)
    {
        public (int Observed, double Expected) Counts(double p) =>
            (Math.Clamp((int)Math.Round(p * Rows), Above, Above + Equal), p * Rows);
    }
}
