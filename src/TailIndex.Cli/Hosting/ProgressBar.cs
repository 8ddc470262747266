using System.Diagnostics;

namespace TailIndex.Cli;

/// <summary>Shows the share of a job that is done, from 0 to 1. Any thread may report.</summary>
internal sealed class ProgressBar(Terminal terminal, string job) : IProgress<double>, IDisposable
{
    private const int Cells = 30;
    private const double SecondsBetweenDrawings = 0.2;

    private readonly Stopwatch _clock = Stopwatch.StartNew();
    private double _drawnAt;

    public void Report(double value)
    {
        double now = _clock.Elapsed.TotalSeconds;
        if (!terminal.IsInteractive || now - _drawnAt < SecondsBetweenDrawings) return;
        _drawnAt = now;
        terminal.ShowStatus(Draw(job, Math.Clamp(value, 0, 1), now));
    }

    public void Dispose() => terminal.ShowStatus("");

    public static string Draw(string job, double done, double seconds)
    {
        double left = seconds * (1 - done) / done;
        string forecast = !double.IsFinite(left) ? ""
            : left < 100 ? $"  {Math.Ceiling(left)} s left"
            : left < 6000 ? $"  {left / 60:F0} min left" : $"  {left / 3600:F1} h left";
        return $"{job} [{new string('#', (int)(done * Cells)).PadRight(Cells, '.')}] {(int)(100 * done),3}%{forecast}";
    }
}
