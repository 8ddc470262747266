using System.Numerics;
using System.Runtime.CompilerServices;

namespace TailIndex.Kernels;

/// <summary>
/// The observations that may lie between two radii of some point of a tile. Any M-th distance between those radii can
/// be found among them alone.
/// </summary>
internal sealed unsafe class SharedRim<TLanes, TVector, TShape>(SampleIndex index, int neighbors) : IRimSink
    where TLanes : struct, ILanes<TVector>
    where TVector : unmanaged
    where TShape : struct, IShape
{
    /// <summary>
    /// A window is this much larger than its radius at most, in squares: the slack, and its rounding.
    /// </summary>
    private const double WindowSlack = 1 + 4e-9;

    /// <summary>The walk's two radii are moved apart by this, which is more than its slack and its rounding.</summary>
    private const double WalkSlack = 1 + 1e-8;

    /// <summary>So few distances are sorted. Ties stop the narrowing early, so its rounds are bounded too.</summary>
    private const int FewDistances = 8, MostRounds = 8;

    private readonly RimWalk<TLanes, TVector, TShape> _walk = new(index);
    private readonly int _axes = index.Geometry.Axes;
    private readonly PinnedBuffer<double> _scales = new(2 * index.Geometry.Axes);

    /// <summary>
    /// A longer rim costs each point more than a walk of its own, which reads about 80·√M observations.
    /// </summary>
    private readonly int _longest = 512 + 128 * (int)Math.Sqrt(neighbors);

    /// <summary>The coordinates, then the distances in a band, then those still in the running.</summary>
    private PinnedBuffer<double> _columns;
    private int _count, _inside;
    private bool _failed;

    private nint Stride => _longest + 3 * PriorityTree.Padding;

    /// <summary>Walks the tree round one point. It fails if the rim is too long, or holds a stack.</summary>
    /// <param name="centre">The point.</param>
    /// <param name="least">What is nearer than this is inside every ball that will be asked for.</param>
    /// <param name="greatest">What is farther is outside them all.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool TryGather(Region centre, double least, double greatest)
    {
        if (_columns.Length == 0) _columns = new(Stride * (_axes + 2));
        double* outer = _scales.Start, inner = outer + _axes;
        for (int axis = 0; axis < _axes; axis++)
        {
            outer[axis] = centre.Scale[axis] / (greatest * WalkSlack);
            inner[axis] = centre.Scale[axis] / (least / WalkSlack);
            if (!double.IsNormal(outer[axis]) || !double.IsNormal(inner[axis])) return false;
        }
        (_count, _failed) = (0, false);
        _inside = _walk.Run<ConcentricBalls<TLanes, TVector, TShape>>(
            new(centre.Low, centre.Low, outer, centre.Periods, _axes),
            new(centre.Low, centre.Low, inner, centre.Periods, _axes),
            this);
        return !_failed;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Accept(double* rim, int count, int weight)
    {
        if (_failed |= weight > 1 || _count + count > _longest) return;
        for (int axis = 0; axis < _axes; axis++)
        {
            new ReadOnlySpan<double>(rim + axis * Rim.Stride, count + TLanes.Count)
                .CopyTo(_columns.Span[(int)(axis * Stride + _count)..]);
        }
        _count += count;
    }

    /// <summary>Finds a point's radius, if it lies between two whose balls lie between those of the walk.</summary>
    /// <param name="point">The point.</param>
    /// <param name="least">The radius is above this.</param>
    /// <param name="greatest">And not above this.</param>
    /// <param name="radius">The M-th smallest distance.</param>
    /// <param name="m">The size of its window; −1 if an observation is too near the edge to tell.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool TryFind(in Region point, double least, double greatest, out double radius, out int m)
    {
        bool squared = TShape.Norm == Norm.Euclidean;
        (double from, double to) = squared ? (least * least, greatest * greatest) : (least, greatest);
        double* band = _columns.Start + _axes * Stride;
        (int length, int nearer) = ListBand(point, from, to, band);
        (radius, m) = (0, -1);
        if (nearer >= neighbors || nearer + length < neighbors) return false;

        double distance = Select(band, length, neighbors - nearer, from, to), edge = distance * WindowSlack;
        int within = CountAtMost(band, length, distance);
        if (edge <= to && CountAtMost(band, length, edge) == within) m = nearer + within;
        radius = squared ? Math.Sqrt(distance) : distance;
        return true;
    }

    /// <summary>Lists the distances in (from, to], and counts those below.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (int Length, int Nearer) ListBand(in Region point, double from, double to, double* band)
    {
        var ball = new Ball<TLanes, TVector, TShape>(point);
        TVector inner = TLanes.Broadcast(from), outer = TLanes.Broadcast(to);
        double* listed = band;
        nint stride = Stride;
        int nearer = _inside;
        for (double* next = _columns.Start, end = next + _count; next < end; next += TLanes.Count)
        {
            TVector distance = ball.Total<Exact>(next, stride);
            uint inside = TLanes.AtMost(distance, inner), within = TLanes.AtMost(distance, outer) ^ inside;
            Unsafe.WriteUnaligned(listed, TLanes.Compress(distance, within));
            listed += (uint)BitOperations.PopCount(within);
            nearer += BitOperations.PopCount(inside);
        }
        Unsafe.WriteUnaligned(listed, TLanes.Broadcast(double.NaN));
        return ((int)(listed - band), nearer);
    }

    /// <summary>
    /// The n-th smallest of some distances in (from, to]. They are nearly uniform, so it interpolates.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Select(double* distances, int length, int n, double from, double to)
    {
        double* spare = distances + Stride;
        for (int round = 0; round == 0 || (round < MostRounds && length > FewDistances); round++)
        {
            // Aiming a standard deviation towards the middle leaves the shorter side.
            double share = (n - 0.5) / (length + 1), margin = Math.Sqrt(share * (1 - share) / length) + 1.0 / length;
            double pivot = from + (to - from) * (share < 0.5 ? share + margin : share - margin);
            int below = CountAtMost(distances, length, pivot);
            Keep(distances, length, pivot, below >= n ? 0 : (1u << TLanes.Count) - 1, spare);
            if (below >= n) (to, length) = (pivot, below);
            else (from, length, n) = (pivot, length - below, n - below);
            Unsafe.WriteUnaligned((distances = spare) + length, TLanes.Broadcast(double.NaN));
        }

        // Distances are positive, so their bits order them.
        new Span<long>(distances, length).Sort();
        return distances[n - 1];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int CountAtMost(double* distances, int length, double limit)
    {
        TVector limits = TLanes.Broadcast(limit);
        int count = 0;
        for (double* end = distances + length; distances < end; distances += TLanes.Count)
            count += BitOperations.PopCount(TLanes.AtMost(*(TVector*)distances, limits));
        return count;
    }

    /// <summary>Copies the distances up to the pivot or, if all lanes are flipped, the others.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Keep(double* distances, int length, double pivot, uint flipped, double* to)
    {
        TVector pivots = TLanes.Broadcast(pivot);
        for (double* end = distances + length; distances < end; distances += TLanes.Count)
        {
            uint kept = TLanes.AtMost(*(TVector*)distances, pivots) ^ flipped;
            TLanes.Compress(distances, kept, to);
            to += (uint)BitOperations.PopCount(kept);
        }
    }
}
