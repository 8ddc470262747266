using System.Runtime.CompilerServices;

namespace TailIndex.Kernels;

/// <summary>
/// The distances in [From, To) that one walk has met, and the number below From. Once it lists twice as many as can
/// matter it pulls To in, so its memory is bounded and ties at the edge are never listed.
/// </summary>
/// <remarks>An entry has a weight: the number of observations at one place that it stands for.</remarks>
internal sealed unsafe class DistanceBand
{
    private const int Slack = 32;

    private readonly int _neighbors;
    private readonly PinnedBuffer<double> _distances;
    private readonly PinnedBuffer<int> _weights;
    private int _count, _weight;
    private bool _reaches;

    public DistanceBand(int neighbors)
    {
        long room = 2L * neighbors + Slack + PriorityTree.LeafSize + PriorityTree.Padding;
        (_neighbors, _distances, _weights) = (neighbors, new(room), new(room));
    }

    public double From { get; private set; }

    public double To { get; private set; }

    /// <summary>The numbers just below <see cref="From"/> and <see cref="To"/>: vectors compare with ≤ only.</summary>
    public double BelowFrom { get; private set; }

    /// <inheritdoc cref="BelowFrom"/>
    public double BelowTo { get; private set; }

    /// <summary>The number of observations nearer than <see cref="From"/>.</summary>
    public int Inside { get; set; }

    /// <summary>How many single observations have been listed, kept or not.</summary>
    public int Listed { get; private set; }

    /// <summary>Where to write more distances. There is room for a leaf.</summary>
    public double* End => _distances.Start + _count;

    private int Total => Inside + _weight;

    /// <param name="from">The inner edge.</param>
    /// <param name="to">The outer edge.</param>
    /// <param name="reaches">Whether M observations are known to lie within the outer edge or on it.</param>
    public void Reset(double from, double to, bool reaches)
    {
        (From, BelowFrom, To, BelowTo) = (from, Math.BitDecrement(from), to, Math.BitDecrement(to));
        (Inside, Listed, _count, _weight, _reaches) = (0, 0, 0, 0, reaches);
    }

    /// <summary>Takes in the distances of single observations, written at <see cref="End"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Added(int count)
    {
        for (int* weight = _weights.Start + _count, end = weight + count; weight < end; weight++) *weight = 1;
        (Listed, _count, _weight) = (Listed + count, _count + count, _weight + count);
        if (_weight >= 2L * (_neighbors - Inside) + Slack) PullIn();
    }

    /// <summary>Takes in the observations at one place.</summary>
    public void Add(double distance, int weight)
    {
        (_distances.Start[_count], _weights.Start[_count]) = (distance, weight);
        (_count, _weight) = (_count + 1, _weight + weight);
        if (Total >= _neighbors) PullIn();
    }

    /// <summary>Gives the M-th smallest distance, unless the band missed it.</summary>
    public bool TryFinish(out double distance)
    {
        if (Total >= _neighbors) PullIn();
        distance = To;
        return _reaches && Inside < _neighbors;
    }

    /// <summary>Moves To to the M-th smallest distance so far, by quickselect, and keeps what is nearer.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void PullIn()
    {
        // Entries before `kept` are nearer than the answer, and those from `end` on are farther.
        int kept = 0, end = _count, keptWeight = 0, needed = _neighbors - Inside;
        double pivot = From;
        for (uint draw = 1; needed > 0;)
        {
            // A pseudo-random pivot makes no order of the entries a bad one.
            draw = draw * 747796405 + 2891336453;
            pivot = _distances.Start[kept + (int)((ulong)draw * (uint)(end - kept) >> 32)];
            (int nearerEnd, int nearer, int equal) = Partition(kept, end, pivot);
            if (keptWeight + nearer >= needed)
            {
                end = nearerEnd;
                continue;
            }
            (kept, keptWeight) = (nearerEnd, keptWeight + nearer);
            if (keptWeight + equal >= needed) break;
            (kept, keptWeight) = (Partition(kept, end, Math.BitIncrement(pivot)).End, keptWeight + equal);
        }
        (To, BelowTo, _count, _weight, _reaches) = (pivot, Math.BitDecrement(pivot), kept, keptWeight, true);
    }

    /// <summary>Moves the entries below the pivot to the front, and weighs them and those equal to it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (int End, int Nearer, int Equal) Partition(int from, int to, double pivot)
    {
        // Distances are not negative, so their bits order them. Swapping always has no branch to mispredict.
        long* distances = (long*)_distances.Start;
        int* weights = _weights.Start;
        long key = BitConverter.DoubleToInt64Bits(pivot);
        int nearer = 0, equal = 0;
        for (int i = from; i < to; i++)
        {
            (long distance, int weight) = (distances[i], weights[i]);
            (distances[i], weights[i]) = (distances[from], weights[from]);
            (distances[from], weights[from]) = (distance, weight);
            int below = distance < key ? 1 : 0;
            from += below;
            nearer += weight & -below;
            equal += weight & -(distance == key ? 1 : 0);
        }
        return (from, nearer, equal);
    }
}
