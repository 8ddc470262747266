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
    private const double UsedShare = 0.8;

    /// <summary>
    /// The pattern uses spacings until their pooled mean has drifted this far from γ, on the log scale.
    /// </summary>
    private const double MaxDrift = 0.5;

    private const int FewestSpacings = 8;

    /// <summary>Independent data reach the first overdispersion by chance, but hardly ever the second.</summary>
    private const double ToleratedNoise = 1.3, PlainRuns = 2;

    /// <summary>
    /// Enough spacings for runs to show in their mean, but few enough that noise outweighs fine detail.
    /// </summary>
    private const int Probed = 64;

    /// <summary>
    /// Where extremes come in runs, the largest few responses of a cell are often one flood, and lie close together
    /// whatever the tail. So the level is read from regions of several cells, less each region's first few spacings.
    /// </summary>
    private const int CellsPerRegion = 8;

    /// <summary>The prior spread of the share of the pattern that fades.</summary>
    private const double FadeSpread = 0.5;

    private readonly double _level, _levelVariance, _fade, _fadeVariance;
    private readonly Smoother _pattern, _tilt;

    /// <summary>Fits the pilot to the cells' spacings.</summary>
    public Pilot(Cells cells, Layout layout, CancellationToken cancellation)
    {
        Probe probe = BestProbe(cells, layout, cancellation);
        (_level, _levelVariance, int reach) = FitLevel(probe, cancellation);

        int used = SpacingsForPattern(probe, reach);
        (double[] heights, double[] slopes, double slopeNoise) = Lines(probe.Spacings, used, cancellation);
        double[][] centres = probe.Cells.Centres;
        _pattern = new Smoother(centres, layout.AxisOf, heights, HeightNoise(used), null, cancellation);

        double[] pattern = [.. centres.Select(centre => _pattern.At(centre).Mean)];
        (_fade, _fadeVariance) = FitFade(pattern, slopes, slopeNoise);
        double[] rest = [.. slopes.Select((slope, cell) => slope - _fade * pattern[cell])];
        _tilt = new Smoother(centres, layout.AxisOf, rest, slopeNoise, _pattern, cancellation);
    }

    /// <summary>How far γ stays alike along each axis, as a power of two of the data's extent.</summary>
    public int[] Lengths => _pattern.Lengths;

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
    /// level = mean log(cell's scale) + mean log(region's mean spacing) + the limit of their shared drift. The ½/count
    /// undoes the bias of the logarithm of a mean. The reach is how many of a cell's spacings come before that drift
    /// passes <see cref="MaxDrift"/>.
    /// </summary>
    private static (double Level, double Variance, int Reach) FitLevel(Probe probe, CancellationToken cancellation)
    {
        Cells cells = probe.Cells;
        int merged = Math.Min(CellsPerRegion, cells.Count), count = merged * probe.Spacings[0].Length;
        double[] scales = [.. cells.Centres.Select(centre => Math.Exp(probe.Smoother.At(centre).Mean))];
        double[][] regions = [.. probe.Spacings.Zip(scales).Chunk(merged).Until(cancellation).Select(Merge)];
        double[] means = [.. regions.Until(cancellation).Select(region => region.Average())];
        double[] pooled = ColumnMeans(regions, count, region => 1 / means[region]);
        var drift = new TailDrift(
            pooled, skipped: merged / 2, regions.Length, merged * cells.Size, probe.Overdispersion);
        double level = scales.Average(Math.Log) + means.Average(Math.Log) + 0.5 / pooled.Length + drift.Limit;
        return (level, drift.Variance, drift.Reach(MaxDrift) / merged);
    }

    /// <summary>
    /// The noisier the cells, the less a tilt would show, so the less the pattern may lean on the body.
    /// </summary>
    private static int SpacingsForPattern(Probe probe, int reach)
    {
        int count = probe.Spacings[0].Length;
        double trusted = count * Math.Sqrt(ToleratedNoise / probe.Overdispersion);
        return Math.Min(count, Math.Max(FewestSpacings, Math.Min(reach, (int)trusted)));
    }

    /// <summary>
    /// Slopes are noisy, and most of what they hold is a multiple of the pattern. That multiple is the ridge estimate
    /// pattern·slopes / (pattern·pattern + scatter/spread²).
    /// </summary>
    private static (double Fade, double Variance) FitFade(double[] pattern, double[] slopes, double slopeNoise)
    {
        double scatter = Math.Max(slopeNoise, Cholesky.Dot(slopes, slopes) / slopes.Length);
        double information = Cholesky.Dot(pattern, pattern) + scatter / (FadeSpread * FadeSpread);
        return (Cholesky.Dot(pattern, slopes) / information, scatter / information);
    }

    /// <summary>Probes the given cells, and others if runs of extremes would mislead the pilot in those.</summary>
    private static Probe BestProbe(Cells cells, Layout layout, CancellationToken cancellation)
    {
        Probe probe = Probe.Of(cells, layout.AxisOf, cancellation);
        if (probe.Overdispersion > ToleratedNoise && probe.Smoother.Lengths.Distinct().Count() > 1)
        {
            // A cell of a few weeks in a few years holds one or two floods. The same weeks of all years hold many.
            Probe recut = Probe.Of(cells.Recut(probe.Smoother.Lengths, cancellation), layout.AxisOf, cancellation);
            if (recut.Overdispersion < probe.Overdispersion) probe = recut;
        }
        if (layout.IsPeriodic && probe.Overdispersion < PlainRuns && probe.Cells.Count >= 64)
        {
            // A cell of a few days of the year shares each flood with its neighbours, which passes for a fine pattern.
            Probe coarse = Probe.Of(probe.Cells.Coarsen(cancellation), layout.AxisOf, cancellation);
            if (coarse.Overdispersion > PlainRuns) probe = coarse;
        }
        return probe;
    }

    /// <summary>
    /// Fits a line in √(i/used) to each cell's spacings, after the shared drift is divided out. The height is the log
    /// of their mean, and the slope how far that lies above the line's value at i = 0. Both come back centred.
    /// </summary>
    private static (double[] Heights, double[] Slopes, double SlopeNoise) Lines(
        double[][] spacings, int used, CancellationToken cancellation)
    {
        double[] sizes = [.. spacings.Until(cancellation).Select(cell => cell.Take(used).Average())];
        double[] shared = ColumnMeans(spacings, used, cell => 1 / sizes[cell]);
        double[] positions = [.. Enumerable.Range(0, used).Select(i => Math.Sqrt((i + 0.5) / used))];
        double middle = positions.Average();
        double[] contrast = Centred(positions);
        double squares = Cholesky.Dot(contrast, contrast);

        double[] heights = new double[spacings.Length], slopes = new double[spacings.Length];
        for (int cell = 0; cell < spacings.Length; cell++)
        {
            cancellation.ThrowIfCancellationRequested();
            double[] relative = [.. shared.Select((mean, i) => spacings[cell][i] / mean)];
            double height = relative.Average();
            heights[cell] = Math.Log(height);
            slopes[cell] = middle * Cholesky.Dot(relative, contrast) / (squares * height);
        }
        return (Centred(heights), Centred(slopes), middle * middle / squares);
    }

    /// <summary>The spacings of some cells taken together, once each has lost its own threshold and scale.</summary>
    private static double[] Merge((double[] Spacings, double Scale)[] cells)
    {
        var excesses = new List<double> { 0 };
        foreach ((double[] spacings, double scale) in cells)
        {
            double excess = 0;
            for (int i = spacings.Length; i >= 1; i--) excesses.Add(excess += spacings[i - 1] / (i * scale));
        }
        excesses.Sort();
        return [.. Enumerable.Range(1, excesses.Count - 1)
            .Select(i => Math.Max(1e-12, i * (excesses[^i] - excesses[^(i + 1)])))];
    }

    /// <summary>The variance of the log of a mean of independent exponential spacings.</summary>
    private static double HeightNoise(int used) => 1 / (used - 0.5);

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

    /// <summary>A first look at some cells. If they are noisier than theory says, they hold runs of extremes.</summary>
    private sealed record Probe(Cells Cells, double[][] Spacings, Smoother Smoother, double Overdispersion)
    {
        public static Probe Of(Cells cells, int[] axisOf, CancellationToken cancellation)
        {
            int count = (int)(UsedShare * cells.Size), probed = Math.Min(count, Probed);
            double[][] spacings =
                [.. Enumerable.Range(0, cells.Count).Until(cancellation).Select(cell => cells.Spacings(cell, count))];
            double noise = HeightNoise(probed);
            double[] heights = Lines(spacings, probed, cancellation).Heights;
            var smoother = new Smoother(cells.Centres, axisOf, heights, noise, null, cancellation);
            return new Probe(cells, spacings, smoother, smoother.Noise / noise);
        }
    }
}
