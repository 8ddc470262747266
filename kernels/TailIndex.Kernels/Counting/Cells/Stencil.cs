using System.Runtime.CompilerServices;

namespace TailIndex.Kernels;

/// <summary>
/// The shape of every window, in parts of cells. Its rows are the rows of cells that a point can reach, from a margin
/// before the point to a margin after it.
/// </summary>
internal sealed unsafe class Stencil
{
    private PinnedBuffer<StripRun> _runs;
    private PinnedBuffer<EdgePart> _edge;
    private PinnedBuffer<int> _edgeStarts;
    private int _shift;

    /// <summary>The runs of a row's strips.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public StripRun* RunsOf(int row) => _runs.Start + (row << _shift);

    /// <summary>The parts of a row that the edge crosses. They end where those of the next row start.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public EdgePart* EdgeOf(int row) => _edge.Start + _edgeStarts.Start[row];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Draw(in CellPlan plan, Norm norm)
    {
        int half = plan.Rows.Margin << (_shift = plan.Shift), crossed = 0;
        (_runs, _edgeStarts) = (_runs.AtLeast(2 * half), _edgeStarts.AtLeast(2 * plan.Rows.Margin + 1));
        for (int gap = 0; gap < half; gap++)
        {
            (int inside, int outside) = Edge(plan, norm, gap);
            crossed += 4 * (outside - inside);
        }
        _edge = _edge.AtLeast(crossed);

        EdgePart* next = _edge.Start;
        for (int across = -half; across < half; across++)
        {
            // Gaps count the whole parts between a point and a part, so the offsets g and ~g have the gap g.
            (int inside, int outside) = Edge(plan, norm, across < 0 ? ~across : across);
            int assumed = (inside + outside) / 2;
            _runs.Start[half + across] = new(TotalBefore(plan, across, -assumed), TotalBefore(plan, across, assumed));
            for (int gap = inside; gap < outside; gap++)
            {
                *next++ = new(plan, across, gap, gap < assumed);
                *next++ = new(plan, across, ~gap, gap < assumed);
            }
            _edgeStarts.Start[(half + across >> _shift) + 1] = (int)(next - _edge.Start);
        }
        _edgeStarts.Start[0] = 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int TotalBefore(in CellPlan plan, int across, int along) =>
        plan.PartAt(across, along) * plan.TotalsStride + plan.Columns.Margin + (along >> plan.Shift);

    /// <summary>
    /// In one strip, parts at a smaller gap than the first are inside, and from the second on outside.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (int Inside, int Outside) Edge(in CellPlan plan, Norm norm, int gap)
    {
        double height = 1 / (plan.Rows.Reach * plan.Parts), width = plan.Columns.Reach * plan.Parts;
        double least = HalfWidth(norm, 1 - CellPlan.Doubt, (gap + 1) * height);
        double most = HalfWidth(norm, 1 + CellPlan.Doubt, gap * height);
        return (least < 0 ? 0 : (int)(least * width), most < 0 ? 0 : (int)(most * width) + 1);
    }

    /// <summary>Of a ball, at some distance across it; negative beyond it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double HalfWidth(Norm norm, double radius, double across) => across > radius ? -1 : norm switch
    {
        Norm.Euclidean => Math.Sqrt((radius - across) * (radius + across)),
        Norm.Manhattan => radius - across,
        _ => radius,
    };
}

/// <summary>
/// The parts of one strip that are assumed inside a window: where <see cref="CellRow.Totals"/> has the totals before
/// and after them, for the first point of a row.
/// </summary>
internal readonly record struct StripRun(int From, int To);

/// <summary>A part that the edge of a window crosses, given its offsets from the point.</summary>
[method: MethodImpl(MethodImplOptions.AggressiveInlining)]
internal readonly struct EdgePart(in CellPlan plan, int across, int along, bool isAssumedInside)
{
    public readonly int Part = plan.PartAt(across, along);

    /// <summary>From the point to the corner of the part's cell, in units of h.</summary>
    public readonly float Across = (float)((across >> plan.Shift) / plan.Rows.Reach);

    /// <inheritdoc cref="Across"/>
    public readonly float Along = (float)((along >> plan.Shift) / plan.Columns.Reach);

    /// <summary>−1 if the part is assumed inside, otherwise 1.</summary>
    public readonly float Sign = isAssumedInside ? -1 : 1;

    /// <summary>Where the correction goes for an observation in the first cell of the first row.</summary>
    public readonly int Target = plan.CountAt(
        -plan.Rows.Margin - (across >> plan.Shift), -plan.Columns.Margin - (along >> plan.Shift), isAssumedInside);
}
