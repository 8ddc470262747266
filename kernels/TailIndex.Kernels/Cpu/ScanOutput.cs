namespace TailIndex.Kernels;

/// <summary>Where a scan's selections go: into weighted sums, or else to a sink.</summary>
internal readonly record struct ScanOutput(CoefficientTable? Coefficients, WindowSums? Sums, IRankSink? Sink)
{
    /// <summary>Whether nothing that is asked for depends on the order of a window's k largest.</summary>
    public bool IgnoresOrder => Coefficients is { Series: 1, StartsWithOnes: true };

    public bool WantsVariances => Sums?.Variances is not null;
}
