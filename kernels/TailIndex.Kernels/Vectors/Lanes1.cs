using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace TailIndex.Kernels;

/// <summary>No vectors: the scalar backend.</summary>
internal readonly unsafe struct Lanes1 : ILanes<double>
{
    public static int Count => 1;

    public static double Broadcast(double value) => value;

    public static double Add(double left, double right) => left + right;

    public static double Subtract(double left, double right) => left - right;

    public static double Multiply(double left, double right) => left * right;

    public static double Divide(double left, double right) => left / right;

    public static double MultiplyAdd(double left, double right, double addend) => left * right + addend;

    public static double Abs(double value) => Math.Abs(value);

    public static double Sqrt(double value) => Math.Sqrt(value);

    public static double RoughSqrt(double value) => Math.Sqrt(value);

    public static double Min(double left, double right) => double.MinNative(left, right);

    public static double Max(double left, double right) => double.MaxNative(left, right);

    public static double Sum(double value) => value;

    public static double RunningSums(double value) => value;

    public static double BroadcastLast(double value) => value;

    public static uint AtMost(double value, double limit) => limit >= value ? 1u : 0u;

    public static double WhereAtMost(double value, double limit, double then) => (int)AtMost(value, limit) * then;

    public static double WhereAtMostElseNaN(double value, double limit, double then) =>
        value <= limit ? then : double.NaN;

    public static double AddWhereAtMost(double value, double limit, double total, double term) =>
        value <= limit ? total + term : total;

    public static double TallyAtMost(double value, double limit, double counts) => value <= limit ? counts + 1 : counts;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static uint EitherLowHalfBelow(double left, double right, double bound) =>
        Math.Min((uint)BitConverter.DoubleToInt64Bits(left), (uint)BitConverter.DoubleToInt64Bits(right))
            < BitConverter.DoubleToInt64Bits(bound) ? 1u : 0;

    public static double KeepFirst(double value, int count) => value;

    public static void Compress(double* from, uint chosen, double* to) => *to = *from;

    public static double Compress(double values, uint chosen) => values;

    public static void Compress(int* from, uint chosen, int* to) => *to = *from;

    public static void ListLanes(uint chosen, int first, int* to) => *to = first;

    // Without vectors, RankOrder compares and sorts plain integers and calls none of these.
    public static double MinRanks(double left, double right) => throw new UnreachableException();

    public static double MaxRanks(double left, double right) => throw new UnreachableException();

    public static uint RanksBelow(double ranks, int cut) => throw new UnreachableException();

    public static double SwapRanks(double ranks, int flip) => throw new UnreachableException();

    public static double BlendRanks(double clear, double set, int bit) => throw new UnreachableException();
}
