namespace TailIndex.CudaStandIn;

/// <summary>A launch that has run. Its instructions are those of the PTX, counted once for a warp of 32.</summary>
/// <param name="Kernel">The name in the PTX.</param>
/// <param name="Threads">How many were launched.</param>
/// <param name="Instructions">Of all kinds.</param>
/// <param name="Fp64">Those that name the type f64.</param>
/// <param name="LongestWarp">The instructions of the warp that has most, which no number of cores can share.</param>
public sealed record Launch(string Kernel, long Threads, long Instructions, long Fp64, long LongestWarp)
{
    /// <summary>Launches of at least so many threads do nine tenths of the instructions.</summary>
    public static long ThreadsOfMostWork(IReadOnlyCollection<Launch> launches)
    {
        double left = 0.9 * launches.Sum(launch => launch.Instructions);
        return launches.OrderByDescending(launch => launch.Threads)
            .First(launch => (left -= launch.Instructions) <= 0).Threads;
    }
}
