using System.Numerics;
using System.Runtime.CompilerServices;

namespace TailIndex.Kernels;

/// <summary>Counts a node's observations in one window from its <see cref="Sketch"/>, in single precision.</summary>
internal static unsafe class SketchCount<TShape> where TShape : struct, IShape
{
    /// <summary>
    /// How far a gap can be off, as a share of the box's width, its distance and the period together. Half a step is
    /// 7.7e-6 of the width, and a few roundings in single precision add 4e-7 of them all.
    /// </summary>
    private const double GapError = 1e-5;

    /// <summary>Blocks are padded for vectors of up to this many lanes.</summary>
    public static bool IsSupported =>
        TShape.Axes is 2 or 3 && Vector.IsHardwareAccelerated && Vector<float>.Count <= PriorityTree.Padding;

    /// <summary>The count; or −1 if an observation is too near the edge, so that the ball test must decide.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Inside(in Region point, TreeNode* node, double* box, uint* words)
    {
        Axis x = new(point, box, 0), y = new(point, box, 1), z = TShape.Axes > 2 ? new(point, box, 2) : default;

        // The last term covers the ball test's slack, and the rounding of a total.
        double error = x.Error + y.Error + z.Error + 1e-6;
        if (!(error < 0.5)) return -1;
        Vector<float> inner = Limit(1 - error), outer = Limit(1 + error);
        Vector<int> count = default, doubt = default;
        Vector<int> left =
            new Vector<int>(node->Children == 0 ? node->Size : PriorityTree.NodeSize) - Vector<int>.Indices;
        nint length = node->Length;
        for (uint* end = words + length; words < end; words += Vector<uint>.Count)
        {
            Vector<uint> pair = Vector.Load(words), lowHalf = new(ushort.MaxValue);
            Vector<float> total = Join(x.Term(pair & lowHalf), y.Term(pair >> 16));
            if (TShape.Axes > 2) total = Join(total, z.Term(Vector.Load(words + length) & lowHalf));
            Vector<int> inside = Vector.LessThan(total, inner), real = Vector.GreaterThan(left, default);
            doubt |= (Vector.LessThan(total, outer) ^ inside) & real;
            count -= inside & real;
            left -= new Vector<int>(Vector<int>.Count);
        }
        return doubt == default ? Vector.Sum(count) : -1;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<float> Limit(double radius) =>
        new((float)(TShape.Norm == Norm.Euclidean ? radius * radius : radius));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<float> Join(Vector<float> total, Vector<float> term) =>
        TShape.Norm == Norm.Chebyshev ? Vector.MaxNative(total, term) : total + term;

    /// <summary>One axis of a box, in units of h from the point.</summary>
    private readonly struct Axis
    {
        public readonly double Error;
        private readonly Vector<float> _low, _step, _period;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Axis(in Region point, double* box, int axis)
        {
            double scale = point.Scale[axis], span = box[TShape.Axes + axis] - box[axis], width = span * scale;
            double low = (box[axis] - point.Low[axis]) * scale;
            double period = TShape.IsPeriodic ? point.Periods[axis] * scale : 0;
            (_low, _step, _period) = (new((float)low), new((float)(width * (1.0 / Sketch.Steps))), new((float)period));
            bool wraps = TShape.IsPeriodic && double.IsFinite(point.Periods[axis]);
            Error = GapError * (width + Math.Abs(low) + (wraps ? period : 0));

            // A box too thin to be divided into steps has all of its width in doubt.
            if (span < 1e-300) Error += width;
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Vector<float> Term(Vector<uint> steps)
        {
            Vector<float> gap =
                Vector.MultiplyAddEstimate(Vector.ConvertToSingle(Vector.AsVectorInt32(steps)), _step, _low);
            if (TShape.Norm != Norm.Euclidean || TShape.IsPeriodic) gap = Vector.Abs(gap);
            if (TShape.IsPeriodic) gap = Vector.MinNative(_period - gap, gap);
            return TShape.Norm == Norm.Euclidean ? gap * gap : gap;
        }
    }
}
