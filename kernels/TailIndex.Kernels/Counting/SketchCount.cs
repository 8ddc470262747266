using System.Numerics;
using System.Runtime.CompilerServices;

namespace TailIndex.Kernels;

/// <summary>
/// Counts the observations in one window from the <see cref="Sketch"/> of each node that its edge crosses.
/// </summary>
internal static unsafe class SketchCount<TShape> where TShape : struct, IShape
{
    /// <summary>
    /// How far a gap can be off, as a share of the box's width. Rounding to a step makes 7.7e-6, and the lower half of
    /// a word, which is read with the upper, twice that.
    /// </summary>
    private const double StepError = 2.4e-5;

    /// <summary>What a few roundings to single precision add, as a share of the period and of h.</summary>
    private const double SingleError = 1e-6;

    /// <summary>How many nodes ahead a sketch starts loading: about the latency of memory.</summary>
    private const int NodesAhead = 8;

    /// <summary>Blocks are padded for vectors of up to this many lanes.</summary>
    public static bool IsSupported =>
        TShape.Axes is 2 or 3 && Vector.IsHardwareAccelerated && Vector<float>.Count <= PriorityTree.Padding;

    /// <summary>
    /// Counts the listed nodes that their sketches settle. Those with an observation too near the edge stay listed, for
    /// the ball test to decide.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int Inside(PriorityTree tree, Region point, int* listed, ref int count)
    {
        nint perObservation = Sketch.WordsFor(TShape.Axes);
        TreeNode* nodes = tree.Nodes.Start;
        double* boxes = tree.Boxes.Start;
        int* left = listed, sketches = (int*)tree.Sketches.Start;
        double ownError = SingleError * (TShape.Axes + Period(point, 0) + Period(point, 1) + Period(point, 2));
        Vector<uint> total = default;
        for (int* id = listed, last = id + count; id < last; id++)
        {
            int* later = sketches + nodes[id + NodesAhead < last ? id[NodesAhead] : 0].Start * perObservation;
            Prefetch.FiveLines(later);
            if (TShape.Axes > 2) Prefetch.FiveLines(later + PriorityTree.NodeSize);

            TreeNode* node = nodes + *id;
            var box = new Box(point, boxes + 2 * TShape.Axes * (nint)(*id), ownError);
            nint length = node->Length;
            int* words = sketches + node->Start * perObservation;
            int real = node->Children == 0 ? node->Size : PriorityTree.NodeSize;
            Vector<uint> inside = default, closest = Vector<uint>.AllBitsSet;
            for (; real >= 4 * Vector<int>.Count; real -= 4 * Vector<int>.Count, words += 4 * Vector<int>.Count)
            {
                Tally(box.Beyond(words, length), ref inside, ref closest);
                Tally(box.Beyond(words + Vector<int>.Count, length), ref inside, ref closest);
                Tally(box.Beyond(words + 2 * Vector<int>.Count, length), ref inside, ref closest);
                Tally(box.Beyond(words + 3 * Vector<int>.Count, length), ref inside, ref closest);
            }
            for (; real > 0; real -= Vector<int>.Count, words += Vector<int>.Count)
            {
                Vector<uint> isReal = Vector.AsVectorUInt32(Vector.LessThan(Vector<int>.Indices, new(real)));
                Vector<uint> beyond = Vector.ConditionalSelect(isReal, box.Beyond(words, length), new(int.MaxValue));
                Tally(beyond, ref inside, ref closest);
            }
            if (box.IsSure(closest)) total += inside;
            else *left++ = *id;
        }
        count = (int)(left - listed);
        return (int)Vector.Sum(total);
    }

    /// <summary>
    /// Counts the negative numbers, and notes the least of the others: the negative have higher bits.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Tally(Vector<uint> beyond, ref Vector<uint> inside, ref Vector<uint> closest) =>
        (inside, closest) = (inside + (beyond >> 31), Vector.Min(closest, beyond));

    /// <summary>In units of h; 0 for an axis that has none.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Period(in Region point, int axis) =>
        TShape.IsPeriodic && axis < TShape.Axes && double.IsFinite(point.Periods[axis])
            ? point.Periods[axis] * point.Scale[axis]
            : 0;

    /// <summary>A node's box, in units of h from the point. Held in a local, it stays in registers.</summary>
    private readonly struct Box
    {
        private readonly Axis _first, _second, _third;
        private readonly Vector<float> _surelyInside;
        private readonly float _error;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Box(in Region point, double* box, double ownError)
        {
            _first = new(point, box, 0, out double width);
            _second = new(point, box, 1, out double height);
            double depth = 0;
            if (TShape.Axes > 2) _third = new(point, box, 2, out depth);
            _error = (float)(StepError * (width + height + depth) + ownError);
            _surelyInside = new(1 - (TShape.Norm == Norm.Euclidean ? 2 * _error : _error));
        }

        /// <summary>The bits of how far each total of the ball test lies beyond what is surely inside.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Vector<uint> Beyond(int* words, nint length)
        {
            Vector<int> pair = Vector.Load(words);
            Vector<float> total = TShape.Norm == Norm.Chebyshev ? default : -_surelyInside;
            total = _second.Join(_first.Join(total, pair << 16), pair);
            if (TShape.Axes > 2) total = _third.Join(total, Vector.Load(words + length));
            return Vector.AsVectorUInt32(TShape.Norm == Norm.Chebyshev ? total - _surelyInside : total);
        }

        /// <summary>Whether the least of those is surely outside: (1 + e)² ≤ 1 − 2e + 4.5e.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public bool IsSure(Vector<uint> closest) => _error < 0.5f && Vector.GreaterThanAll(
            closest, Vector.AsVectorUInt32(new Vector<float>((TShape.Norm == Norm.Euclidean ? 4.5f : 2) * _error)));
    }

    private readonly struct Axis
    {
        private readonly Vector<float> _middle, _unit, _period;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Axis(in Region point, double* box, int axis, out double width)
        {
            double scale = point.Scale[axis];
            width = (box[TShape.Axes + axis] - box[axis]) * scale;
            _middle = new((float)((box[axis] - point.Low[axis]) * scale + 0.5 * width));
            _unit = new((float)(width * (1.0 / Sketch.Steps / (1 << 16))));
            if (TShape.IsPeriodic) _period = new((float)(point.Periods[axis] * scale));
        }

        /// <summary>Takes the upper halves of some words into a total.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Vector<float> Join(Vector<float> total, Vector<int> words)
        {
            Vector<float> gap = Vector.MultiplyAddEstimate(Vector.ConvertToSingle(words), _unit, _middle);
            if (TShape.Norm != Norm.Euclidean || TShape.IsPeriodic) gap = Vector.Abs(gap);
            if (TShape.IsPeriodic) gap = Vector.MinNative(_period - gap, gap);
            return TShape.Norm == Norm.Euclidean ? Vector.MultiplyAddEstimate(gap, gap, total)
                : TShape.Norm == Norm.Manhattan ? total + gap
                : Vector.MaxNative(total, gap);
        }
    }
}
