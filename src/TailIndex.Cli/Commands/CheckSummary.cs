using TailIndex.Plots;

namespace TailIndex.Cli;

/// <summary>Counts the rejections that stream past, and keeps enough of the statistics for a histogram.</summary>
internal sealed class CheckSummary(Job job)
{
    private const int MostDrawn = 1_000_000;

    private readonly double _size = 1 - job.Options.Level;
    private readonly long _stride = job.Points.Count / MostDrawn + 1;
    private readonly List<(double ChiSquare, int K)> _drawn = [];
    private long _tested, _byChiSquare, _byTrend;
    private bool _someTooSmall;

    public void Add(EstimateTable table)
    {
        ReadOnlySpan<double> chiSquare = table["chi2"], p = table["p_value"], trendP = table["trend_p_value"];
        _someTooSmall |= table.Status.Contains(PointStatus.KTooSmall);
        for (int row = 0; row < table.Count; row++)
        {
            if (table.Status[row] != PointStatus.Ok) continue;
            if (_tested++ % _stride == 0) _drawn.Add((chiSquare[row], table.K[row]));
            _byChiSquare += p[row] < _size ? 1 : 0;
            _byTrend += trendP[row] < _size ? 1 : 0;
        }
    }

    public void Report(Terminal terminal)
    {
        if (_someTooSmall) terminal.Tell($"The check needs k of at least {SpacingTest.LeastK}.");
        terminal.Tell(_tested == 0
            ? "No window could be checked."
            : $"chi2 rejects {Share(_byChiSquare)} of the windows ({_byChiSquare} of {_tested}) at {Level}.");
        if (_tested > 0) terminal.Tell($"The trend test rejects {Share(_byTrend)} ({_byTrend}).");
    }

    public void Draw(PlotFile file)
    {
        // With a fraction for k the degrees of freedom may differ between windows, and the law is then a mixture.
        KeyValuePair<int, int>[] laws =
            [.. _drawn.CountBy(window => SpacingTest.DegreesOfFreedom(window.K)).OrderBy(law => law.Key)];
        int[] ks = [.. _drawn.Select(window => window.K).Distinct()];
        string freedom = laws switch { [] => "no", [var one] => $"{one.Key}", _ => $"{laws[0].Key} to {laws[^1].Key}" };
        string outcome = _tested == 0 ? "no window checked" : $"{Share(_byChiSquare)} rejected at {Level}";
        file.Save(Pictures.ChiSquare(
            $"Log-spacings of {job.Data.Response.Name}: {outcome}",
            [.. _drawn.Select(window => window.ChiSquare)],
            $"χ² law with {freedom} degrees of freedom",
            x => laws.Sum(law => law.Value * SpacingTest.Density(law.Key, x) / _drawn.Count),
            laws is [var only] ? SpacingTest.Critical(only.Key, job.Options.Level) : null,
            ks is [int k] ? SpacingTest.Resolution(k) : 0));
    }

    private string Level => $"level {100 * _size:G6}%";

    private string Share(long rejected) => $"{100.0 * rejected / _tested:F1}%";
}
