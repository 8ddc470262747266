namespace TailIndex;

/// <summary>Lets one stage of a job report from 0 to 1 within its share of the whole.</summary>
internal static class ProgressPart
{
    public static IProgress<double>? Part(this IProgress<double>? whole, double start, double length) =>
        whole is null ? null : new Stage(whole, start, length);

    private sealed class Stage(IProgress<double> whole, double start, double length) : IProgress<double>
    {
        // A stage's end is left to the next stage's start: computed both ways, rounding could make progress fall.
        public void Report(double value)
        {
            if (value < 1) whole.Report(start + length * value);
        }
    }
}
