using TailIndex.Kernels;

namespace TailIndex;

/// <summary>Looks for all the findings of an estimate, in a few of its windows and so at a fixed cost.</summary>
/// <param name="ranking">The sample's responses.</param>
/// <param name="plan">What is estimated.</param>
internal abstract class FindingSearch(Ranking ranking, EstimatePlan plan)
{
    /// <summary>This many windows give a share to within about 4 points.</summary>
    private const int MostWindows = 128, FewestWindows = 32;

    /// <summary>With a large k there are fewer windows, so that a search reads about this many responses.</summary>
    private const int MostResponses = 500_000;

    private int[]? _sizes;

    protected Tail Tail => plan.IsLowerTail ? Tail.Lower : Tail.Upper;

    /// <summary>How many windows to draw, in a sample of n rows.</summary>
    public static int WindowsFor(WindowRule rule, int n)
    {
        double largestK = Math.Min(rule.K ?? rule.KFraction * (rule.Neighbors ?? n) ?? 1, n);
        return (int)Math.Clamp(MostResponses / largestK, FewestWindows, MostWindows);
    }

    public IReadOnlyList<Finding> Run()
    {
        List<Finding> found = [.. FillValues()];
        if (DataFindings.WrongTail(ranking, Tail) is Finding wrongTail) return [.. found, wrongTail];

        var windows = new WindowFindings(ranking, plan.Censoring);
        Scan(windows.Add, count: false);
        double[] fillValues = [.. found.Select(finding => finding.FillValue).OfType<double>()];
        found.AddRange(windows.Findings(Tail, plan.Estimators.Any(estimator => estimator.HasWeights), fillValues));
        if (ResultFindings.Apply(plan)) found.AddRange(ResultFindings.Of(Estimate(), plan));
        return found.AsReadOnly();
    }

    /// <summary>The windows of a rule, for a scan on one thread of the processor.</summary>
    protected static EstimateOptions WindowsOf(WindowRule rule, bool count) => new()
    {
        Bandwidth = rule.Bandwidth,
        Neighbors = rule.Neighbors,
        K = rule.K,
        KFraction = rule.KFraction,
        CountWindow = count,
        Threads = 1,
    };

    protected abstract IEnumerable<Finding> FillValues();

    /// <summary>Visits the drawn windows on this thread, with their sizes if <paramref name="count"/> is set.</summary>
    protected abstract void Scan(WindowVisitor visitor, bool count);

    /// <summary>The results in the drawn windows.</summary>
    protected abstract EstimateTable Estimate();

    /// <summary>The share of windows that hold any of some rows, if those are spread as the others are.</summary>
    protected double ShareHolding(int rows)
    {
        if (_sizes is null)
        {
            List<int> sizes = [];
            Scan(window => sizes.Add(window.M), count: true);
            _sizes = [.. sizes.Where(m => m > 0).Order()];
        }
        return _sizes.Select(m => 1 - Math.Pow(1 - (double)rows / ranking.Count, m)).DefaultIfEmpty().Average();
    }
}
