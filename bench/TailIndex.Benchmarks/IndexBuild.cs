using TailIndex.Kernels;

namespace TailIndex.Benchmarks;

/// <summary>Indexing a million observations, and its two main parts.</summary>
public class IndexBuild
{
    private readonly Sample _sample = GridData.Sample;
    private readonly (double[][] Covariates, double[] Response) _columns = GridData.Columns;

    [Benchmark]
    public object Whole() => new Sample([.. _columns.Covariates], _columns.Response);

    [Benchmark]
    public object Ranking() => new Ranking(_columns.Response, negate: false);

    [Benchmark]
    public object Tree() => new PriorityTreeBuilder(_sample.Index.Covariates, default).Build();
}
