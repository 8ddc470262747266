using System.Runtime.CompilerServices;

namespace TailIndex.Kernels;

/// <summary>All that a backend knows of a sample. Immutable, and so safe to share between threads.</summary>
internal sealed class SampleIndex
{
    /// <param name="geometry">The space of <paramref name="covariates"/>.</param>
    /// <param name="covariates">One column per axis, in row order: finite, and wrapped on periodic axes.</param>
    /// <param name="ranking">The responses.</param>
    /// <param name="cancellation">Checked between passes over the rows.</param>
    public SampleIndex(
        Geometry geometry,
        ReadOnlySpan<ReadOnlyMemory<double>> covariates,
        Ranking ranking,
        CancellationToken cancellation = default)
    {
        Geometry = geometry;
        Ranking = ranking;
        Covariates = new double[geometry.Axes][];
        for (int axis = 0; axis < Covariates.Length; axis++)
        {
            cancellation.ThrowIfCancellationRequested();
            Covariates[axis] = InRankOrder(covariates[axis].Span, ranking.Rows);
        }
        Leaders = new Leaders(Covariates, ranking);
        Tree = new PriorityTreeBuilder(Covariates, cancellation).Build();
    }

    public Geometry Geometry { get; }

    public Ranking Ranking { get; }

    /// <summary>One column per axis, by rank.</summary>
    public double[][] Covariates { get; }

    public Leaders Leaders { get; }

    public PriorityTree Tree { get; }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double[] InRankOrder(ReadOnlySpan<double> column, int[] rows)
    {
        double[] ranked = GC.AllocateUninitializedArray<double>(rows.Length);
        for (int rank = 0; rank < rows.Length; rank++) ranked[rank] = column[rows[rank]];
        return ranked;
    }
}
