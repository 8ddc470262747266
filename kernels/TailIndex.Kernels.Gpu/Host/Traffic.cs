using System.Diagnostics;

namespace TailIndex.Kernels.Gpu;

/// <summary>Running totals of what passes between the host and a device.</summary>
internal sealed class Traffic
{
    private long _bytesSent, _bytesFetched, _launches, _deviceTicks;

    public long BytesSent => _bytesSent;

    public long BytesFetched => _bytesFetched;

    public long Launches => _launches;

    /// <summary>Spent in the driver or waiting for the device. The rest of a call is the host's own work.</summary>
    public TimeSpan DeviceTime => Stopwatch.GetElapsedTime(0, _deviceTicks);

    /// <summary>Records a call to the device that began at the timestamp <paramref name="start"/>.</summary>
    public void Record(long start, long sent = 0, long fetched = 0, int launches = 0)
    {
        Interlocked.Add(ref _deviceTicks, Stopwatch.GetTimestamp() - start);
        Interlocked.Add(ref _bytesSent, sent);
        Interlocked.Add(ref _bytesFetched, fetched);
        Interlocked.Add(ref _launches, launches);
    }
}
