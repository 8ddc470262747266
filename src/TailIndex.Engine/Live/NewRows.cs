using System.Runtime.CompilerServices;

namespace TailIndex;

/// <summary>Checked rows that are being appended, as the user gave them. Rows without a time have +∞.</summary>
internal interface INewRows
{
    int Count { get; }

    double Covariate(int row, int axis);

    double Response(int row);

    double Time(int row);
}

internal readonly ref struct SingleRow(ReadOnlySpan<double> covariates, double response, double time) : INewRows
{
    private readonly ReadOnlySpan<double> _covariates = covariates;

    public int Count => 1;

    public double Covariate(int row, int axis) => _covariates[axis];

    public double Response(int row) => response;

    public double Time(int row) => time;
}

internal readonly ref struct ManyRows(
    ReadOnlySpan<ReadOnlyMemory<double>> covariates, ReadOnlySpan<double> response, ReadOnlySpan<double> time)
    : INewRows
{
    private readonly ReadOnlySpan<ReadOnlyMemory<double>> _covariates = covariates;
    private readonly ReadOnlySpan<double> _response = response, _time = time;

    public int Count => _response.Length;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Covariate(int row, int axis) => _covariates[axis].Span[row];

    public double Response(int row) => _response[row];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Time(int row) => _time.IsEmpty ? double.PositiveInfinity : _time[row];
}
