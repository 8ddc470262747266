using System.Runtime.CompilerServices;

namespace TailIndex.Kernels;

/// <summary>
/// Guesses radii from a plane through those of the last tile. A guess affects the time, never a result.
/// </summary>
internal sealed unsafe class RadiusTrend(Tiling tiling)
{
    /// <summary>
    /// The margin settles at this many times the worst miss in a tile. A narrower one wastes more walks than it saves
    /// in tests, on the row `neighbors` of bench/peers/run.
    /// </summary>
    private const double Caution = 2.5;

    private readonly double[] _centre = new double[tiling.Axes], _slopes = new double[tiling.Axes];

    /// <summary>The guess at the last centre; 0 before the first.</summary>
    public double Radius { get; private set; }

    /// <summary>How far a guess may be off, as a share of it.</summary>
    public double Margin { get; private set; } = 0.01;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double At(double* point)
    {
        double radius = Radius;
        for (int axis = 0; axis < _centre.Length; axis++) radius += _slopes[axis] * (point[axis] - _centre[axis]);
        return radius;
    }

    /// <summary>Moves the plane to pass through one point's radius.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Anchor(double* point, double radius)
    {
        new ReadOnlySpan<double>(point, _centre.Length).CopyTo(_centre);
        Radius = radius;
    }

    /// <summary>
    /// Takes in the worst relative miss of a tile's guesses. The margin follows an eighth of the way.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Missed(double share) => Margin += (Math.Clamp(Caution * share, 1e-6, 0.25) - Margin) / 8;

    /// <summary>Fits each axis's slope by itself, which is least squares on a grid and will do elsewhere.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Fit(double* points, int count, double[] radii)
    {
        nint length = tiling.RecordLength;
        double* end = points + count * length;
        double total = 0;
        for (double* point = points; point < end; point += length) total += radii[tiling.PositionOf(point)];
        Radius = total / count;
        for (int axis = 0; axis < _centre.Length; axis++)
        {
            double sum = 0, squares = 0, products = 0;
            for (double* point = points; point < end; point += length)
            {
                double x = point[axis] - points[axis];
                (sum, squares) = (sum + x, squares + x * x);
                products += x * (radii[tiling.PositionOf(point)] - Radius);
            }
            double slope = products / (squares - sum * sum / count);
            (_centre[axis], _slopes[axis]) = (points[axis] + sum / count, double.IsFinite(slope) ? slope : 0);
        }
    }
}
