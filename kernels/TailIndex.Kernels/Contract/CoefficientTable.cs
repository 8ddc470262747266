namespace TailIndex.Kernels;

/// <summary>
/// The coefficients of one or more series. For a window with descending log responses L, series s sums
/// <c>Values[Offset(k) + s * Stride(k) + i] * (L[i] - L[k])</c> over i &lt; k.
/// </summary>
/// <remarks>Every row is readable, and finite, up to <see cref="Padded"/> k.</remarks>
internal sealed class CoefficientTable(int series)
{
    public int Series { get; } = series;

    /// <summary>
    /// Whether every coefficient of series 0 is 1. That plain sum does not depend on the order of its terms, so a
    /// backend can share it between windows.
    /// </summary>
    public bool StartsWithOnes { get; init; }

    public double[] Values { get; set; } = [];

    /// <summary>Where the rows for each k start, or null if the same rows serve every k.</summary>
    public int[]? OffsetByK { get; set; }

    /// <summary>The length of a row, if the same rows serve every k.</summary>
    public int SharedStride { get; set; }

    /// <summary>Changes whenever the contents do, so that a device knows when its copy is stale.</summary>
    public int Version { get; set; }

    /// <summary>Rounds up to two of the widest vectors.</summary>
    public static int Padded(int k) => (k + 15) & ~15;

    public int Offset(int k) => OffsetByK is null ? 0 : OffsetByK[k];

    public int Stride(int k) => OffsetByK is null ? SharedStride : Padded(k);
}
