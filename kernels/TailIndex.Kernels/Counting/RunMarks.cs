using System.Numerics;
using System.Runtime.CompilerServices;

namespace TailIndex.Kernels;

/// <summary>One row of a sweep, and some observations to mark in it.</summary>
/// <param name="row">Its number in the tile.</param>
/// <param name="position">That of its first point in the batch.</param>
/// <param name="observations">Columns <see cref="Rim.Stride"/> apart: the coordinates, then the centres.</param>
/// <param name="count">Their number.</param>
/// <param name="weight">How many each stands for.</param>
internal readonly unsafe struct SweepPass(int row, int position, double* observations, int count, int weight)
{
    public readonly int Row = row, Position = position, Count = count, Weight = weight;
    public readonly double* Observations = observations;
}

/// <summary>Solves for the runs of a vector of observations in one row.</summary>
internal unsafe interface IRow<TVector> where TVector : unmanaged
{
    /// <summary>With less room than this, an observation is surely in no window of the row.</summary>
    TVector LeastRoom { get; }

    /// <summary>What the distance across the row leaves of the ball test's limit.</summary>
    TVector Room(double* observations);

    /// <summary>The first steps from the room to the <see cref="Reach"/>: those before its root.</summary>
    TVector Radicand(TVector room, double* observations);

    /// <summary>Half the length of the runs, in columns; 0 where there is no room.</summary>
    TVector Reach(TVector radicand);
}

/// <summary>For each row and column of a sweep, how many runs start there less how many have just ended.</summary>
/// <remarks>
/// A row has a margin on each side. Without it all the runs that cross an edge would end at one mark, and each would
/// wait for the store before.
/// </remarks>
internal sealed unsafe class RunMarks<TLanes, TVector, TShape>(Tiling tiling)
    where TLanes : struct, ILanes<TVector>
    where TVector : unmanaged
    where TShape : struct, IShape
{
    public const double MostColumns = Fixer - 2 * WidestMargin;

    /// <summary>How many columns two roundings to a fraction can move the end of a run.</summary>
    public const double Error = 2 / Fractions;

    private const int Stride = Rim.Stride;

    /// <summary>Adding this leaves a column in the upper half of a double, and its fraction in the lower.</summary>
    private const double Fixer = 1 << 20;

    /// <summary>The upper half of <see cref="Fixer"/>.</summary>
    private const int FixerBits = 0x4130_0000;

    /// <summary>A column is 2^32 fractions.</summary>
    private const double Fractions = 1L << 32;

    /// <summary>How many observations the marks trail behind the arithmetic.</summary>
    private const int Lag = 32;

    /// <summary>Beyond this, clearing and summing a margin costs more than its few marks would wait.</summary>
    private const int WidestMargin = 512;

    private readonly PinnedBuffer<double> _runs = new(2 * Stride), _point = new(tiling.Axes);
    private readonly PinnedBuffer<(int First, uint Lanes)> _doubtful = new(Stride);
    private PinnedBuffer<int> _marks;
    private int _columns, _margin;

    private int Width => _columns + 2 * _margin;

    /// <param name="rows">Their number.</param>
    /// <param name="columns">The length of each.</param>
    /// <param name="reach">The most columns that a run reaches from its centre.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Clear(int rows, int columns, double reach)
    {
        (_columns, _margin) = (columns, (int)Math.Min(reach, Math.Min(columns, WidestMargin)));
        _marks = _marks.AtLeast(rows * (Width + 1L));
        _marks.Span[..(rows * (Width + 1))].Clear();
    }

    /// <summary>Adds the running sum of a row's marks, from a first count on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddUp(int row, int count, Span<int> counts)
    {
        int* marks = MarksOf(row);
        for (int* margin = marks - _margin; margin < marks; margin++) count += *margin;
        for (int column = 0; column < counts.Length; column++) counts[column] += count += marks[column];
    }

    /// <param name="row">Solves for the runs.</param>
    /// <param name="doubt">How many columns rounding can move the end of one.</param>
    /// <param name="pass">What to mark.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add<TRow>(in TRow row, double doubt, SweepPass pass) where TRow : struct, IRow<TVector>
    {
        FindReaches(row, pass);
        int doubtful = MarkRuns(doubt, pass);
        if (doubtful > 0) SettleDoubts(row, doubtful, pass);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int* MarksOf(int row) => _marks.Start + row * (Width + 1L) + _margin;

    /// <summary>
    /// In one loop, the steps from an observation to its marks would wait on each other until they filled the
    /// processor's queue. So they take three short ones, of which these are two.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FindReaches<TRow>(in TRow given, SweepPass pass) where TRow : struct, IRow<TVector>
    {
        TRow row = given;
        double* first = _runs.Start, end = first + pass.Count, next = pass.Observations;
        for (double* run = first; run < end; run += TLanes.Count, next += TLanes.Count)
            *(TVector*)run = row.Radicand(row.Room(next), next);
        for (double* run = first; run < end; run += TLanes.Count) *(TVector*)run = row.Reach(*(TVector*)run);
    }

    /// <summary>
    /// Finds each observation's first column and the one after its last, which are equal for an empty run. The marks
    /// trail a few vectors behind, so that the memory units make them while the arithmetic units work ahead.
    /// </summary>
    /// <returns>How many vectors have an end in doubt.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int MarkRuns(double doubt, SweepPass pass)
    {
        int* marks = MarksOf(pass.Row) - _margin - FixerBits;
        int weight = pass.Weight;

        // Ends are moved up by the doubt, so that those in doubt have a small fraction. Those cut off have a half.
        TVector fixer = TLanes.Broadcast(Fixer + _margin + 1 + doubt);
        TVector first = TLanes.Broadcast(Fixer + 0.5), last = TLanes.Broadcast(Fixer + Width + 0.5);
        TVector certain = TLanes.Broadcast(
            BitConverter.Int64BitsToDouble(double.ConvertToIntegerNative<long>(2 * doubt * Fractions) + 1));
        nint centres = (TShape.Axes < 4 ? TShape.Axes : tiling.Axes) * Stride;
        (int First, uint Lanes)* doubtful = _doubtful.Start;
        double* next = pass.Observations, run = _runs.Start, marked = run, end = run + pass.Count;
        for (; run < end; run += TLanes.Count, next += TLanes.Count)
        {
            TVector reach = *(TVector*)run, centre = TLanes.Add(*(TVector*)(next + centres), fixer);
            TVector start = TLanes.Min(TLanes.Max(TLanes.Subtract(centre, reach), first), last);
            TVector stop = TLanes.Min(TLanes.Max(TLanes.Add(centre, reach), first), last);
            *(TVector*)run = start;
            *(TVector*)(run + Stride) = stop;
            uint lanes = TLanes.EitherLowHalfBelow(start, stop, certain);
            if (lanes != 0) *doubtful++ = ((int)(run - _runs.Start), lanes);

            if (run < marked + Lag) continue;
            Mark(marks, marked, 0, weight);
            if (TLanes.Count > 1) Mark(marks, marked, 1, weight);
            if (TLanes.Count > 2) MarkPair(marks, marked, 2, weight);
            if (TLanes.Count > 4) MarkPair(marks, marked, 4, weight);
            if (TLanes.Count > 4) MarkPair(marks, marked, 6, weight);
            marked += TLanes.Count;
        }
        for (; marked < end; marked++) Mark(marks, marked, 0, weight);
        return (int)(doubtful - _doubtful.Start);
    }

    /// <summary>
    /// A column in doubt is the last before a run, or its own last. The ball test there corrects the marks.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SettleDoubts<TRow>(in TRow row, int vectors, SweepPass pass) where TRow : struct, IRow<TVector>
    {
        int* marks = MarksOf(pass.Row);
        foreach ((int first, uint lanes) in _doubtful.Span[..vectors])
        {
            uint inReach = TLanes.AtMost(row.LeastRoom, row.Room(pass.Observations + first));
            for (uint left = lanes & inReach; left != 0; left &= left - 1)
            {
                int i = first + BitOperations.TrailingZeroCount(left);
                if (i >= pass.Count) break;
                int start = ((int*)(_runs.Start + i))[1] - FixerBits - _margin;
                int stop = ((int*)(_runs.Start + Stride + i))[1] - FixerBits - _margin;
                if (IsColumn(start - 1) && Holds(pass.Position + start - 1, pass.Observations + i))
                    (marks[start - 1], marks[start]) = (marks[start - 1] + pass.Weight, marks[start] - pass.Weight);
                if (stop > start && IsColumn(stop - 1) && !Holds(pass.Position + stop - 1, pass.Observations + i))
                    (marks[stop - 1], marks[stop]) = (marks[stop - 1] - pass.Weight, marks[stop] + pass.Weight);
            }
        }
    }

    private bool IsColumn(int column) => (uint)column < (uint)_columns;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Holds(int position, double* observation)
    {
        tiling.Arrangement.Locate(position, _point.Start);
        return new Ball<Lanes1, double, TShape>(tiling.RegionOf(_point.Start)).Test<Exact>(observation, Stride) != 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void MarkPair(int* marks, double* runs, int i, int weight)
    {
        Mark(marks, runs, i, weight);
        Mark(marks, runs, i + 1, weight);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Mark(int* marks, double* runs, int i, int weight)
    {
        nuint start = ((uint*)runs)[2 * i + 1], stop = ((uint*)runs)[2 * (Stride + i) + 1];
        marks[start] = marks[start] + weight;
        marks[stop] = marks[stop] - weight;
    }
}
