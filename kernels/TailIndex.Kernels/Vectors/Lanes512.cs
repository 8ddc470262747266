using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using Vector = System.Runtime.Intrinsics.Vector512<double>;

namespace TailIndex.Kernels;

/// <summary>AVX-512.</summary>
internal readonly unsafe struct Lanes512 : ILanes<Vector>
{
    public static int Count => 8;

    public static Vector Broadcast(double value) => Vector512.Create(value);

    public static Vector Add(Vector left, Vector right) => left + right;

    public static Vector Subtract(Vector left, Vector right) => left - right;

    public static Vector Multiply(Vector left, Vector right) => left * right;

    public static Vector Divide(Vector left, Vector right) => left / right;

    public static Vector MultiplyAdd(Vector left, Vector right, Vector addend) =>
        Vector512.MultiplyAddEstimate(left, right, addend);

    public static Vector Abs(Vector value) => Vector512.Abs(value);

    public static Vector Sqrt(Vector value) => Vector512.Sqrt(value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector RoughSqrt(Vector value) =>
        Avx512F.ConvertToVector512Double(Vector256.Sqrt(Avx512F.ConvertToVector256Single(value)));

    public static Vector Min(Vector left, Vector right) => Vector512.MinNative(left, right);

    public static Vector Max(Vector left, Vector right) => Vector512.MaxNative(left, right);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Sum(Vector value) => Lanes256.Sum(value.GetLower() + value.GetUpper());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector RunningSums(Vector value)
    {
        value += Avx512F.AlignRight64(value.AsInt64(), default, 7).AsDouble();
        value += Avx512F.AlignRight64(value.AsInt64(), default, 6).AsDouble();
        return value + Avx512F.AlignRight64(value.AsInt64(), default, 4).AsDouble();
    }

    public static Vector BroadcastLast(Vector value) => Avx512F.PermuteVar8x64(value, Vector512.Create(7L));

    public static uint AtMost(Vector value, Vector limit) =>
        (uint)Vector512.LessThanOrEqual(value, limit).ExtractMostSignificantBits();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector WhereAtMost(Vector value, Vector limit, Vector then) =>
        Vector512.ConditionalSelect(Vector512.LessThanOrEqual(value, limit), then, Vector.Zero);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector WhereAtMostElseNaN(Vector value, Vector limit, Vector then) =>
        Vector512.ConditionalSelect(Vector512.LessThanOrEqual(value, limit), then, Vector.AllBitsSet);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector AddWhereAtMost(Vector value, Vector limit, Vector total, Vector term) =>
        Vector512.ConditionalSelect(Vector512.LessThanOrEqual(value, limit), total + term, total);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector TallyAtMost(Vector value, Vector limit, Vector counts) =>
        AddWhereAtMost(value, limit, counts, Vector.One);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static uint EitherLowHalfBelow(Vector left, Vector right, Vector bound)
    {
        Vector512<long> least =
            Vector512.Min(left.AsUInt32(), right.AsUInt32()).AsInt64() & Vector512.Create(0xFFFF_FFFFL);
        return (uint)Vector512.LessThan(least, bound.AsInt64()).ExtractMostSignificantBits();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector KeepFirst(Vector value, int count) =>
        WhereAtMost(Vector.Indices, Vector512.Create((double)(count - 1)), value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Compress(double* from, uint chosen, double* to) =>
        Compress(Vector512.Load(from), chosen).Store(to);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector Compress(Vector values, uint chosen)
    {
        Vector512<long> order =
            Avx512F.ConvertToVector512Int64(Vector128.CreateScalarUnsafe(CompressOrders.OfEight[chosen]).AsByte());
        return Avx512F.PermuteVar8x64(values, order);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Compress(int* from, uint chosen, int* to)
    {
        Vector256<int> order = Avx2.ConvertToVector256Int32((byte*)(CompressOrders.OfEight + chosen));
        Avx2.PermuteVar8x32(Vector256.Load(from), order).Store(to);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void ListLanes(uint chosen, int first, int* to) =>
        (Avx2.ConvertToVector256Int32((byte*)(CompressOrders.OfEight + chosen)) + Vector256.Create(first)).Store(to);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector MinRanks(Vector left, Vector right) =>
        Vector512.Min(left.AsInt32(), right.AsInt32()).AsDouble();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector MaxRanks(Vector left, Vector right) =>
        Vector512.Max(left.AsInt32(), right.AsInt32()).AsDouble();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static uint RanksBelow(Vector ranks, int cut) =>
        (uint)Vector512.LessThan(ranks.AsInt32(), Vector512.Create(cut)).ExtractMostSignificantBits();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector SwapRanks(Vector ranks, int flip) =>
        Vector512.Shuffle(ranks.AsInt32(), Vector512<int>.Indices ^ Vector512.Create(flip)).AsDouble();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector BlendRanks(Vector clear, Vector set, int bit)
    {
        Vector hasBit =
            Vector512.Equals(Vector512<int>.Indices & Vector512.Create(bit), Vector512.Create(bit)).AsDouble();
        return Vector512.ConditionalSelect(hasBit, set, clear);
    }
}
