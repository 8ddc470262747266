using System.Runtime.CompilerServices;

namespace TailIndex;

/// <summary>
/// The observations, halved again and again along their widest feature into compact cells of equal size. Unlike
/// windows, cells share no observation, so their errors are independent and all alike.
/// </summary>
internal sealed class Cells
{
    /// <summary>The pilot's cost grows with the cube of the number of cells.</summary>
    public const int MostCells = 512;

    private const int SmallestCell = 24;

    /// <summary>A cell's centre and spread come from at most this many of its members.</summary>
    private const int Surveyed = 512;

    private readonly Observations _observations;
    private readonly Layout _layout;
    private readonly int[] _lengths;

    /// <summary>For each cell, positions in the observations, ascending: the largest response first.</summary>
    private readonly int[][] _members;

    private readonly double[] _reaches;

    /// <summary>Cuts up to <paramref name="most"/> cells, with sides in proportion to 2^length on each axis.</summary>
    public Cells(Observations observations, Layout layout, int[] lengths, int most, CancellationToken cancellation)
    {
        (_observations, _layout, _lengths) = (observations, layout, lengths);
        int n = observations.Count;
        double wanted = Math.Min(Math.Min(most, n / SmallestCell), Math.Min(layout.Dimensions, 2) * Math.Sqrt(n));
        _members = [[.. Enumerable.Range(0, n)]];
        while (2 * _members.Length <= wanted)
            _members = [.. _members.Until(cancellation).SelectMany(members => Halve(members, cancellation))];
        Size = n / Count;

        (double Mean, double Variance)[][] moments = [.. _members.Until(cancellation).Select(Moments)];
        Centres = [.. moments.Select(cell => cell.Select(feature => feature.Mean).ToArray())];
        _reaches = [.. moments.Select((cell, i) => Math.Max(
            4 * cell.Sum(feature => feature.Variance),
            Centres.Select(other => SquaredDistance(Centres[i], other)).Where(d => d > 1e-18).DefaultIfEmpty().Min()))];
    }

    public int Count => _members.Length;

    /// <summary>The number of observations in a cell; some have one more.</summary>
    public int Size { get; }

    /// <summary>The mean place of each cell.</summary>
    public double[][] Centres { get; }

    /// <summary>The same observations in cells of another shape.</summary>
    public Cells Recut(int[] lengths, CancellationToken cancellation) =>
        new(_observations, _layout, lengths, Count, cancellation);

    /// <summary>The same observations in a quarter as many cells.</summary>
    public Cells Coarsen(CancellationToken cancellation) =>
        new(_observations, _layout, _lengths, Count / 4, cancellation);

    /// <summary>
    /// The first rescaled log-spacings of a cell, kept above zero so that their means have logarithms.
    /// </summary>
    public double[] Spacings(int cell, int count)
    {
        double[] spacings = new double[count], logs = _observations.Logs;
        int[] members = _members[cell];
        for (int i = 0; i < count; i++)
            spacings[i] = Math.Max(1e-12, (i + 1) * (logs[members[i]] - logs[members[i + 1]]));
        return spacings;
    }

    /// <summary>
    /// Whether a place is among the data: within a cell, or no farther from one than its neighbour is.
    /// </summary>
    public bool Cover(double[] place) =>
        Centres.Where((centre, cell) => SquaredDistance(place, centre) <= _reaches[cell] + 1e-18).Any();

    /// <summary>The ranks of about <paramref name="count"/> observations, as many from every cell.</summary>
    public IEnumerable<int> Representatives(int count) =>
        _members.SelectMany(members => Spread(members, Math.Max(1, count / Count)));

    private IEnumerable<int> Spread(int[] members, int most)
    {
        int count = Math.Min(most, members.Length);
        return Enumerable.Range(0, count)
            .Select(i => _observations.Ranks[members[(int)((i + 0.5) * members.Length / count)]]);
    }

    private (double Mean, double Variance)[] Moments(int[] members) => [.. _layout.AxisOf.Select((_, feature) =>
    {
        double[] values = [.. Spread(members, Surveyed).Select(rank => _layout.FeatureOf(feature, rank))];
        double mean = values.Average();
        return (mean, values.Average(value => (value - mean) * (value - mean)));
    })];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int[][] Halve(int[] members, CancellationToken cancellation)
    {
        int widest = Moments(members).Index()
            .MaxBy(feature => Math.ScaleB(feature.Item.Variance, -2 * _lengths[_layout.AxisOf[feature.Index]])).Index;
        long[] keys = new long[members.Length];
        for (int i = 0; i < keys.Length; i++)
        {
            cancellation.CheckAt(i);
            keys[i] = Key(_layout.FeatureOf(widest, _observations.Ranks[members[i]]), (uint)members[i]);
        }
        long median = Select([.. keys], keys.Length / 2, cancellation);

        int[] low = new int[keys.Length / 2], high = new int[keys.Length - low.Length];
        for (int i = 0, lows = 0; i < keys.Length; i++)
        {
            cancellation.CheckAt(i);
            if (keys[i] < median) low[lows++] = members[i];
            else high[i - lows] = members[i];
        }
        return [low, high];
    }

    /// <summary>
    /// The feature in the high half, as an integer of the same order. The low half scrambles the position one to one,
    /// so that all keys differ and a station's rows are dealt to its cells without regard to their responses.
    /// </summary>
    private static long Key(double feature, uint position)
    {
        int bits = BitConverter.SingleToInt32Bits((float)feature + 0f);
        position = (position ^ (position >> 16)) * 0x85EBCA6B;
        position = (position ^ (position >> 13)) * 0xC2B2AE35;
        return ((long)(bits < 0 ? bits ^ int.MaxValue : bits) << 32) | (position ^ (position >> 16));
    }

    /// <summary>The n-th smallest of distinct keys. Random pivots keep it linear on sorted data.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static long Select(Span<long> keys, int n, CancellationToken cancellation)
    {
        var random = new SeededRandom(0);
        while (keys.Length > 1)
        {
            cancellation.ThrowIfCancellationRequested();
            long pivot = keys[(int)(random.NextUniform() * keys.Length)];
            int below = 0;
            for (int i = 0; i < keys.Length; i++)
            {
                long key = keys[i];
                (keys[i], keys[below]) = (keys[below], key);
                below += key < pivot ? 1 : 0;
            }
            if (n == below) return pivot;
            keys = n < below ? keys[..below] : keys[below..];
            if (n > below) n -= below;
        }
        return keys[0];
    }

    private static double SquaredDistance(double[] a, double[] b)
    {
        double sum = 0;
        for (int i = 0; i < a.Length; i++) sum += (a[i] - b[i]) * (a[i] - b[i]);
        return sum;
    }
}
