using System.Globalization;
using CsCheck;
using Xunit;

namespace TailIndex.Testing;

/// <summary>
/// A whole job, drawn from one seed: data, metric, windows, estimators and points. It leans towards what breaks fast
/// paths: lattices that put observations on the edge, wrap-around, stations, ties, large offsets and empty windows.
/// </summary>
public sealed class Scenario
{
    private readonly Random _random;
    private readonly int _seed;
    private readonly bool _lattice;
    private readonly double[] _origin, _extent;

    public Scenario(int seed, int mostRows = 3000, int mostPoints = 600)
    {
        (_seed, _random) = (seed, new Random(seed));
        Metric metric = Pick(Enum.GetValues<Metric>());
        bool sphere = metric == Metric.Haversine;
        int axes = sphere ? 2 : Pick(1, 2, 2, 2, 3, 5);
        int n = Pick(1 + _random.Next(80), mostRows / 4, mostRows, mostRows);
        _lattice = Chance(0.4);
        _extent = sphere ? [180, 360] : Times(axes, _ => Pick(1.0, 2.0, 100.0));
        _origin = sphere
            ? [-90, -180]
            : Times(axes, axis => Pick(0, -0.5 * _extent[axis], _extent[axis] > 10 ? 1.7e9 : 3));
        SampleOptions = new SampleOptions
        {
            Metric = metric,
            Tail = Chance(0.2) ? Tail.Lower : Tail.Upper,
            Periods = sphere || Chance(0.6) ? [] : Times(axes, axis => Pick(0, _extent[axis], _extent[axis] / 2)),
        };

        X = DrawCovariates(axes, n);
        Y = DrawResponses();
        bool fraction = Chance(0.35);
        Options = new EstimateOptions
        {
            Bandwidth = DrawBandwidth(),
            K = fraction
                ? null
                : Pick(1 + _random.Next(5), 5 + _random.Next(40), 5 + _random.Next(40), _random.Next(1, 400)),
            KFraction = fraction ? Pick(0.05, 0.29, 0.9) : null,
            Rho = Pick(-1, -1, -0.5, -2.5, -8),
            CountWindow = Chance(0.7),
            Estimators = Pick<Estimator[]>(
                [Estimator.Hill],
                [Estimator.Opt, Estimator.Zipf],
                [Estimator.Hill, Estimator.Zipf, Estimator.HZ, Estimator.Opt],
                [Estimator.FromFunction("bump", Reference.Bump), Estimator.Hill]),
            Threads = Pick(1, 3),
        };
        Points = Chance(0.55) ? DrawGrid(axes, mostPoints) : DrawList(axes, 1 + _random.Next(mostPoints));
        Coordinates = Times(axes, _ => new double[Points.Count]);
        for (int axis = 0; axis < axes; axis++) Points.CopyCoordinates(axis, Coordinates[axis]);
    }

    public double[][] X { get; }

    public double[] Y { get; }

    public SampleOptions SampleOptions { get; }

    public EstimateOptions Options { get; }

    public Points Points { get; }

    /// <summary>The points, by axis.</summary>
    public double[][] Coordinates { get; }

    /// <summary>The points' own bandwidths, by column; empty if they have none.</summary>
    public double[][] OwnBandwidth { get; private set; } = [];

    /// <summary>The points' own k; empty if they have none.</summary>
    public int[] OwnK { get; private set; } = [];

    /// <summary>Checks a property on a fixed run of scenarios. A failure names the seed that replays it.</summary>
    public static void ForAll(int count, Action<Scenario> property, int mostRows = 3000, int mostPoints = 600)
    {
        var stream = new PCG(stream: 1, seed: 2008);
        for (int i = 0; i < count; i++)
        {
            // CsCheck seeds only the first draw of a run, so each run is one draw.
            string seed = new PCG(stream: 1, stream.Next64()).ToString();
            Gen.Int.Uniform.Select(s => new Scenario(s, mostRows, mostPoints))
                .Sample(property, seed: seed, iter: 1, threads: 1);
        }
    }

    public Sample BuildSample() => new([.. X], Y, SampleOptions);

    public double[] Point(int index) => [.. Coordinates.Select(column => column[index])];

    public double[] BandwidthAt(int index) =>
        OwnBandwidth.Length > 0 ? [.. OwnBandwidth.Select(column => column[index])] : [.. Options.Bandwidth];

    public int KAt(int index, int m) =>
        OwnK.Length > 0 ? OwnK[index] : Options.K ?? (int)Math.Floor(Options.KFraction!.Value * m + 1e-9);

    /// <summary>Asserts that each table holds what brute force gives at every point.</summary>
    public void AssertMatchesReference(params EstimateTable[] tables)
    {
        Assert.All(tables, table => Assert.Equal(Points.Count, table.Count));
        for (int i = 0; i < Points.Count; i++)
        {
            bool invalid = Reference.IsInvalid(Point(i), SampleOptions.Metric);
            double[] window = invalid ? [] : Reference.Window(X, Y, SampleOptions, Point(i), BandwidthAt(i));
            int k = invalid ? -1 : KAt(i, window.Length);
            int m = invalid || !(Options.CountWindow || Options.KFraction is not null) ? -1 : window.Length;
            PointStatus found = invalid ? PointStatus.InvalidPoint : Reference.Status(window, k), status = found;
            double threshold = found is PointStatus.InvalidPoint or PointStatus.TooFewPoints ? double.NaN : window[k];

            foreach (string name in Options.Estimators.Select(estimator => estimator.Name))
            {
                (double gamma, double error) = found == PointStatus.Ok
                    ? Reference.Estimate(window, Reference.Weights(name, k, Options.Rho))
                    : (double.NaN, double.NaN);
                if (found == PointStatus.Ok && double.IsNaN(gamma)) status = PointStatus.KTooSmall;
                foreach (EstimateTable table in tables)
                {
                    Near.EqualOrUndefined(gamma, table[name][i], what: $"{name} at point {i}");
                    Near.EqualOrUndefined(error, table[name + "_se"][i], what: $"{name}_se at point {i}");
                }
            }
            foreach (EstimateTable table in tables)
            {
                var actual = (i, table.Status[i], table.M[i], table.K[i], table["threshold"][i]);
                if (!actual.Equals((i, status, m, k, threshold))) Assert.Equal((i, status, m, k, threshold), actual);
            }
        }
    }

    public override string ToString() => string.Create(
        CultureInfo.InvariantCulture,
        $"new Scenario({_seed}): {SampleOptions.Metric}, {X.Length} axes, n = {Y.Length}, {Points.Count} points");

    private double[][] DrawCovariates(int axes, int n)
    {
        // Some rows come from a few stations, or from tight clusters round them.
        double[][] stations = Times(Math.Max(1, _random.Next(-2, 13)), _ => Times(axes, Place));
        double atStations = Pick(0, 0, 0.7, 1), jitter = Pick(0, 0.01);
        double[][] rows = Times(n, _ => Chance(atStations)
            ? [.. Pick(stations).Select((x, axis) => x - jitter * _random.NextDouble() * (x - _origin[axis]))]
            : Times(axes, Place));
        if (SampleOptions.Metric != Metric.Haversine && SampleOptions.Periods.Count == 0 && Chance(0.15))
        {
            for (int row = 0; row < n; row += 37)
                rows[row][_random.Next(axes)] = Pick(9.97e36, -double.MaxValue, double.MaxValue);
        }
        return Times(axes, axis => Times(n, row => rows[row][axis]));
    }

    private double[] DrawResponses()
    {
        double step = Pick(0, 0, 0.1, 3), shift = Pick(0, 0, 1.5), trend = Pick(0, 0, 6);
        double sign = SampleOptions.Tail == Tail.Lower ? -1 : 1;
        return Times(X[0].Length, row =>
        {
            double y = Math.Pow(1 - _random.NextDouble(), -0.5) - shift;
            y *= Math.Pow(10, trend * Math.Clamp((X[0][row] - _origin[0]) / _extent[0], 0, 1));
            return sign * (step > 0 ? Math.Round(y / step) * step : y);
        });
    }

    private double[] DrawBandwidth()
    {
        double share = _lattice
            ? Pick(0.05, 0.1, 0.25, 0.5, 0.75)
            : Pick(0.03, 0.2, 0.3, 1.0) * (0.5 + _random.NextDouble());
        if (SampleOptions.Metric == Metric.Haversine) return [share * Math.PI * 6371.0088];
        return Chance(0.2)
            ? [share * _extent[0]]
            : Times(_extent.Length, axis => share * _extent[axis] * Pick(1, 1, 2));
    }

    private Grid DrawGrid(int axes, int mostPoints)
    {
        // Grids with long rows, and grids over a small part of the data, take the paths for fine grids.
        double part = Pick(1, 1, 1.2, 0.25, 0.05);
        int columns = axes == 1 ? Pick(21, mostPoints) : Pick(1, 5, 21, 41, 81);
        int rows = axes == 1 ? 1 : Math.Max(1, (int)Math.Pow((double)mostPoints / columns, 1.0 / (axes - 1)));
        return new Grid(Times(axes, axis =>
        {
            double from = part < 1 ? Place(axis) : _origin[axis], to = from + part * _extent[axis];
            int count = axis == axes - 1 ? columns : rows;
            return Chance(0.1) ? new GridAxis(to, from, count) : new GridAxis(from, to, count);
        }));
    }

    private PointList DrawList(int axes, int count)
    {
        double[] centre = Times(axes, Place);
        double pull = Pick(0, 0.9, 1);
        double[][] coordinates = Times(axes, axis => Times(count, _ => Chance(0.01)
            ? Pick(double.NaN, double.PositiveInfinity, _origin[axis] - 3 * _extent[axis])
            : Chance(0.2) ? Place(axis) : pull * centre[axis] + (1 - pull) * Place(axis)));
        if (Chance(0.3))
            OwnBandwidth = [.. Options.Bandwidth.Select(h => Times(count, _ => h * Pick(0.1, 1, 1, 1.25)))];
        if (Chance(0.3)) OwnK = Times(count, _ => 1 + _random.Next(60));
        return new PointList([.. coordinates], [.. OwnBandwidth], OwnK);
    }

    private double Place(int axis) =>
        _origin[axis] + _extent[axis] * (_lattice ? _random.Next(21) / 20.0 : _random.NextDouble());

    private bool Chance(double p) => _random.NextDouble() < p;

    private T Pick<T>(params T[] choices) => choices[_random.Next(choices.Length)];

    private static T[] Times<T>(int count, Func<int, T> make) => [.. Enumerable.Range(0, count).Select(make)];
}
