using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace TailIndex.Kernels;

/// <summary>The edge of a window in one part. Held in a local, it stays in registers.</summary>
[method: MethodImpl(MethodImplOptions.AggressiveInlining)]
internal readonly unsafe struct EdgeTest<TShape>(EdgePart* part) where TShape : struct, IShape
{
    private readonly Vector256<float> _x = Vector256.Create(part->X), _y = Vector256.Create(part->Y);
    private readonly Vector256<float> _z = Vector256.Create(part->Z), _sign = Vector256.Create(part->Sign);

    /// <summary>
    /// How far the totals of the ball test are from 1; negative on the side that was not assumed.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector256<float> Agreement(float* xs, float* ys, float* zs, nint i)
    {
        Vector256<float> x = _x + Vector256.Load(xs + i), y = _y + Vector256.Load(ys + i);
        Vector256<float> total = Vector256.Create(-1f);
        if (TShape.Norm == Norm.Manhattan) return _sign * (Vector256.Abs(x) + Vector256.Abs(y) + total);
        if (TShape.Norm == Norm.Chebyshev) return _sign * (Avx.Max(Vector256.Abs(x), Vector256.Abs(y)) + total);
        if (TShape.Axes > 2)
        {
            Vector256<float> z = _z + Vector256.Load(zs + i);
            total = Vector256.MultiplyAddEstimate(z, z, total);
        }
        return _sign * Vector256.MultiplyAddEstimate(x, x, Vector256.MultiplyAddEstimate(y, y, total));
    }
}
