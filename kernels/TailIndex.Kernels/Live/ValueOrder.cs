using System.Numerics;
using System.Runtime.CompilerServices;

namespace TailIndex.Kernels;

/// <summary>
/// Selection and sorting of doubles, for responses that have no ranks because their sample keeps changing. No value is
/// NaN. Each method may read a vector past the values, and needs two spare buffers that are a vector longer than they.
/// </summary>
internal static unsafe class ValueOrder<TLanes, TVector>
    where TLanes : struct, ILanes<TVector>
    where TVector : unmanaged
{
    /// <summary>Up to here an insertion sort beats a further split.</summary>
    private const int ShortRun = 12;

    /// <summary>The n-th largest value, from 1; how many are larger; and how many are equal to it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static (double Value, int Above, int Equal) Select(
        double* values, int count, int n, double* spare, double* otherSpare)
    {
        for (int passed = 0, round = 0; ; round++)
        {
            double pivot = Pivot(values, count, round);
            (int above, int below) = Split(values, count, pivot, spare, otherSpare);
            if (n <= passed + above)
            {
                values = spare;
                count = above;
            }
            else if (n > passed + count - below)
            {
                values = otherSpare;
                otherSpare = spare;
                spare = values;
                (passed, count) = (passed + count - below, below);
            }
            else
            {
                return (pivot, passed + above, count - above - below);
            }
        }
    }

    /// <summary>Puts the largest first.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Sort(double* values, int count, double* spare, double* otherSpare)
    {
        for (int round = 0; count > ShortRun; round++)
        {
            double pivot = Pivot(values, count, round);
            (int above, int below) = Split(values, count, pivot, spare, otherSpare);
            double* lower = values + count - below;
            new Span<double>(spare, above).CopyTo(new(values, above));
            for (double* tie = values + above; tie < lower; tie++) *tie = pivot;
            new Span<double>(otherSpare, below).CopyTo(new(lower, below));

            // Recursing into the smaller side bounds the depth.
            Sort(above < below ? values : lower, Math.Min(above, below), spare, otherSpare);
            if (above < below) values = lower;
            count = Math.Max(above, below);
        }

        // Insertion without a branch that depends on the data: each value sinks through all before it.
        for (int i = 1; i < count; i++)
        {
            double sinking = values[i];
            for (int j = 0; j < i; j++)
                (values[j], sinking) = (double.MaxNative(values[j], sinking), double.MinNative(values[j], sinking));
            values[i] = sinking;
        }
    }

    /// <summary>Copies out the values on either side of a pivot. The larger may go to where they came from.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static (int Above, int Below) Split(double* values, int count, double pivot, double* above, double* below)
    {
        TVector pivots = TLanes.Broadcast(pivot);
        nint aboveCount = 0, belowCount = 0;
        for (int i = 0; i < count; i += TLanes.Count)
        {
            TVector next = *(TVector*)(values + i);
            uint present = (1u << Math.Min(count - i, TLanes.Count)) - 1;
            uint larger = present & ~TLanes.AtMost(next, pivots), smaller = present & ~TLanes.AtMost(pivots, next);
            TLanes.Compress(values + i, smaller, below + belowCount);
            TLanes.Compress(values + i, larger, above + aboveCount);
            aboveCount += BitOperations.PopCount(larger);
            belowCount += BitOperations.PopCount(smaller);
        }
        return ((int)aboveCount, (int)belowCount);
    }

    /// <summary>The median of three values from scrambled places, so that no natural order is a bad one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Pivot(double* values, int count, int round)
    {
        // The multiplier is 2^32 over the golden ratio. The places lie a third of the values apart.
        const uint Third = uint.MaxValue / 3;
        uint place = (uint)(count + round) * 2654435769;
        double a = values[(ulong)place * (uint)count >> 32];
        double b = values[(ulong)(place + Third) * (uint)count >> 32];
        double c = values[(ulong)(place + 2 * Third) * (uint)count >> 32];
        return double.MaxNative(double.MinNative(a, b), double.MinNative(double.MaxNative(a, b), c));
    }
}
