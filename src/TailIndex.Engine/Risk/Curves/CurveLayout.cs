namespace TailIndex.Risk;

/// <summary>Chooses the lattice on which the blend is stored: knots go to the axes along which it bends.</summary>
/// <remarks>An axis without effect gets no knots, and one with a straight trend gets two.</remarks>
internal static class CurveLayout
{
    /// <summary>Bounds the time of the fit and the size of the model, which is 4 kB a knot.</summary>
    private const int MostKnots = 6000;

    /// <summary>A smaller sample cannot show more detail than a knot for each row, but gets at least so many.</summary>
    private const int AmpleKnots = 300;

    /// <summary>An axis is refined until interpolation errs by less than this share of the tail index.</summary>
    private const double Tolerance = 0.02;

    /// <summary>The blend is traced along each axis through so many rows.</summary>
    private const int Lines = 8;

    /// <summary>The choices for the number of steps between an axis's knots.</summary>
    private static readonly int[] Steps = [0, 1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 64];

    private static readonly double[] Checked = [DepthScale.Of(0.1), DepthScale.Of(0.01), DepthScale.Of(0.0001)];

    public static Lattice For(RiskRows sample, Blend blend, Workers workers)
    {
        int[] axes = sample.Varying, choice = new int[axes.Length];
        if (axes.Length <= 1) return Make(sample, axes, [.. axes.Select(_ => Steps[^1])]);

        double[][] errors = workers.Map(axes, axis => Errors(sample, blend, axis));
        double Knots(int i, int option) => Make(sample, [axes[i]], [Steps[option]]).Size;
        while (true)
        {
            // The refinement that removes the most squared error for the growth that it costs.
            double size = choice.Select((option, i) => Knots(i, option)).Aggregate((a, b) => a * b);
            IEnumerable<(double, int, int)> refinements =
                from i in Enumerable.Range(0, axes.Length)
                where errors[i][choice[i]] > Math.Pow(Tolerance * blend.Gamma, 2)
                from option in Enumerable.Range(choice[i] + 1, Steps.Length - choice[i] - 1)
                let growth = Knots(i, option) / Knots(i, choice[i])
                where growth > 1 && size * growth <= Math.Clamp(sample.Count, AmpleKnots, MostKnots)
                select ((errors[i][choice[i]] - errors[i][option]) / Math.Log(growth), i, option);
            (double gain, int axis, int finer) = refinements.DefaultIfEmpty().Max();
            if (!(gain > 0)) return Make(sample, axes, Steps.Pick(choice));
            choice[axis] = finer;
        }
    }

    private static Lattice Make(RiskRows sample, int[] axes, int[] steps)
    {
        (int Axis, int Knots)[] used = [.. axes
            .Zip(steps, (axis, count) => (Axis: axis, Knots: count + (sample.Axes[axis].IsPeriodic ? 0 : 1)))
            .Where(axis => axis.Knots > 1)];
        return new(sample.Axes, [.. used.Select(axis => axis.Axis)], used.Select(axis => axis.Knots));
    }

    /// <summary>For each choice of steps, the mean squared error of interpolating along one axis.</summary>
    private static double[] Errors(RiskRows sample, Blend blend, int axis)
    {
        Lattice fine = Make(sample, [axis], [Steps[^1]]);
        double[][] finePlaces = fine.KnotPlaces(sample.Axes.Length);
        double[] exact = Trace(sample, blend, axis, finePlaces[axis]);
        return Array.ConvertAll(Steps, steps =>
        {
            Lattice coarse = Make(sample, [axis], [steps]);
            double[] atKnots = new double[coarse.Size * Lines * Checked.Length], errors = [.. exact.Select(h => -h)];
            fine.AddAt(coarse.KnotPlaces(sample.Axes.Length), exact, atKnots);
            coarse.AddAt(finePlaces, atKnots, errors);
            return errors.Average(error => error * error);
        });
    }

    /// <summary>Heights by place on the axis, then line, then checked depth.</summary>
    private static double[] Trace(RiskRows sample, Blend blend, int axis, double[] along)
    {
        double[][] through = sample.All.Thin(Lines).Places;
        double[][] places = [.. through.Select((column, other) =>
            along.SelectMany(place => other == axis ? Enumerable.Repeat(place, Lines) : column).ToArray())];
        int nodes = DepthScale.Count, whole = sample.All.FoldCount * nodes;
        return [.. blend.At(places).Chunk(whole + 2 * nodes)
            .SelectMany(point => Checked.Select(depth => DepthScale.Height(point.AsSpan(whole, nodes), depth)))];
    }
}
