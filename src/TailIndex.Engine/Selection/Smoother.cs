using System.Runtime.CompilerServices;

namespace TailIndex;

/// <summary>
/// Gaussian-process regression of centred values at a few hundred places. The kernel is Matérn 3/2 with one length
/// per axis; the lengths and the strength of the signal maximise the marginal likelihood.
/// </summary>
internal sealed class Smoother
{
    /// <summary>The log-likelihood that a pattern must gain over no pattern to be half believed.</summary>
    private const double Scepticism = 2;

    /// <summary>The search for lengths stops after this many fits, however many axes there are.</summary>
    private const int MaxFits = 150;

    // Lengths are powers of two of the data's extent. Strength is signal variance over noise variance, a power of four.
    private const int ShortestLength = -8, LongestLength = 3, Weakest = -4, Strongest = 9;

    private readonly double[][] _places;
    private readonly int[] _axisOf;
    private readonly double[] _values;
    private readonly double _leastNoise;
    private readonly Fit _fit;
    private readonly double _belief;

    /// <summary>Fits the values.</summary>
    /// <param name="places">For each value, its features.</param>
    /// <param name="axisOf">For each feature, the axis whose length it takes.</param>
    /// <param name="values">What to smooth; the mean must be 0.</param>
    /// <param name="noise">The variance of a value on independent data. More is assumed if the values show it.</param>
    /// <param name="lengthsOf">A smoother whose lengths to keep, or null to search for them.</param>
    /// <param name="cancellation">Stops the search.</param>
    public Smoother(
        double[][] places, int[] axisOf, double[] values, double noise, Smoother? lengthsOf,
        CancellationToken cancellation)
    {
        (_places, _axisOf, _values, _leastNoise) = (places, axisOf, values, noise);
        _fit = Search(lengthsOf?.Lengths, cancellation);
        (double flatLikelihood, double flatNoise) = Likelihood(Cholesky.Dot(values, values), 0);
        _belief = 1 / (1 + Math.Exp(Scepticism + flatLikelihood - _fit.Likelihood));
        Noise = _belief * _fit.Noise + (1 - _belief) * flatNoise;
    }

    /// <summary>The variance of a value about the smooth surface.</summary>
    public double Noise { get; }

    /// <summary>The fitted length along each axis, as a power of two of the data's extent.</summary>
    public int[] Lengths => _fit.Exponents[1..];

    /// <summary>The posterior mean and variance of the surface at a place.</summary>
    public (double Mean, double Variance) At(double[] place)
    {
        double[] weights = _fit.Factor.Whiten([.. _places.Select(other => _fit.Kernel.Between(place, other))]);
        double mean = Cholesky.Dot(weights, _fit.Whitened);
        double variance = _fit.Noise * Math.Max(0, _fit.Kernel.Strength - Cholesky.Dot(weights, weights));
        return (_belief * mean, _belief * (variance + (1 - _belief) * mean * mean));
    }

    /// <summary>Climbs the likelihood over whole exponents: the strength first, then a length for each axis.</summary>
    private Fit Search(int[]? lengths, CancellationToken cancellation)
    {
        int axes = _axisOf.Length == 0 ? 0 : _axisOf.Max() + 1;
        var tried = new HashSet<string>();
        Fit? best = null;
        foreach (int length in (int[])[-4, -2, 0])
        {
            foreach (int strength in (int[])[-1, 2]) Try([strength, .. lengths ?? Enumerable.Repeat(length, axes)]);
        }
        for (Fit? start = null; start != best;)
        {
            start = best;
            // A longer length with a stronger signal fits almost equally well, so the last move follows that ridge.
            for (int move = 0; move <= (lengths is null ? axes + 1 : 0); move++)
            {
                foreach (int step in (int[])[1, -1])
                {
                    while (Try([.. best!.Exponents.Select((e, i) => i == move || move > axes ? e + step : e)])) { }
                }
            }
        }
        return best!;

        bool Try(int[] exponents)
        {
            cancellation.ThrowIfCancellationRequested();
            if (exponents[0] is < Weakest or > Strongest) return false;
            if (exponents.Skip(1).Any(e => e is < ShortestLength or > LongestLength)) return false;
            if (tried.Count >= MaxFits || !tried.Add(string.Join(',', exponents))) return false;
            Fit fit = Evaluate(exponents);
            if (best is not null && !(fit.Likelihood > best.Likelihood)) return false;
            best = fit;
            return true;
        }
    }

    private Fit Evaluate(int[] exponents)
    {
        double[] rates = [.. _axisOf.Select(axis => Math.ScaleB(Math.Sqrt(3), -exponents[axis + 1]))];
        var kernel = new Matern(Math.ScaleB(1, 2 * exponents[0]), rates);
        var factor = new Cholesky(_values.Length, (i, j) => kernel.Between(_places[i], _places[j]) + (i == j ? 1 : 0));
        double[] whitened = factor.Whiten(_values);
        (double likelihood, double noise) = Likelihood(Cholesky.Dot(whitened, whitened), factor.LogDeterminant);
        return new Fit(exponents, kernel, factor, whitened, noise, likelihood);
    }

    /// <summary>Runs of extremes make values noisier than theory says; that must not be taken for a pattern.</summary>
    private (double Likelihood, double Noise) Likelihood(double squares, double logDeterminant)
    {
        double noise = Math.Max(_leastNoise, squares / _values.Length);
        return (-0.5 * (squares / noise + logDeterminant + _values.Length * Math.Log(noise)), noise);
    }

    private sealed record Matern(double Strength, double[] Rates)
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public double Between(double[] a, double[] b)
        {
            double squares = 0;
            for (int i = 0; i < Rates.Length; i++)
            {
                double difference = (a[i] - b[i]) * Rates[i];
                squares += difference * difference;
            }
            double distance = Math.Sqrt(squares);
            return Strength * (1 + distance) * Math.Exp(-distance);
        }
    }

    private sealed record Fit(
        int[] Exponents, Matern Kernel, Cholesky Factor, double[] Whitened, double Noise, double Likelihood);
}
