namespace TailIndex.Risk;

/// <summary>
/// A smooth function of the covariates, in every replicate: a sum of terms in one, two or three axes.
/// </summary>
internal sealed class Surface(IReadOnlyList<SurfaceTerm> terms, int replicates)
{
    /// <summary>Sweeps over the terms. Newton's method has settled by then.</summary>
    private const int Sweeps = 5;

    /// <summary>Interactions join when single axes have explained what they can.</summary>
    private const int FirstJointSweep = 3;

    /// <summary>Interactions are sought among so many axes, those with the largest effects.</summary>
    private const int JointAxes = 5;

    /// <summary>Backfitting: each term in turn takes a Newton step on what the others leave.</summary>
    public static Surface Fit(RiskRows sample, RowSet rows, ISurfaceLoss loss, CancellationToken cancellation)
    {
        List<SurfaceTerm> terms = [.. sample.Varying.Select(axis => new SurfaceTerm(sample.Axes, [axis], rows))];
        double[] fitted = ColumnOperations.Zeros<double>(rows.Count);
        var slopes = new Slopes(rows);
        for (int sweep = -loss.RoughSweeps; sweep < Sweeps; sweep++)
        {
            if (sweep == FirstJointSweep)
                terms.AddRange([.. Interactions(terms).Select(axes => new SurfaceTerm(sample.Axes, axes, rows))]);
            foreach (SurfaceTerm term in terms)
            {
                cancellation.ThrowIfCancellationRequested();
                if (loss.Differentiate(fitted, isRough: sweep < 0, slopes)) term.Improve(rows, slopes, fitted);
            }
        }
        return new(terms, rows.Replicates);
    }

    /// <summary>By row, then replicate.</summary>
    public double[] At(double[][] places)
    {
        double[] values = ColumnOperations.Zeros<double>(places[0].Length * replicates);
        foreach (SurfaceTerm term in terms) term.Lattice.AddAt(places, term.Values, values);
        return values;
    }

    /// <summary>By row, for the replicate that leaves nothing out.</summary>
    public double[] WholeAt(double[][] places)
    {
        double[] values = ColumnOperations.Zeros<double>(places[0].Length);
        foreach (SurfaceTerm term in terms) term.Lattice.AddAt(places, term.Whole, values);
        return values;
    }

    /// <summary>Every pair; and all of three axes together, as on the sphere.</summary>
    private static IEnumerable<int[]> Interactions(List<SurfaceTerm> singles)
    {
        int[] axes = [.. singles.OrderByDescending(term => term.Whole.Max() - term.Whole.Min())
            .Take(JointAxes).Select(term => term.Lattice.Axes[0]).Order()];
        IEnumerable<int[]> pairs = from a in axes from b in axes where a < b select new[] { a, b };
        return axes.Length == 3 ? pairs.Append(axes) : pairs;
    }
}
