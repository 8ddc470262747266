using System.Runtime.CompilerServices;
using TailIndex.Kernels;

namespace TailIndex;

/// <summary>
/// Translates the user's covariates and bandwidths into the kernels' <see cref="Kernels.Geometry"/>. Periodic
/// coordinates are wrapped. Latitude and longitude become a unit vector, and h a chord: the ball is the same, with no
/// pole or date line to handle and no trigonometry in any query.
/// </summary>
internal sealed class Space
{
    public const double EarthRadiusKm = 6371.0088;

    public Space(int dimensions, SampleOptions options)
    {
        IReadOnlyList<double> periods = options.Periods;
        Dimensions = dimensions;
        IsSphere = options.Metric == Metric.Haversine;
        if (dimensions == 0) throw Guard.Invalid($"A sample needs at least one covariate.");
        if (periods.Count != 0 && periods.Count != dimensions)
        {
            throw Guard.Invalid(
                $"There are {periods.Count} periods for {dimensions} covariates; give 0 for one that is not periodic.");
        }
        foreach (double period in periods)
        {
            if (!(period >= 0 && double.IsFinite(period)))
                throw Guard.Invalid($"A period must be a positive number, but is {period}.");
        }
        if (IsSphere && dimensions != 2)
        {
            throw Guard.Invalid(
                $"The haversine metric takes two covariates, latitude then longitude, not {dimensions}.");
        }
        if (IsSphere && periods.Any(period => period != 0))
            throw Guard.Invalid($"The haversine metric takes no periods: it wraps longitude by itself.");

        Norm norm = options.Metric switch
        {
            Metric.Euclidean or Metric.Haversine => Norm.Euclidean,
            Metric.Chebyshev => Norm.Chebyshev,
            Metric.Manhattan => Norm.Manhattan,
            _ => throw Guard.Invalid(
                $"The metric must be euclidean, chebyshev, manhattan or haversine, but is {options.Metric}."),
        };
        double[] lengths = new double[IsSphere ? 3 : dimensions];
        for (int axis = 0; axis < lengths.Length; axis++)
            lengths[axis] = axis < periods.Count && periods[axis] > 0 ? periods[axis] : double.PositiveInfinity;
        Geometry = new Geometry(norm, lengths);
    }

    /// <summary>The number of the user's covariates. The geometry of a sphere has one axis more.</summary>
    public int Dimensions { get; }

    public bool IsSphere { get; }

    public Geometry Geometry { get; }

    /// <summary>The sample's columns in the geometry. Those that need no change are not copied.</summary>
    public ReadOnlyMemory<double>[] Embed(ReadOnlySpan<ReadOnlyMemory<double>> covariates)
    {
        if (IsSphere)
        {
            double[] x = covariates[0].ToArray(), y = covariates[1].ToArray(), z = new double[x.Length];
            CheckLatitudes(x);
            ToUnitVectors(x, y, z);
            return [x, y, z];
        }

        ReadOnlyMemory<double>[] columns = covariates.ToArray();
        for (int axis = 0; axis < columns.Length; axis++)
        {
            if (double.IsInfinity(Geometry.Periods[axis])) continue;
            double[] wrapped = columns[axis].ToArray();
            Wrap(axis, wrapped);
            columns[axis] = wrapped;
        }
        return columns;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void CheckLatitudes(ReadOnlySpan<double> latitudes)
    {
        for (int row = 0; row < latitudes.Length; row++)
        {
            if (Math.Abs(latitudes[row]) <= 90) continue;
            throw Guard.Invalid(
                $"Row {row} (counting from 0) has latitude {latitudes[row]}, beyond ±90. Are the two columns swapped?");
        }
    }

    /// <summary>Brings finite coordinates into one period, if the axis has one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Wrap(int axis, Span<double> coordinates)
    {
        double period = Geometry.Periods[axis];
        if (double.IsInfinity(period)) return;
        foreach (ref double x in coordinates)
        {
            if (x >= 0 && x <= period) continue;
            x %= period;
            if (x < 0) x += period;
        }
    }

    /// <summary>
    /// Replaces latitudes (in <paramref name="x"/>) and longitudes (in <paramref name="y"/>) by unit vectors.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void ToUnitVectors(Span<double> x, Span<double> y, Span<double> z)
    {
        for (int i = 0; i < x.Length; i++)
        {
            (double sinLatitude, double cosLatitude) = double.SinCosPi(x[i] / 180);
            (double sinLongitude, double cosLongitude) = SinCosOfLongitude(y[i]);
            (x[i], y[i], z[i]) = (cosLatitude * cosLongitude, cosLatitude * sinLongitude, sinLatitude);
        }
    }

    /// <summary>
    /// Replaces a batch's grid of latitudes and longitudes by the unit vectors of its points, with the same bits as a
    /// list would get. Rows beyond a pole are marked invalid, and put on the equator.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void ToUnitVectors(Batch batch, bool[] invalid)
    {
        double[][] columns = batch.Coordinates;
        double[] latitudes = columns[0][..batch.Shape[0]];
        (double Sin, double Cos)[] longitudes = Array.ConvertAll(columns[1][..batch.Shape[1]], SinCosOfLongitude);
        for (int axis = 0; axis < columns.Length; axis++) Scratch.Take(ref columns[axis], batch.Count);
        for (int row = 0, first = 0; row < latitudes.Length; row++, first += longitudes.Length)
        {
            bool beyondPole = Math.Abs(latitudes[row]) > 90;
            invalid.AsSpan(first, longitudes.Length).Fill(beyondPole);
            (double sin, double cos) = double.SinCosPi(beyondPole ? 0 : latitudes[row] / 180);
            Span<double> x = columns[0].AsSpan(first), y = columns[1].AsSpan(first);
            for (int i = 0; i < longitudes.Length; i++)
                (x[i], y[i]) = (cos * longitudes[i].Cos, cos * longitudes[i].Sin);
            columns[2].AsSpan(first, longitudes.Length).Fill(sin);
        }
    }

    /// <summary>Refuses a number of bandwidths that is neither one nor, off the sphere, one per covariate.</summary>
    public void CheckBandwidthCount(int count)
    {
        if (IsSphere && count != 1)
            throw Guard.Invalid($"The haversine metric takes one bandwidth h, in km, but there are {count}.");
        if (count != 1 && count != Dimensions)
        {
            throw Guard.Invalid(
                $"There are {count} bandwidths h for {Dimensions} covariates; give one, or one for each.");
        }
    }

    /// <summary>What the kernels multiply a coordinate difference by.</summary>
    public double ScaleOf(double h)
    {
        if (!IsSphere) return 1 / h;
        // The slack applies to the arc. A cap that reaches the antipode gets a chord that is safely too long.
        double halfAngle = h * Geometry.Radius / (2 * EarthRadiusKm);
        return halfAngle < Math.PI / 2 ? Geometry.Radius / (2 * Math.Sin(halfAngle)) : 0.25;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (double Sin, double Cos) SinCosOfLongitude(double degrees) =>
        double.SinCosPi((Math.Abs(degrees) <= 360 ? degrees : degrees % 360) / 180);
}
