namespace TailIndex.Gpu.Tests;

/// <summary>Keeps the progress that it is told, on the thread that tells it.</summary>
internal sealed class Reports(Action onReport) : IProgress<double>
{
    public List<double> Shares { get; } = [];

    public void Report(double value)
    {
        Shares.Add(value);
        onReport();
    }
}
