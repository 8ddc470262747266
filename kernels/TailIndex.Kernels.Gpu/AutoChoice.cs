namespace TailIndex.Kernels.Gpu;

/// <summary>The rule by which the command's <c>auto</c> backend finds a GPU worth a trial.</summary>
internal static class AutoChoice
{
    /// <summary>
    /// Points times k, for each thread: about four seconds of the SIMD backend. Loading ILGPU and compiling the kernels
    /// takes a second or two, which a shorter job cannot win back.
    /// </summary>
    private const double LeastWork = 1e10;

    /// <summary>A point costs the processor about as much as this k however small its own is.</summary>
    private const int LeastK = 100;

    /// <summary>Folding makes a large k about this many times cheaper on the processor.</summary>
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
    /// Opens the first card with room for a sample, compiles and tests the kernels for it, and sends it. Null if there
    /// is no card: integrated graphics share the processor's memory and power, and so are not tried.
    /// </summary>
    /// <exception cref="PlatformNotSupportedException">No card can serve; the message says why.</exception>
    public static GpuBackend? Prepare(IEnumerable<GpuDevice> devices, SampleIndex index)
    {
        List<string> refusals = [];
        foreach (GpuDevice device in devices.Where(device => device is { Problem: null, IsIntegrated: false }))
        {
            try
            {
                GpuBackend card = device.Open();
                if (DeviceSample.LackOfRoom(card.Runtime.Budget, index) is string lack) throw device.Refusal(lack);
                card.CreateWorker(index);
                return card;
            }
            catch (Exception cause)
            {
                Exception refusal =
                    cause as PlatformNotSupportedException ?? device.Refusal(DeviceRuntime.Describe(cause));
                refusals.Add(refusal.Message);
            }
        }
        return refusals.Count == 0 ? null : throw new PlatformNotSupportedException(string.Join(' ', refusals));
    }
}
