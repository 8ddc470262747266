using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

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

    /// <summary>For each feature that has been cut, each observation's as an integer of the same order.</summary>
    private readonly int[]?[] _orders;

    /// <summary>Cuts up to <paramref name="most"/> cells, with sides in proportion to 2^length on each axis.</summary>
    public Cells(Observations observations, Layout layout, int[] lengths, int most, CancellationToken cancellation)
        : this(observations, layout, new int[layout.AxisOf.Length][], lengths, most, cancellation)
    {
    }

    private Cells(
        Observations observations, Layout layout, int[]?[] orders, int[] lengths, int most,
        CancellationToken cancellation)
    {
        (_observations, _layout, _orders, _lengths) = (observations, layout, orders, lengths);
        int n = observations.Count;
        double wanted = Math.Min(Math.Min(most, n / SmallestCell), Math.Min(layout.Dimensions, 2) * Math.Sqrt(n));
        _members = [[.. Enumerable.Range(0, n)]];
        long[] keys = GC.AllocateUninitializedArray<long>(n), spare = GC.AllocateUninitializedArray<long>(n);
        int[][] Halves(int[] members) => Halve(members, keys, spare, cancellation);
        while (2 * _members.Length <= wanted) _members = [.. _members.Until(cancellation).SelectMany(Halves)];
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
        new(_observations, _layout, _orders, lengths, Count, cancellation);

    /// <summary>The same observations in a quarter as many cells.</summary>
    public Cells Coarsen(CancellationToken cancellation) =>
        new(_observations, _layout, _orders, _lengths, Count / 4, cancellation);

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

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int[] Spread(int[] members, int most)
    {
        int[] ranks = new int[Math.Min(most, members.Length)], all = _observations.Ranks;
        for (int i = 0; i < ranks.Length; i++)
            ranks[i] = all[members[(int)((i + 0.5) * members.Length / ranks.Length)]];
        return ranks;
    }

    private (double Mean, double Variance)[] Moments(int[] members)
    {
        int[] ranks = Spread(members, Surveyed);
        return [.. _layout.AxisOf.Select((_, feature) =>
        {
            double[] values = _layout.FeatureOf(feature, ranks);
            double mean = values.Average();
            return (mean, values.Average(value => (value - mean) * (value - mean)));
        })];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int[][] Halve(int[] members, Span<long> keys, Span<long> spare, CancellationToken cancellation)
    {
        int widest = Moments(members).Index()
            .MaxBy(feature => Math.ScaleB(feature.Item.Variance, -2 * _lengths[_layout.AxisOf[feature.Index]])).Index;
        int[] order = _orders[widest] ??= OrderOf(widest, cancellation);
        keys = keys[..members.Length];
        for (int i = 0; i < keys.Length; i++) keys[i] = Key(order[members[i]], (uint)members[i]);
        long median = Median(keys, spare, cancellation);

        // Writing to both halves and advancing in one has no branch to mispredict, but writes one item too many.
        int half = keys.Length / 2;
        Span<int> low = MemoryMarshal.Cast<long, int>(spare), high = low[(half + 1)..];
        for (int i = 0, lows = 0; i < keys.Length; i++)
        {
            low[lows] = high[i - lows] = members[i];
            lows += keys[i] < median ? 1 : 0;
        }
        return [low[..half].ToArray(), high[..(keys.Length - half)].ToArray()];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int[] OrderOf(int feature, CancellationToken cancellation)
    {
        int[] order = new int[_observations.Count];
        for (int first = 0; first < order.Length; first += Surveyed)
        {
            cancellation.ThrowIfCancellationRequested();
            int i = first;
            ReadOnlySpan<int> ranks = _observations.Ranks.AsSpan(first, Math.Min(Surveyed, order.Length - first));
            foreach (double value in _layout.FeatureOf(feature, ranks))
            {
                int bits = BitConverter.SingleToInt32Bits((float)value + 0f);
                order[i++] = bits ^ ((bits >> 31) & int.MaxValue);
            }
        }
        return order;
    }

    /// <summary>
    /// The feature's order in the high half. The low half scrambles the position one to one, so that all keys differ
    /// and a station's rows are dealt to its cells without regard to their responses.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static long Key(int order, uint position)
    {
        position = (position ^ (position >> 16)) * 0x85EBCA6B;
        position = (position ^ (position >> 13)) * 0xC2B2AE35;
        return ((long)order << 32) | (position ^ (position >> 16));
    }

    /// <summary>
    /// The middle key. A draw of the keys brackets it, so that one pass leaves a fifth to select among.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static long Median(ReadOnlySpan<long> keys, Span<long> spare, CancellationToken cancellation)
    {
        // The draw's median has a standard deviation of 8 places, and this is three of them.
        const int Drawn = 256, Margin = 24;
        int middle = keys.Length / 2;
        if (keys.Length >= 8 * Drawn)
        {
            for (int i = 0; i < Drawn; i++) spare[i] = keys[(int)((long)i * keys.Length / Drawn)];
            long least = Select(spare[..Drawn], Drawn / 2 - Margin, cancellation);
            long most = Select(spare[..Drawn], Drawn / 2 + Margin, cancellation);
            int below = 0, kept = 0;
            foreach (long key in keys)
            {
                int isBelow = key < least ? 1 : 0;
                (spare[kept], below, kept) = (key, below + isBelow, kept + (key <= most ? 1 : 0) - isBelow);
            }
            if (below <= middle && middle < below + kept) return Select(spare[..kept], middle - below, cancellation);
        }
        keys.CopyTo(spare);
        return Select(spare[..keys.Length], middle, cancellation);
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
