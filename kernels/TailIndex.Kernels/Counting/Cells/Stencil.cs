using System.Numerics;
using System.Runtime.CompilerServices;

namespace TailIndex.Kernels;

/// <summary>
/// The shape of the windows of a row of points, in parts of cells. Its rows are the rows of cells that a point can
/// reach, from a margin before the point to a margin after it.
/// </summary>
internal sealed unsafe class Stencil
{
    private PinnedBuffer<StripRun> _runs;
    private PinnedBuffer<(int Inside, int Outside)> _gaps;
    private PinnedBuffer<EdgePart> _edge;
    private PinnedBuffer<int> _edgeStarts;
    private int _shift;

    /// <summary>The whole parts between a point and a part at some offset from it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int GapOf(int offset) => offset < 0 ? ~offset : offset;

    /// <summary>The runs of a row's strips.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public StripRun* RunsOf(int row) => _runs.Start + (row << _shift);

    /// <summary>The parts of a row that the edge crosses. They end where those of the next row start.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public EdgePart* EdgeOf(int row) => _edge.Start + _edgeStarts.Start[row];

    /// <summary>Draws some of its rows, each for the points to which that row is the given row of cells.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Draw<TFrame>(in CellPlan plan, in TFrame frame, int cellRow, int firstRow, int endRow)
        where TFrame : struct, ICellFrame
    {
        int half = plan.Rows.Margin << (_shift = plan.Shift), crossed = 0;
        if (2 * half > _runs.Length)
            (_runs, _gaps, _edgeStarts) = (new(2 * half), new(2 * half), new(2 * half + 1));
        for (int strip = firstRow << _shift; strip < endRow << _shift; strip++)
        {
            // Parts at a smaller gap than the first are inside, and those from the second on are outside.
            (double least, double most) = frame.HalfWidths(cellRow, strip - half);
            int inside = least < 0 ? 0 : double.ConvertToIntegerNative<int>(least * plan.Parts);
            int outside = most < 0 ? 0 : double.ConvertToIntegerNative<int>(most * plan.Parts) + 1;
            (_gaps.Start[strip], crossed) = ((inside, outside), crossed + 2 * (outside - inside));
        }
        if (crossed > _edge.Length) _edge = _edge.AtLeast(crossed);

        EdgePart* next = _edge.Start;
        _edgeStarts.Start[firstRow] = 0;
        for (int strip = firstRow << _shift; strip < endRow << _shift; strip++)
        {
            (int inside, int outside) = _gaps.Start[strip];
            int across = strip - half, assumed = (inside + outside) / 2;
            _runs.Start[strip] = new(TotalBefore(plan, across, -assumed), TotalBefore(plan, across, assumed));
            for (int side = 2 * inside; side < 2 * outside; side++)
            {
                int gap = side >> 1, along = gap ^ -(side & 1);
                Vector3 corner = frame.ToCorner(cellRow, across >> _shift, along >> _shift);
                *next++ = new(plan, across, along, corner, gap < assumed);
            }
            _edgeStarts.Start[(strip >> _shift) + 1] = (int)(next - _edge.Start);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int TotalBefore(in CellPlan plan, int across, int along) =>
        plan.PartAt(across, along) * plan.TotalsStride + plan.Columns.Margin + (along >> plan.Shift);
}

/// <summary>
/// The parts of one strip that are assumed inside a window: where <see cref="CellRow{TFrame}.Totals"/> has the totals
/// before and after them, for the first point of a row.
/// </summary>
internal readonly record struct StripRun(int From, int To);

/// <summary>A part that the edge of a window crosses, given its offsets from the point.</summary>
[method: MethodImpl(MethodImplOptions.AggressiveInlining)]
internal readonly struct EdgePart(in CellPlan plan, int across, int along, Vector3 corner, bool isAssumedInside)
{
    /// <summary>From the point to the corner of the part's cell.</summary>
    public readonly float X = corner.X, Y = corner.Y, Z = corner.Z;

    public readonly int Part = plan.PartAt(across, along);

    /// <summary>−1 if the part is assumed inside, otherwise 1.</summary>
    public readonly float Sign = isAssumedInside ? -1 : 1;

    /// <summary>Where the correction goes for an observation in the first cell of the first row.</summary>
    public readonly int Target = plan.CountAt(
        -plan.Rows.Margin - (across >> plan.Shift), -plan.Columns.Margin - (along >> plan.Shift), isAssumedInside);
}
