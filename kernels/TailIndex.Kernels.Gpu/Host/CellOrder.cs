using System.Numerics;
using System.Runtime.CompilerServices;

namespace TailIndex.Kernels.Gpu;

/// <summary>
/// Orders scattered points by the cell that they fall in, and by their bandwidths if they have their own. Within a cell
/// they follow a path that snakes through it, so that consecutive points are close. Cells are told apart by a hash
/// alone: a collision makes a region wide and slow, never wrong.
/// </summary>
internal sealed class CellOrder
{
    /// <summary>
    /// Keeps a double's exponent and four bits more, so that scales within 1/16 of each other can share.
    /// </summary>
    private const long ScaleMask = -1L << 48;

    /// <summary>The path has so many lanes on each of two axes, and so many steps along the last.</summary>
    private const int Lanes = 4, Steps = 16;

    private (ulong Hash, int Cell)[] _table = [];
    private ulong[] _hashes = [];
    private int[] _steps = [], _cellOf = [], _byStep = [], _stepStarts = [], _starts = [], _order = [];

    /// <summary>The points' positions in their batch.</summary>
    public int[] Order => _order;

    /// <summary>Where each cell starts in the order, and then where the last one ends.</summary>
    public int[] Starts => _starts;

    /// <param name="batch">The points.</param>
    /// <param name="width">That of a cell, in units of h.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Sort(Batch batch, double width)
    {
        int count = batch.Count;
        Span<int> steps = Scratch.Take(ref _steps, count), cellOf = Scratch.Take(ref _cellOf, count);
        Span<ulong> hashes = Scratch.Take(ref _hashes, count);
        Locate(batch, width, hashes, steps);
        int cells = Number(hashes, cellOf);

        // Two counting sorts. Each goes from the back, which keeps ties in order and turns ends into starts.
        Span<int> byStep = Scratch.Take(ref _byStep, count), order = Scratch.Take(ref _order, count);
        Span<int> ends = Ends(steps, Scratch.Take(ref _stepStarts, Lanes * Lanes * Steps));
        for (int point = count - 1; point >= 0; point--) byStep[--ends[steps[point]]] = point;
        ends = Ends(cellOf, Scratch.Take(ref _starts, cells + 1));
        for (int i = count - 1; i >= 0; i--) order[--ends[cellOf[byStep[i]]]] = byStep[i];
    }

    /// <summary>Finds each point's cell, and its step on the path.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Locate(Batch batch, double width, Span<ulong> hashes, Span<int> steps)
    {
        hashes.Clear();
        steps.Clear();
        double cellsPerH = 1 / width;
        for (int axis = 0, axes = batch.Scales.Length, own = batch.HasScalePerPoint ? 1 : 0; axis < axes; axis++)
        {
            double[] coordinates = batch.Coordinates[axis], scales = batch.Scales[axis];
            int parts = axis == axes - 1 ? Steps : axis < 2 ? Lanes : 1;
            for (int point = 0; point < hashes.Length; point++)
            {
                long scale = BitConverter.DoubleToInt64Bits(scales[point * own]) & ScaleMask;
                double at = coordinates[point] * BitConverter.Int64BitsToDouble(scale) * cellsPerH;
                double cell = Math.Floor(at);
                hashes[point] = Mix(Mix(hashes[point], scale), BitConverter.DoubleToInt64Bits(cell)) | 1;

                // Every other lane runs backwards.
                int part = double.ConvertToIntegerNative<int>((at - cell) * parts) ^ -(steps[point] & 1);
                steps[point] = steps[point] * parts + (part & (parts - 1));
            }
        }
    }

    private static ulong Mix(ulong hash, long value)
    {
        hash ^= (ulong)value;
        return (hash ^ (hash >> 32)) * 0x9E3779B97F4A7C15;
    }

    /// <summary>Numbers the cells from 0, and returns how many there are. No hash is 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Number(ReadOnlySpan<ulong> hashes, Span<int> cellOf)
    {
        int bits = BitOperations.Log2((uint)hashes.Length) + 2, cells = 0;
        Span<(ulong Hash, int Cell)> table = Scratch.Take(ref _table, 1 << bits);
        table.Clear();
        for (int point = 0; point < hashes.Length; point++)
        {
            int at = (int)(hashes[point] >> (64 - bits));
            while (table[at].Hash != 0 && table[at].Hash != hashes[point]) at = (at + 1) & (table.Length - 1);
            if (table[at].Hash == 0) table[at] = (hashes[point], cells++);
            cellOf[point] = table[at].Cell;
        }
        return cells;
    }

    /// <summary>Where each key's points will end.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Span<int> Ends(ReadOnlySpan<int> keys, Span<int> ends)
    {
        ends.Clear();
        foreach (int key in keys) ends[key]++;
        for (int key = 1; key < ends.Length; key++) ends[key] += ends[key - 1];
        return ends;
    }
}
