using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Vector = System.Runtime.Intrinsics.Vector128<double>;

namespace TailIndex.Kernels;

/// <summary>Any 128-bit vectors: NEON on Arm, SSE on x86.</summary>
internal readonly unsafe struct Lanes128 : ILanes<Vector>
{
    public static int Count => 2;

    public static Vector Broadcast(double value) => Vector128.Create(value);

    public static Vector Add(Vector left, Vector right) => left + right;

    public static Vector Subtract(Vector left, Vector right) => left - right;

    public static Vector Multiply(Vector left, Vector right) => left * right;

    public static Vector Divide(Vector left, Vector right) => left / right;

    public static Vector MultiplyAdd(Vector left, Vector right, Vector addend) =>
        Vector128.MultiplyAddEstimate(left, right, addend);

    public static Vector Abs(Vector value) => Vector128.Abs(value);

    public static Vector Sqrt(Vector value) => Vector128.Sqrt(value);

    public static Vector RoughSqrt(Vector value) => Vector128.Sqrt(value);

    public static Vector Min(Vector left, Vector right) => Vector128.MinNative(left, right);

    public static Vector Max(Vector left, Vector right) => Vector128.MaxNative(left, right);

    public static double Sum(Vector value) => Vector128.Sum(value);

    public static Vector RunningSums(Vector value) => value + Vector128.Shuffle(value, Vector128.Create(2L, 0));

    public static Vector BroadcastLast(Vector value) => Vector128.Shuffle(value, Vector128.Create(1L, 1));

    public static uint AtMost(Vector value, Vector limit) =>
        Vector128.LessThanOrEqual(value, limit).ExtractMostSignificantBits();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector WhereAtMost(Vector value, Vector limit, Vector then) =>
        Vector128.LessThanOrEqual(value, limit) & then;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector WhereAtMostElseNaN(Vector value, Vector limit, Vector then) =>
        ~Vector128.LessThanOrEqual(value, limit) | then;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector AddWhereAtMost(Vector value, Vector limit, Vector total, Vector term) =>
        total + (Vector128.LessThanOrEqual(value, limit) & term);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector TallyAtMost(Vector value, Vector limit, Vector counts) =>
        (counts.AsInt64() - Vector128.LessThanOrEqual(value, limit).AsInt64()).AsDouble();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static uint EitherLowHalfBelow(Vector left, Vector right, Vector bound)
    {
        Vector128<long> least =
            Vector128.Min(left.AsUInt32(), right.AsUInt32()).AsInt64() & Vector128.Create(0xFFFF_FFFFL);
        return Vector128.LessThan(least, bound.AsInt64()).ExtractMostSignificantBits();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector KeepFirst(Vector value, int count) =>
        WhereAtMost(Vector.Indices, Vector128.Create((double)(count - 1)), value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Compress(double* from, uint chosen, double* to) => CompressPair(from, chosen, to);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector Compress(Vector values, uint chosen) => Vector128.ConditionalSelect(
        Vector128.Create(-(long)(chosen & 1)).AsDouble(), values, Vector128.Shuffle(values, Vector128.Create(1L, 1)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Compress(int* from, uint chosen, int* to) => CompressPair(from, chosen, to);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void CompressPair<T>(T* from, uint chosen, T* to) where T : unmanaged
    {
        to[0] = from[0];
        to[chosen & 1] = from[1];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void ListLanes(uint chosen, int first, int* to) => (to[0], to[chosen & 1]) = (first, first + 1);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector MinRanks(Vector left, Vector right) =>
        Vector128.Min(left.AsInt32(), right.AsInt32()).AsDouble();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector MaxRanks(Vector left, Vector right) =>
        Vector128.Max(left.AsInt32(), right.AsInt32()).AsDouble();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static uint RanksBelow(Vector ranks, int cut) =>
        Vector128.LessThan(ranks.AsInt32(), Vector128.Create(cut)).ExtractMostSignificantBits();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector SwapRanks(Vector ranks, int flip) =>
        Vector128.Shuffle(ranks.AsInt32(), Vector128<int>.Indices ^ Vector128.Create(flip)).AsDouble();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector BlendRanks(Vector clear, Vector set, int bit)
    {
        Vector hasBit =
            Vector128.Equals(Vector128<int>.Indices & Vector128.Create(bit), Vector128.Create(bit)).AsDouble();
        return Vector128.ConditionalSelect(hasBit, set, clear);
    }
}
