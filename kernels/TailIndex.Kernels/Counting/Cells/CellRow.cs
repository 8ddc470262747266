using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace TailIndex.Kernels;

/// <summary>
/// The observations of one row of cells: sorted by the part of its cell that each is in, and summed up.
/// </summary>
/// <remarks>Part p·Parts + q is the p-th across the row and the q-th along it.</remarks>
internal sealed unsafe class CellRow<TFrame> where TFrame : struct, ICellFrame
{
    private const int Lanes = CellPlan.Lanes;

    private CellPlan _plan;
    private PinnedBuffer<Placed> _placed;
    private PinnedBuffer<int> _starts, _ends, _cells, _sources;
    private PinnedBuffer<float> _x, _y, _z;
    private PinnedBuffer<ushort> _totals;

    /// <summary>Where each part's observations start, and after them where the last part's end.</summary>
    public int* Starts => _starts.Start;

    /// <summary>From the corner of its cell to each observation. NaN fills each part up to whole vectors.</summary>
    public float* X => _x.Start;

    /// <inheritdoc cref="X"/>
    public float* Y => _y.Start;

    /// <summary>The same, on the sphere only.</summary>
    public float* Z => _z.Start;

    public int* Cells => _cells.Start;

    /// <summary>The position that each had before the sort.</summary>
    public int* Sources => _sources.Start;

    /// <summary>
    /// At <c>part * TotalsStride + cell</c>, how many observations of that part's strip come before it.
    /// </summary>
    public ushort* Totals => _totals.Start;

    private int Stride => _plan.TotalsStride;

    public void Start(in CellPlan plan)
    {
        int parts = plan.Parts * plan.Parts, room = plan.Capacity + parts * Lanes;
        _plan = plan;
        (_placed, _totals) = (_placed.AtLeast(plan.Capacity), _totals.AtLeast((long)parts * Stride));
        (_starts, _ends) = (_starts.AtLeast(parts + 1), _ends.AtLeast(parts));
        (_cells, _sources) = (_cells.AtLeast(room), _sources.AtLeast(room));
        (_x, _y, _z) = (_x.AtLeast(room), _y.AtLeast(room), _z.AtLeast(room));
    }

    /// <summary>Takes the observations of a row, held as their frame says.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Load(in TFrame frame, int cellRow, double* observations, int count)
    {
        int parts = _plan.Parts * _plan.Parts;
        _totals.Span[..(parts * Stride)].Clear();
        _ends.Span[..parts].Clear();
        Place(frame, cellRow, observations, count);
        Sort(count, parts);
        for (int strip = 0; strip < _plan.Parts; strip++) SumUp(Totals + (nint)strip * _plan.Parts * Stride);
    }

    /// <summary>Finds each observation's cell and part, and counts it there.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Place(TFrame frame, int cellRow, double* observation, int count)
    {
        // These are the operations of CellAxis.Place, so that an observation is in the row that it was put in.
        (CellAxis rows, CellAxis columns, int shift, _) = _plan;
        var first = Vector128.Create(rows.First, columns.First);
        var perStep = Vector128.Create(rows.PerStep, columns.PerStep);
        var margin = Vector128.Create((double)rows.Margin, columns.Margin);
        var parts = Vector128.Create((double)_plan.Parts);
        nint stride = Stride, last = _plan.Parts - 1;
        ushort* totals = Totals;
        int* counts = _ends.Start;
        for (Placed* placed = _placed.Start, end = placed + count; placed < end; placed++, observation += TFrame.Length)
        {
            Sse.Prefetch0(observation + 64);
            Vector128<double> place = (Vector128.Load(observation) - first) * perStep + margin;
            long fine = Sse2.ConvertToVector128Int32WithTruncation(place * parts).AsInt64()[0];
            nint along = (nint)(fine >> 32), part = ((nint)fine & last) << shift | along & last, cell = along >> shift;
            placed->InCell = frame.FromCorner(observation, place - Vector128.Floor(place), cellRow, cell);
            (placed->Cell, placed->Part) = ((int)cell, (int)part);
            totals[part * stride + cell]++;
            counts[part]++;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Sort(int count, int parts)
    {
        int* starts = Starts, ends = _ends.Start, cells = Cells, sources = Sources;
        float* x = X, y = Y, z = Z;
        starts[0] = 0;
        for (int part = 0; part < parts; part++)
        {
            int end = starts[part + 1] = starts[part] + (ends[part] + Lanes - 1 & -Lanes);
            if (ends[part] > 0)
            {
                Vector256<float> padding = Vector256.Create(float.NaN);
                *(Vector256<float>*)(x + end - Lanes) = *(Vector256<float>*)(y + end - Lanes) = padding;
                *(Vector256<float>*)(z + end - Lanes) = padding;
            }
            ends[part] = starts[part];
        }
        Placed* placed = _placed.Start;
        for (int source = 0; source < count; source++, placed++)
        {
            nint to = (nint)(uint)ends[(uint)placed->Part]++;
            (x[to], y[to], cells[to], sources[to]) = (placed->InCell.X, placed->InCell.Y, placed->Cell, source);
            if (!TFrame.IsUniform) z[to] = placed->InCell.Z;
        }
    }

    /// <summary>Turns the counts in the parts of one strip into running totals.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SumUp(ushort* strip)
    {
        nint stride = Stride, length = _plan.Parts * stride;
        Vector256<ushort> before = default, lastOfHalf = Vector256.Create((ushort)0x0F0E);
        for (ushort* end = strip + _plan.Columns.Cells; strip < end; strip += Vector256<ushort>.Count)
        {
            Vector256<ushort> inCells = default;
            for (nint part = 0; part < length; part += stride) inCells += Vector256.Load(strip + part);

            // Sums within each half, and then the first half's is added to the second.
            Vector256<ushort> sums = inCells + Avx2.ShiftLeftLogical128BitLane(inCells, 2);
            sums += Avx2.ShiftLeftLogical128BitLane(sums, 4);
            sums += Avx2.ShiftLeftLogical128BitLane(sums, 8);
            Vector256<ushort> halves = Avx2.Shuffle(sums.AsByte(), lastOfHalf.AsByte()).AsUInt16();
            Vector256<ushort> total = before + sums + Avx2.Permute2x128(halves, halves, 0x08) - inCells;
            before += halves + Avx2.Permute2x128(halves, halves, 0x01);
            for (nint part = 0; part < length; part += stride)
            {
                Vector256<ushort> inPart = Vector256.Load(strip + part);
                total.Store(strip + part);
                total += inPart;
            }
        }
    }

    private struct Placed
    {
        public Vector3 InCell;
        public int Cell, Part;
    }
}
