using System.Runtime.CompilerServices;

namespace TailIndex.Risk;

/// <summary>
/// One term of a <see cref="Surface"/>: values at the knots of a lattice, as smooth as the folds ask.
/// </summary>
/// <remarks>
/// A Newton step turns any loss into weighted least squares at the knots. Its candidates are a constant, a straight
/// line, and the line plus moving windows of each width over what it leaves. They are averaged with weights
/// exp(−held-out error / (temperature·dispersion)). An axis that does not matter thus ends as nearly a constant.
/// </remarks>
internal sealed class SurfaceTerm
{
    /// <summary>By the number of axes: knots on each.</summary>
    private static readonly int[] KnotsPerAxis = [1, 65, 25, 13];

    /// <summary>
    /// Smoothing what a window left over removes most of its bias at peaks and edges (Tukey's twicing).
    /// </summary>
    private const int Passes = 2;

    /// <summary>A window's weight is padded by that of so many rows, so that a few stray ones cannot bend it.</summary>
    private const double PaddingRows = 5;

    private const double Temperature = 2, Handicap = 1;

    private readonly int _replicates;
    private readonly int[] _nearest;

    /// <summary>By knot, the coordinate in which a trend is straight; null if there can be none.</summary>
    private readonly double[]? _stretch;

    /// <summary>Working memory of <see cref="Windows"/>, like <see cref="Values"/> in shape.</summary>
    private readonly double[] _mass, _left, _spare;

    public SurfaceTerm(AxisScale[] scales, int[] axes, RowSet rows)
    {
        Lattice = new Lattice(scales, axes, axes.Select(_ => KnotsPerAxis[axes.Length]));
        (_replicates, _nearest) = (rows.Replicates, Lattice.Nearest(rows.Places, rows.Count));
        (Values, Whole) = (new double[Lattice.Size * _replicates], new double[Lattice.Size]);
        (_mass, _left, _spare) = (new double[Values.Length], new double[Values.Length], new double[Values.Length]);
        if (axes is [int axis] && scales[axis] is { IsPeriodic: false } scale)
            _stretch = Array.ConvertAll(Lattice.KnotPlaces(scales.Length)[axis], p => scale.Stretch(scale.ValueAt(p)));
    }

    public Lattice Lattice { get; }

    /// <summary>By knot, then replicate.</summary>
    public double[] Values { get; }

    /// <summary>By knot, for the replicate that leaves nothing out.</summary>
    public double[] Whole { get; }

    /// <summary>Takes one Newton step, and adds the change to the fitted values of the rows.</summary>
    public void Improve(RowSet rows, Slopes slopes, double[] fitted)
    {
        (double[] weights, double[] sums) = Gather(rows, slopes);
        double[] target = Average([.. Candidates(weights, sums, PaddingRows * slopes.Weight.Average())],
            weights, sums, slopes.Dispersion());

        double[] change = new double[Lattice.Size];
        for (int knot = 0; knot < change.Length; knot++)
        {
            for (int i = knot * _replicates; i < (knot + 1) * _replicates; i++)
                Values[i] = Math.Clamp(target[i], Whole[knot] - slopes.LongestStep, Whole[knot] + slopes.LongestStep);
            change[knot] = Values[(knot + 1) * _replicates - 1] - Whole[knot];
            Whole[knot] += change[knot];
        }
        Lattice.AddAt(rows.Places, change, fitted);
    }

    /// <summary>By knot and replicate: Σ weight, and Σ (weight·value + pull).</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (double[] Weights, double[] Sums) Gather(RowSet rows, Slopes slopes)
    {
        double[] weights = new double[Values.Length], sums = new double[Values.Length];
        for (int row = 0; row < _nearest.Length; row++)
        {
            int knot = _nearest[row], i = knot * _replicates + rows.Folds[row];
            weights[i] += slopes.Weight[row];
            sums[i] += slopes.Weight[row] * Whole[knot] + slopes.Pull[row];
        }
        foreach (double[] field in new[] { weights, sums })
        {
            for (int first = 0; first < field.Length; first += _replicates)
            {
                Span<double> byFold = field.AsSpan(first, _replicates);
                double total = 0;
                foreach (double part in byFold) total += part;
                foreach (ref double part in byFold) part = total - part;
            }
        }
        return (weights, sums);
    }

    private IEnumerable<double[]> Candidates(double[] weights, double[] sums, double padding)
    {
        double[] start = Line(weights, sums, new double[Lattice.Size]);
        yield return start;
        if (_stretch is not null) yield return start = Line(weights, sums, _stretch);
        for (double width = 0.25; width * Lattice.Knots.Max() > 0.45; width /= 1.7)
            yield return Windows(start, weights, sums, [.. Lattice.Axes.Select(_ => width)], padding);
    }

    /// <summary>Weighted least squares on one coordinate; a constant if that does not vary.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[] Line(double[] weights, double[] sums, double[] x)
    {
        double[] line = new double[sums.Length];
        for (int replicate = 0; replicate < _replicates; replicate++)
        {
            double w = 1e-300, wx = 0, wxx = 0, s = 0, sx = 0;
            for (int knot = 0, i = replicate; knot < x.Length; knot++, i += _replicates)
            {
                (w, wx, wxx) = (w + weights[i], wx + weights[i] * x[knot], wxx + weights[i] * x[knot] * x[knot]);
                (s, sx) = (s + sums[i], sx + sums[i] * x[knot]);
            }
            double centre = wx / w, slope = (sx - s * centre) / (wxx - wx * centre + 1e-6 * w);
            for (int knot = 0; knot < x.Length; knot++)
                line[knot * _replicates + replicate] = s / w + slope * (x[knot] - centre);
        }
        return line;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[] Windows(double[] start, double[] weights, double[] sums, double[] widths, double padding)
    {
        (double[] fit, double[] mass, double[] left) = ([.. start], _mass, _left);
        weights.CopyTo(left, 0);
        Lattice.Smooth(left, _spare, widths).CopyTo(mass);
        for (int pass = 0; pass < Passes; pass++)
        {
            for (int i = 0; i < fit.Length; i++) left[i] = sums[i] - weights[i] * fit[i];
            Span<double> smooth = Lattice.Smooth(left, _spare, widths);
            for (int i = 0; i < fit.Length; i++) fit[i] += smooth[i] / (mass[i] + padding);
        }
        return fit;
    }

    private double[] Average(double[][] candidates, double[] weights, double[] sums, double dispersion)
    {
        // Each step away from the constant must earn its place, so that chance seldom brings in an idle axis.
        double[] scores = [.. candidates.Select((fit, step) =>
            HeldOutError(fit, weights, sums) / (Temperature * dispersion + 1e-300) + Handicap * Math.Sqrt(step))];
        double best = scores.Min(), total = scores.Sum(score => Math.Exp(best - score));
        double[] average = new double[sums.Length];
        foreach ((double[] fit, double score) in candidates.Zip(scores))
            average.AsSpan().AddScaled(fit, Math.Exp(best - score) / total);
        return average;
    }

    /// <summary>Σ weight·(working response − fit)² over each fold under the fit without it, less a constant.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double HeldOutError(double[] fit, double[] weights, double[] sums)
    {
        double error = 0;
        for (int whole = _replicates - 1; whole < fit.Length; whole += _replicates)
        {
            for (int i = whole - _replicates + 1; i < whole; i++)
                error += fit[i] * ((weights[whole] - weights[i]) * fit[i] - 2 * (sums[whole] - sums[i]));
        }
        return error;
    }
}
