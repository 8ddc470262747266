using System.Runtime.CompilerServices;
using System.Text;

namespace TailIndex.Native;

/// <summary><c>tailindex_plan</c>: something that fills a table of named columns at points.</summary>
internal abstract unsafe class Plan
{
    // C reads these texts in place. They are pinned for life, so they need no freeing.
    private readonly byte[][] _names;
    private readonly byte[]? _rounding;
    private readonly nint[] _addresses;

    protected Plan(object sample, IReadOnlyList<string> columns, string? rounding = null)
    {
        (Sample, Columns) = (sample, columns);
        _names = [.. columns.Select(Pin)];
        _rounding = rounding is null ? null : Pin(rounding);
        _addresses = GC.AllocateArray<nint>(_names.Length, pinned: true);
        for (int column = 0; column < _names.Length; column++) _addresses[column] = (nint)AddressOf(_names[column]);
    }

    /// <summary>Fixed or live.</summary>
    public object Sample { get; }

    public IReadOnlyList<string> Columns { get; }

    public int ColumnCount => _names.Length;

    public byte** Names => (byte**)AddressOf(_addresses);

    public byte* Rounding => _rounding is null ? null : AddressOf(_rounding);

    /// <summary>What a job found wrong with the choices that it made for this plan.</summary>
    public Finding[] ChoiceFindings { get; set; } = [];

    public static Plan For(JobKind kind, Sample sample, EstimateOptions options, CheckOptions? ties) => kind switch
    {
        JobKind.Estimate => new EstimatorPlan(sample, new TailEstimator(sample, options)),
        JobKind.Check => new CheckPlan(sample, new TailCheck(sample, options, ties)),
        _ => new PathTablePlan(sample, new TailPath(sample, options)),
    };

    public virtual IEnumerable<Finding> Findings(Points? points, CancellationToken cancellation) =>
        Sample is Sample rows ? DataFindings.FillValues(rows) : [];

    /// <summary>Only a plan of estimates keeps scratch memory between calls.</summary>
    public virtual void WarmUp(int? threads)
    {
    }

    public abstract void Run(
        Points points, ref TableStruct table, IProgress<double>? progress, CancellationToken cancellation);

    public virtual void Run(ReadOnlySpan<double> point, ref TableStruct table) =>
        Run(PointDraw.List(point.ToArray()), ref table, null, CancellationToken.None);

    private static byte[] Pin(string text)
    {
        byte[] bytes = GC.AllocateArray<byte>(Encoding.UTF8.GetByteCount(text) + 1, pinned: true);
        Encoding.UTF8.GetBytes(text, bytes);
        return bytes;
    }

    private static T* AddressOf<T>(T[] pinned) where T : unmanaged => (T*)Unsafe.AsPointer(ref pinned[0]);
}

/// <summary>A plan that serves one point without allocating.</summary>
internal abstract unsafe class PointPlan(object sample, IReadOnlyList<string> columns) : Plan(sample, columns)
{
    private const int MostOnStack = 1024;

    public sealed override void Run(ReadOnlySpan<double> point, ref TableStruct table)
    {
        table.Check(ColumnCount, 1);
        Span<double> values = ColumnCount <= MostOnStack ? stackalloc double[ColumnCount] : new double[ColumnCount];
        (*table.M, *table.K, *table.Status) = At(point, values);
        for (int column = 0; column < values.Length; column++) *table.Column(column) = values[column];
        table.Rows = 1;
    }

    protected abstract (int M, int K, PointStatus Status) At(ReadOnlySpan<double> point, Span<double> values);
}

internal class EstimatorPlan(object sample, IEstimator estimator) : PointPlan(sample, estimator.Columns)
{
    public override IEnumerable<Finding> Findings(Points? points, CancellationToken cancellation) =>
        estimator.Findings(points, cancellation);

    public override void WarmUp(int? threads) => estimator.WarmUp(threads);

    public override void Run(
        Points points, ref TableStruct table, IProgress<double>? progress, CancellationToken cancellation) =>
        table.Rows = (nuint)estimator.Estimate(points, table.Wrap(Columns, points.Count), progress, cancellation).Count;

    protected override (int M, int K, PointStatus Status) At(ReadOnlySpan<double> point, Span<double> values)
    {
        PointEstimate estimate = estimator.Estimate(point, values);
        return (estimate.M, estimate.K, estimate.Status);
    }
}

internal sealed class RiskPlan(Sample sample, RiskModel model) : PointPlan(sample, model.Columns)
{
    public RiskModel Model => model;

    public override IEnumerable<Finding> Findings(Points? points, CancellationToken cancellation) => model.Findings;

    public override void Run(
        Points points, ref TableStruct table, IProgress<double>? progress, CancellationToken cancellation) =>
        table.Rows = (nuint)model.Predict(points, table.Wrap(Columns, points.Count), progress, cancellation).Count;

    protected override (int M, int K, PointStatus Status) At(ReadOnlySpan<double> point, Span<double> values) =>
        (WindowBatch.Undefined, WindowBatch.Undefined, model.Predict(point, values));
}

internal sealed class CheckPlan(Sample sample, TailCheck check) : Plan(sample, check.Columns, check.Rounding)
{
    public override void Run(
        Points points, ref TableStruct table, IProgress<double>? progress, CancellationToken cancellation) =>
        table.Rows = (nuint)check.Run(points, table.Wrap(Columns, points.Count), progress, cancellation).Count;
}

internal sealed unsafe class PathTablePlan(Sample sample, TailPath path) : Plan(sample, path.Columns)
{
    public override void Run(
        Points points, ref TableStruct table, IProgress<double>? progress, CancellationToken cancellation)
    {
        if (points.Count != 1)
            throw new ArgumentException($"A path belongs to one point, but there are {points.Count}.");
        if (points.Whole is PointList { K.IsEmpty: false })
            throw new ArgumentException("A path takes its largest k from the options, so points->k must be null.");
        EstimateTable rows = path.Trace(points, cancellation);
        table.Check(ColumnCount, rows.Count);
        rows.M.CopyTo(new(table.M, rows.Count));
        rows.K.CopyTo(new(table.K, rows.Count));
        rows.Status.CopyTo(new(table.Status, rows.Count));
        for (int column = 0; column < ColumnCount; column++)
            rows[Columns[column]].CopyTo(new(table.Column(column), rows.Count));
        table.Rows = (nuint)rows.Count;
    }
}
