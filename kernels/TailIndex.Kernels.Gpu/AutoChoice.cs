namespace TailIndex.Kernels.Gpu;

/// <summary>The rule by which the command's <c>auto</c> backend takes a GPU.</summary>
internal static class AutoChoice
{
    /// <summary>
    /// Points times k, for each thread: about four seconds of the SIMD backend. Loading ILGPU and compiling the kernels
    /// takes a second or two, which a shorter job cannot win back.
    /// </summary>
    private const double LeastWork = 1e10;

    /// <summary>A point costs the processor about as much as this k however small its own is.</summary>
    private const int LeastK = 100;

    /// <summary>
    /// Folding makes a large k about this many times cheaper on the processor. A device does not fold.
    /// </summary>
    private const int FoldingGain = 5;

    /// <summary>
    /// Whether a job is large enough to pay. It touches nothing of ILGPU, so small jobs never load it.
    /// </summary>
    /// <param name="points">Their number.</param>
    /// <param name="k">Null if it varies; it then counts as small.</param>
    /// <param name="rows">The size of the sample.</param>
    /// <param name="threads">What the processor would use.</param>
    /// <param name="folds">Whether Hill's is the only estimator.</param>
    public static bool IsWorthLooking(long points, int? k, int rows, int threads, bool folds = false) =>
        (double)points * Math.Max(LeastK, k < rows ? k.Value / (folds ? FoldingGain : 1) : 0) / threads >= LeastWork;

    /// <summary>
    /// The first usable card with room for the sample. Integrated graphics are too weak in double precision.
    /// </summary>
    public static GpuDevice? Among(IEnumerable<GpuDevice> devices, int rows, int covariates) =>
        devices.FirstOrDefault(device => device is { Problem: null, IsIntegrated: false }
            // The sphere has one axis more than it has covariates.
            && DeviceSample.BytesFor(rows, covariates + 1) <= new Budget(device.Memory).SampleBytes);
}
