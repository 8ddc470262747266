namespace TailIndex;

/// <summary>
/// A smooth, bias-corrected estimate of γ everywhere, with its own uncertainty. It leans on more assumptions than a
/// window does, so it is never reported; it stands in for the truth when candidates are scored.
/// </summary>
/// <remarks>
/// log γ(t) = level + pattern(t) − tilt(t). The level is pooled over all cells and extrapolated to the top of the
/// tail. The pattern smooths each cell's mean log-spacing. The tilt is the part of the pattern that fades towards the
/// top: a change of shape in the body is not a change of γ.
/// </remarks>
internal sealed class Pilot
{
    /// <summary>The share of a cell's spacings that is used at all.</summary>
    private const double Depth = 0.8;

    /// <summary>The pattern uses spacings until their pooled mean has drifted this far from γ, on the log scale.</summary>
    private const double MaxDrift = 0.5;

    private const int FewestSpacings = 8;

    /// <summary>The prior spread of the share of the pattern that fades.</summary>
    private const double FadeSpread = 0.5;

    private readonly double _level, _levelVariance, _fade, _fadeVariance;
    private readonly Smoother _pattern, _tilt;

    /// <summary>Fits the pilot to the cells' spacings.</summary>
    public Pilot(Cells cells, int[] axisOf, CancellationToken cancellation)
    {
        int count = (int)(Depth * cells.Size);
        double[][] spacings = [.. Enumerable.Range(0, cells.Count).Select(cell => cells.Spacings(cell, count))];

        // Dividing each cell by its own mean removes its γ and leaves the drift that the cells share.
        double[] means = [.. spacings.Select(cell => cell.Average())];
        var drift = new TailDrift(ColumnMeans(spacings, count, cell => 1 / means[cell]), cells.Count, cells.Size);
        _level = means.Average(Math.Log) + 0.5 / count + drift.Limit;

        int used = Math.Min(count, Math.Max(FewestSpacings, drift.Reach(MaxDrift)));
        (double[] heights, double[] slopes, double slopeNoise) = Lines(spacings, used);
        double heightNoise = 1 / (used - 0.5);
        _pattern = new Smoother(cells.Centres, axisOf, heights, heightNoise, null, cancellation);
        Overdispersion = _pattern.Noise / heightNoise;
        _levelVariance = drift.Variance * Overdispersion;

        // Slopes are noisy. Most of what they hold is a multiple of the pattern, which takes one number to fit.
        double[] pattern = [.. cells.Centres.Select(centre => _pattern.At(centre).Mean)];
        double information = Cholesky.Dot(pattern, pattern) + slopeNoise / (FadeSpread * FadeSpread);
        _fade = Cholesky.Dot(pattern, slopes) / information;
        _fadeVariance = slopeNoise / information;
        double[] rest = [.. slopes.Select((slope, cell) => slope - _fade * pattern[cell])];
        _tilt = new Smoother(cells.Centres, axisOf, rest, slopeNoise, _pattern, cancellation);
    }

    /// <summary>How many times noisier the cells are than independent data would be; at least 1.</summary>
    public double Overdispersion { get; }

    /// <summary>How far γ stays alike along each axis, as a power of two of the data's extent.</summary>
    public ReadOnlySpan<int> Lengths => _pattern.Lengths;

    /// <summary>γ at a place of the <see cref="Layout"/>, and the variance of its error.</summary>
    public (double Gamma, double Variance) At(double[] place)
    {
        (double pattern, double patternVariance) = _pattern.At(place);
        (double tilt, double tiltVariance) = _tilt.At(place);
        double gamma = Math.Exp(_level + (1 - _fade) * pattern - tilt);
        double variance = _levelVariance + Math.Pow(1 - _fade, 2) * patternVariance
            + _fadeVariance * pattern * pattern + tiltVariance;
        return (gamma, gamma * gamma * variance);
    }

    /// <summary>
    /// Fits a line in √(i/used) to each cell's spacings, after the shared drift is divided out. The height is the log
    /// of their mean, and the slope how far that lies above the line's value at i = 0. Both come back centred.
    /// </summary>
    private static (double[] Heights, double[] Slopes, double SlopeNoise) Lines(double[][] spacings, int used)
    {
        double[] sizes = [.. spacings.Select(cell => cell.Take(used).Average())];
        double[] shared = ColumnMeans(spacings, used, cell => 1 / sizes[cell]);
        double[] depth = [.. Enumerable.Range(0, used).Select(i => Math.Sqrt((i + 0.5) / used))];
        double middle = depth.Average();
        double[] contrast = Centred(depth);
        double squares = Cholesky.Dot(contrast, contrast);

        double[] heights = new double[spacings.Length], slopes = new double[spacings.Length];
        for (int cell = 0; cell < spacings.Length; cell++)
        {
            double[] relative = [.. shared.Select((mean, i) => spacings[cell][i] / mean)];
            double height = relative.Average();
            heights[cell] = Math.Log(height);
            slopes[cell] = middle * Cholesky.Dot(relative, contrast) / (squares * height);
        }
        return (Centred(heights), Centred(slopes), middle * middle / squares);
    }

    private static double[] ColumnMeans(double[][] rows, int count, Func<int, double> weight)
    {
        double[] means = new double[count];
        for (int row = 0; row < rows.Length; row++)
        {
            double factor = weight(row) / rows.Length;
            for (int i = 0; i < count; i++) means[i] += factor * rows[row][i];
        }
        return means;
    }

    private static double[] Centred(double[] values)
    {
        double mean = values.Average();
        return [.. values.Select(value => value - mean)];
    }
}
