using System.Runtime.CompilerServices;
using TailIndex.Kernels.Gpu;

namespace TailIndex.Cli;

/// <summary>Where the work runs.</summary>
internal sealed class BackendFlags
{
    /// <summary>ILGPU emits code as it runs, which a command that was compiled ahead of time cannot do.</summary>
    public const string NeedsTool =
        "GPUs need the .NET tool (the package TailIndex.Cli): this native build runs on the processor only";

    private const int MostThreads = 4096;

    private readonly Flag _backend = new("--backend", "NAME",
        "auto (default), simd, scalar, gpu or gpu-emulated. 'tailindex devices' lists those that are usable.");
    private readonly Flag _threads = new("--threads", "N", "The most threads to use. Default: one for each processor.");

    public void AddTo(Command command) => Array.ForEach([_backend, _threads], command.Add);

    public EstimateOptions Apply(ParseResult flags, EstimateOptions options) =>
        options with { Backend = Parse(flags), Threads = _threads.Integer(flags, 1, MostThreads) };

    /// <summary>
    /// Under <c>auto</c>, gives a GPU a trial if the job is large enough to pay. Only estimates from weighted sums
    /// are candidates: other work is mostly the host's, which a device would only hold up.
    /// </summary>
    public void Settle(ParseResult flags, EstimateJob job, Sample sample, Terminal terminal)
    {
        if (!RuntimeFeature.IsDynamicCodeSupported) return;
        EstimateOptions options = job.Options;
        bool auto = (_backend.Text(flags) ?? "auto").Equals("auto", StringComparison.OrdinalIgnoreCase);
        bool sumsOnly = options.Neighbors is null && sample.Censoring is null && !((IWindowOptions)options).NeedsRanks;
        if (!auto || !sumsOnly) return;

        int threads = Math.Min(options.Threads ?? MostThreads, Environment.ProcessorCount);
        bool folds = options.Estimators.All(estimator => estimator == Estimator.Hill);
        if (AutoChoice.IsWorthLooking(job.Points.Count, options.K, sample.Count, threads, folds))
            job.MoveTo(new AutoBackend(terminal.Tell));
    }

    private static GpuBackend Gpu(bool emulated)
    {
        if (!RuntimeFeature.IsDynamicCodeSupported) throw new InputException($"{NeedsTool}. Use --backend auto.");
        return emulated ? GpuBackend.Emulated : GpuBackend.Open();
    }

    private Backend Parse(ParseResult flags)
    {
        try
        {
            return _backend.ToChoice<Func<Backend>>(_backend.Text(flags) ?? "auto",
                ("auto", () => Backend.Auto), ("simd", () => Backend.Simd), ("scalar", () => Backend.Scalar),
                ("gpu", () => Gpu(emulated: false)), ("gpu-emulated", () => Gpu(emulated: true)))();
        }
        catch (PlatformNotSupportedException e)
        {
            throw new InputException(e.Message, e);
        }
    }
}
