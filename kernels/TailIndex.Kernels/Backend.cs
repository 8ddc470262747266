using TailIndex.Kernels;

[module: System.Runtime.CompilerServices.SkipLocalsInit]

namespace TailIndex;

/// <summary>Where the work runs. All backends agree on m, k, threshold and status, and on γ within 1e-11.</summary>
public abstract class Backend
{
    internal Backend()
    {
    }

    /// <summary>
    /// <see cref="Simd"/> where the processor has vector instructions, otherwise <see cref="Scalar"/>.
    /// </summary>
    public static Backend Auto => CpuBackend.Widest;

    /// <summary>The widest vectors that the processor accelerates: AVX-512, AVX2 or 128 bits.</summary>
    /// <exception cref="PlatformNotSupportedException">It accelerates none.</exception>
    public static Backend Simd => CpuBackend.Widest != CpuBackend.OneLane
        ? CpuBackend.Widest
        : throw new PlatformNotSupportedException(
            "The simd backend is unavailable: this process has no hardware vectors. Use the scalar backend.");

    /// <summary>The same algorithms, one value at a time.</summary>
    public static Backend Scalar => CpuBackend.OneLane;

    /// <summary>What runs, such as <c>simd-avx512</c> or <c>scalar</c>.</summary>
    public abstract string Name { get; }

    /// <summary>The fewest points worth a batch of their own. Batches are larger where that shares more work.</summary>
    internal virtual int SmallestBatch => 64;

    /// <summary>The most workers that can usefully run at once.</summary>
    internal virtual int MostWorkers => int.MaxValue;

    /// <inheritdoc/>
    public override string ToString() => Name;

    /// <summary>
    /// Runs a call of so many points, telling it the backend whose batches and threads to use. One that chooses
    /// between others may run it a second time, if the first did not finish.
    /// </summary>
    internal virtual void Run(long points, Action<Backend> call) => call(this);

    /// <summary>Makes a worker over <paramref name="index"/>. Callers keep workers for reuse.</summary>
    internal abstract IBackendWorker CreateWorker(SampleIndex index);

    /// <summary>Makes a search for the M-th nearest observation, with M from 1 to the sample's size.</summary>
    internal virtual IRadiusSearch CreateRadiusSearch(SampleIndex index, int neighbors) =>
        CpuBackend.Widest.CreateRadiusSearch(index, neighbors);
}
