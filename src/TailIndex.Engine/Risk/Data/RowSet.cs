namespace TailIndex.Risk;

/// <summary>Some rows of the sample, by column.</summary>
/// <param name="Places">By axis.</param>
/// <param name="Heights">The responses on the <see cref="ResponseScale"/>.</param>
/// <param name="Blocks">Rows of different blocks are independent.</param>
/// <param name="Folds">The fold of each row.</param>
/// <param name="FoldCount">The number of folds.</param>
internal sealed record RowSet(double[][] Places, double[] Heights, byte[] Blocks, byte[] Folds, int FoldCount)
{
    public int Count => Heights.Length;

    /// <summary>All is fitted so many times: replicate f leaves out fold f, and the last leaves out nothing.</summary>
    public int Replicates => FoldCount + 1;

    public RowSet Pick(int[] rows) => new(
        Array.ConvertAll(Places, column => column.Pick(rows)),
        Heights.Pick(rows),
        Blocks.Pick(rows),
        Folds.Pick(rows),
        FoldCount);

    public int[][] RowsByFold()
    {
        int[][] rows = [.. Enumerable.Range(0, FoldCount).Select(fold => new int[Folds.AsSpan().Count((byte)fold)])];
        int[] filled = new int[FoldCount];
        for (int row = 0; row < Folds.Length; row++) rows[Folds[row]][filled[Folds[row]]++] = row;
        return rows;
    }

    /// <summary>At most so many rows, evenly spaced.</summary>
    public RowSet Thin(int most) =>
        Count <= most ? this : Pick([.. Enumerable.Range(0, most).Select(i => (int)((i + 0.5) * Count / most))]);
}
