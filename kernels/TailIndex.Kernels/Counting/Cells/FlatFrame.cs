using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace TailIndex.Kernels;

/// <summary>The cells of a flat grid of two axes.</summary>
internal readonly unsafe struct FlatFrame(in CellPlan plan, Norm norm) : ICellFrame
{
    private readonly Vector128<double> _sides = Vector128.Create(1 / plan.Rows.Reach, 1 / plan.Columns.Reach);
    private readonly double _stripHeight = 1 / (plan.Rows.Reach * plan.Parts), _reach = plan.Columns.Reach;

    public static bool IsUniform => true;

    public static int Length => 2;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (double Least, double Most) HalfWidths(int cellRow, int across)
    {
        int gap = Stencil.GapOf(across);
        return (_reach * HalfWidth(1 - CellPlan.Doubt, (gap + 1) * _stripHeight),
            _reach * HalfWidth(1 + CellPlan.Doubt, gap * _stripHeight));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector3 ToCorner(int cellRow, int rows, int cells) => InH(Vector128.Create((double)rows, cells));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector3 FromCorner(double* observation, Vector128<double> shares, int cellRow, nint cell) => InH(shares);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector3 InH(Vector128<double> cells) => Sse2.ConvertToVector128Single(cells * _sides).AsVector3();

    /// <summary>Of a ball, at some distance across it; negative beyond it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double HalfWidth(double radius, double across) => across > radius ? -1 : norm switch
    {
        Norm.Euclidean => Math.Sqrt((radius - across) * (radius + across)),
        Norm.Manhattan => radius - across,
        _ => radius,
    };
}
