namespace TailIndex.Plots;

/// <summary>Named values, one per point, with their interval if they have one. NaN is drawn as a blank.</summary>
internal sealed record Series(string Name, double[] Values, double[]? Lo = null, double[]? Hi = null)
{
    /// <summary>Marks the values that a map shows pale, and leaves out of its scale of colours.</summary>
    public bool[]? Uncertain { get; init; }
}
