using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using Vector = System.Runtime.Intrinsics.Vector256<double>;

namespace TailIndex.Kernels;

/// <summary>AVX2.</summary>
internal readonly unsafe struct Lanes256 : ILanes<Vector>
{
    public static int Count => 4;

    public static Vector Broadcast(double value) => Vector256.Create(value);

    public static Vector Add(Vector left, Vector right) => left + right;

    public static Vector Subtract(Vector left, Vector right) => left - right;

    public static Vector Multiply(Vector left, Vector right) => left * right;

    public static Vector Divide(Vector left, Vector right) => left / right;

    public static Vector MultiplyAdd(Vector left, Vector right, Vector addend) =>
        Vector256.MultiplyAddEstimate(left, right, addend);

    public static Vector Abs(Vector value) => Vector256.Abs(value);

    public static Vector Sqrt(Vector value) => Vector256.Sqrt(value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector RoughSqrt(Vector value) =>
        Avx.ConvertToVector256Double(Vector128.Sqrt(Avx.ConvertToVector128Single(value)));

    public static Vector Min(Vector left, Vector right) => Vector256.MinNative(left, right);

    public static Vector Max(Vector left, Vector right) => Vector256.MaxNative(left, right);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Sum(Vector value) => Vector128.Sum(value.GetLower() + value.GetUpper());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector RunningSums(Vector value)
    {
        value += Avx.UnpackLow(default, value);
        Vector halves = Avx.UnpackHigh(value, value);
        return value + Avx.Permute2x128(halves, halves, 0x08);
    }

    public static Vector BroadcastLast(Vector value) => Avx2.Permute4x64(value, 0xFF);

    public static uint AtMost(Vector value, Vector limit) =>
        Vector256.LessThanOrEqual(value, limit).ExtractMostSignificantBits();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector WhereAtMost(Vector value, Vector limit, Vector then) =>
        Vector256.LessThanOrEqual(value, limit) & then;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector WhereAtMostElseNaN(Vector value, Vector limit, Vector then) =>
        ~Vector256.LessThanOrEqual(value, limit) | then;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector AddWhereAtMost(Vector value, Vector limit, Vector total, Vector term) =>
        total + (Vector256.LessThanOrEqual(value, limit) & term);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector TallyAtMost(Vector value, Vector limit, Vector counts) =>
        (counts.AsInt64() - Vector256.LessThanOrEqual(value, limit).AsInt64()).AsDouble();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static uint EitherLowHalfBelow(Vector left, Vector right, Vector bound)
    {
        Vector256<long> least =
            Vector256.Min(left.AsUInt32(), right.AsUInt32()).AsInt64() & Vector256.Create(0xFFFF_FFFFL);
        return Vector256.LessThan(least, bound.AsInt64()).ExtractMostSignificantBits();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector KeepFirst(Vector value, int count) =>
        WhereAtMost(Vector.Indices, Vector256.Create((double)(count - 1)), value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Compress(double* from, uint chosen, double* to) =>
        Compress(Vector256.Load(from), chosen).Store(to);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector Compress(Vector values, uint chosen) =>
        Avx2.PermuteVar8x32(values.AsInt32(), CompressOrders.OfFourPairs[chosen]).AsDouble();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Compress(int* from, uint chosen, int* to)
    {
        Vector128<int> order = Sse41.ConvertToVector128Int32((byte*)(CompressOrders.OfEight + chosen));
        Avx.PermuteVar(Vector128.Load((float*)from), order).Store((float*)to);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void ListLanes(uint chosen, int first, int* to) =>
        (Avx2.ConvertToVector256Int32((byte*)(CompressOrders.OfEight + chosen)) + Vector256.Create(first)).Store(to);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector MinRanks(Vector left, Vector right) =>
        Vector256.Min(left.AsInt32(), right.AsInt32()).AsDouble();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector MaxRanks(Vector left, Vector right) =>
        Vector256.Max(left.AsInt32(), right.AsInt32()).AsDouble();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static uint RanksBelow(Vector ranks, int cut) =>
        Vector256.LessThan(ranks.AsInt32(), Vector256.Create(cut)).ExtractMostSignificantBits();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector SwapRanks(Vector ranks, int flip) =>
        Vector256.Shuffle(ranks.AsInt32(), Vector256<int>.Indices ^ Vector256.Create(flip)).AsDouble();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector BlendRanks(Vector clear, Vector set, int bit)
    {
        Vector hasBit =
            Vector256.Equals(Vector256<int>.Indices & Vector256.Create(bit), Vector256.Create(bit)).AsDouble();
        return Vector256.ConditionalSelect(hasBit, set, clear);
    }
}
