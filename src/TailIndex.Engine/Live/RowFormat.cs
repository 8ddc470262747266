using System.Runtime.CompilerServices;
using TailIndex.Kernels;

namespace TailIndex;

/// <summary>Checks the user's rows, and translates them to the cells of a page and back.</summary>
internal sealed class RowFormat
{
    private const int Stride = PageLayout.Width;

    private readonly Space _space;
    private readonly double _sign, _cap;

    /// <summary>Whether the geometry changes coordinates, so that snapshots need those that were given.</summary>
    private readonly bool _keepsGiven;

    public RowFormat(Space space, SampleOptions options, bool hasTime)
    {
        (_space, _sign) = (space, options.Tail == Tail.Lower ? -1 : 1);
        _cap = Censoring.CapOf(options);
        _keepsGiven = space.IsSphere || space.Geometry.IsPeriodic;
        Layout = new(space.Geometry.Axes, hasTime, riders: _keepsGiven ? space.Dimensions : 0);
    }

    public PageLayout Layout { get; }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Check(ReadOnlySpan<double> covariates, double response, double? time)
    {
        if (covariates.Length != _space.Dimensions) throw WrongCount(covariates.Length);
        for (int axis = 0; axis < covariates.Length; axis++)
        {
            if (!double.IsFinite(covariates[axis])) throw NotFinite($"Covariate {axis}", covariates[axis]);
        }
        if (!double.IsFinite(response)) throw NotFinite($"The response", response);
        if (_space.IsSphere) Space.CheckLatitudes(covariates[..1]);
        if (time is double given) CheckTime(given);
        else if (Layout.HasTime) throw TimeMismatch();
    }

    public void Check(
        ReadOnlySpan<ReadOnlyMemory<double>> covariates, ReadOnlySpan<double> response, ReadOnlySpan<double> time)
    {
        if (covariates.Length != _space.Dimensions) throw WrongCount(covariates.Length);
        Sample.CheckCovariates(covariates, response.Length);
        Guard.Finite(response, "the response");
        if (_space.IsSphere) Space.CheckLatitudes(covariates[0].Span);
        if (time.IsEmpty == Layout.HasTime && time.Length + response.Length > 0) throw TimeMismatch();
        if (Layout.HasTime && time.Length != response.Length)
            throw Guard.Invalid($"There are {time.Length} times, but the response has {response.Length} rows.");
        Guard.Finite(time, "the time");
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void CheckTime(double time)
    {
        if (!Layout.HasTime) throw TimeMismatch();
        if (!double.IsFinite(time)) throw NotFinite($"The time", time);
    }

    /// <summary>Writes a row to its place in a page, which its number decides.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Write<TRows>(scoped TRows rows, int row, long number, Span<double> page)
        where TRows : INewRows, allows ref struct
    {
        PageLayout layout = Layout;
        Span<double> cells = page[layout.PlaceOf((int)((ulong)number % PageLayout.Rows))..];
        for (int axis = 0; axis < _space.Dimensions; axis++) cells[axis * Stride] = rows.Covariate(row, axis);
        if (_keepsGiven) Embed(cells);
        // Adding zero turns −0 into 0, as a fixed sample does.
        cells[layout.Response * Stride] = double.MinNative(_sign * rows.Response(row), _cap) + 0.0;
        cells[layout.Number * Stride] = number;
        if (layout.HasTime) cells[layout.Time * Stride] = rows.Time(row);
    }

    /// <summary>The covariates and then the response, in the user's terms.</summary>
    public double[][] Read(LiveRows rows, CancellationToken cancellation)
    {
        IEnumerable<int> covariates = Enumerable.Range(_keepsGiven ? Layout.FirstRider : 0, _space.Dimensions);
        double[][] columns = rows.Copy([.. covariates, Layout.Response], cancellation);
        foreach (ref double response in columns[^1].AsSpan()) response *= _sign;
        return columns;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Embed(Span<double> cells)
    {
        for (int axis = 0; axis < _space.Dimensions; axis++)
        {
            cells[(Layout.FirstRider + axis) * Stride] = cells[axis * Stride];
            _space.Wrap(axis, cells.Slice(axis * Stride, 1));
        }
        if (_space.IsSphere) Space.ToUnitVectors(cells[..1], cells[Stride..], cells[(2 * Stride)..]);
    }

    private ArgumentException WrongCount(int count) =>
        Guard.Invalid($"The sample has {_space.Dimensions} covariates, but {count} were given.");

    private ArgumentException TimeMismatch() => Layout.HasTime
        ? Guard.Invalid($"The sample has a maximum age, so every row needs a time.")
        : Guard.Invalid($"A time is given, but the sample has no maximum age.");

    private static ArgumentException NotFinite(FormattableString what, double value) =>
        Guard.Invalid($"{what} is {value}; the data must be finite.");
}
