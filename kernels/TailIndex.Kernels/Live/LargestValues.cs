using System.Runtime.CompilerServices;

namespace TailIndex.Kernels;

/// <summary>
/// Collects the largest of a stream of values. Whenever it has several times too many it keeps the best, and the least
/// of those becomes a floor that later values must exceed.
/// </summary>
internal sealed unsafe class LargestValues<TLanes, TVector>
    where TLanes : struct, ILanes<TVector>
    where TVector : unmanaged
{
    /// <summary>A cut has a fixed cost, which so many values repay.</summary>
    private const int FewestToCut = 128;

    private PinnedBuffer<double> _values, _spare, _otherSpare;
    private long _cutAt;

    public int Wanted { get; private set; }

    public int Count { get; private set; }

    /// <summary>A value that does not exceed this is of no use.</summary>
    public double Floor { get; private set; }

    public bool HasFloor => Floor > double.NegativeInfinity;

    public double* Values => _values.Start;

    /// <summary>Where to write more values. There is room for a page of them, and a vector.</summary>
    public double* End => _values.Start + Count;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Begin(int wanted)
    {
        (Wanted, Count, Floor) = (wanted, 0, wanted == 0 ? double.PositiveInfinity : double.NegativeInfinity);
        _cutAt = 2L * wanted + FewestToCut;
        if (_cutAt + PageLayout.Rows + TLanes.Count > _values.Length) Grow(_cutAt + PageLayout.Rows + TLanes.Count);
    }

    /// <summary>Takes in what was written from <see cref="End"/> up to here.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Extend(double* end)
    {
        Count = (int)(end - _values.Start);
        if (Count >= _cutAt) Cut();
    }

    /// <summary>If there are enough values, leaves just those that are wanted, with the least of them last.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Cut()
    {
        if (Count < Wanted || Wanted == 0) return;
        (Floor, int above, _) =
            ValueOrder<TLanes, TVector>.Select(Values, Count, Wanted, _spare.Start, _otherSpare.Start);
        ValueOrder<TLanes, TVector>.Split(Values, Count, Floor, Values, _spare.Start);
        for (Count = above; Count < Wanted; Count++) Values[Count] = Floor;
    }

    /// <summary>Puts the largest first.</summary>
    public void Sort() => ValueOrder<TLanes, TVector>.Sort(Values, Count, _spare.Start, _otherSpare.Start);

    private void Grow(long length) =>
        (_values, _spare, _otherSpare) = (_values.AtLeast(length), _spare.AtLeast(length), _otherSpare.AtLeast(length));
}
