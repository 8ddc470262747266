using System.Runtime.CompilerServices;

namespace TailIndex.IO;

/// <summary>Arithmetic on boxes of cells, which are numbered with the last dimension varying fastest.</summary>
internal static class Boxes
{
    public static int Size(IEnumerable<int> count) => count.Aggregate(1, (size, side) => checked(size * side));

    /// <summary>How far apart neighbours along each dimension are.</summary>
    public static long[] Strides(IEnumerable<long> lengths)
    {
        long[] strides = [.. lengths];
        long stride = 1;
        for (int i = strides.Length - 1; i >= 0; i--) (strides[i], stride) = (stride, checked(stride * strides[i]));
        return strides;
    }

    /// <summary>Where some consecutive cells of a box lie in an array that has the given strides.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static long[] Offsets(int[] box, long[] strides, int first, int count)
    {
        long[] offsets = new long[count];
        for (int done = 0; done < count && box is not [];)
        {
            (long offset, int rest) = (0, first + done);
            int run = Math.Min(count - done, box[^1] - rest % box[^1]);
            for (int i = box.Length - 1; i >= 0; rest /= box[i--]) offset += rest % box[i] * strides[i];
            for (long step = strides[^1]; run > 0; run--, offset += step) offsets[done++] = offset;
        }
        return offsets;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double[] Gather(double[] values, long[] offsets)
    {
        double[] gathered = GC.AllocateUninitializedArray<double>(offsets.Length);
        for (int i = 0; i < offsets.Length; i++) gathered[i] = values[offsets[i]];
        return gathered;
    }

    /// <summary>
    /// Covers an array with boxes of whole chunks, each of about <paramref name="cells"/> or one chunk.
    /// </summary>
    public static IEnumerable<(long[] Start, int[] Count)> Cover(long[] lengths, long[]? chunk, int cells)
    {
        if (lengths.Contains(0)) yield break;
        int[] side = [.. lengths.Select((length, i) => checked((int)Math.Min(length, chunk?[i] ?? 1)))];
        for (int i = side.Length - 1; i >= 0; i--)
            side[i] = (int)Math.Min(lengths[i], (long)side[i] * Math.Max(1, cells / Size(side)));

        long[] start = new long[lengths.Length];
        for (int moved = 0; moved >= 0;)
        {
            yield return ([.. start], [.. side.Select((most, i) => (int)Math.Min(most, lengths[i] - start[i]))]);
            for (moved = side.Length - 1; moved >= 0 && (start[moved] += side[moved]) >= lengths[moved]; moved--)
                start[moved] = 0;
        }
    }
}
