using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;

namespace TailIndex;

/// <summary>
/// Exponentials and logarithms of a block of values, in place. A result has the same bits whatever else is in its
/// block.
/// </summary>
/// <remarks>
/// TensorPrimitives changes method for a span shorter than a vector, and for every lane of a vector with one extreme
/// argument of Exp. So spans are padded, which needs a buffer from <see cref="NewBlock"/>, and extremes are set aside.
/// </remarks>
internal static class Bulk
{
    /// <summary>
    /// The most windows in a block: enough to dilute a call, and few enough for the first-level cache.
    /// </summary>
    public const int Windows = 64;

    /// <summary>The widest vector.</summary>
    private const int Lanes = 8;

    /// <summary>TensorPrimitives.Exp keeps to its method up to 708.</summary>
    private const double LargestArgument = 700;

    /// <summary>Without a fused multiply-add, TensorPrimitives takes forty times as long as a loop.</summary>
    private static bool HasVectors => Fma.IsSupported || AdvSimd.Arm64.IsSupported;

    public static T[] NewBlock<T>() => new T[Windows];

    /// <summary>The first <paramref name="count"/> items of a block. The others may change too.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Log<T>(T[] block, int count) where T : unmanaged => Log(Padded(block, count));

    /// <inheritdoc cref="Log{T}"/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Exp<T>(T[] block, int count) where T : unmanaged => Exp(Padded(block, count));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Span<double> Padded<T>(T[] block, int count) where T : unmanaged
    {
        Span<double> values = MemoryMarshal.Cast<T, double>(block.AsSpan());
        int used = count * (Unsafe.SizeOf<T>() / sizeof(double));
        int padded = HasVectors ? (used + Lanes - 1) & -Lanes : used;
        for (int i = used; i < padded; i++) values[i] = 1;
        return values[..padded];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Log(Span<double> values)
    {
        if (HasVectors) TensorPrimitives.Log(values, values);
        else foreach (ref double value in values) value = Math.Log(value);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Exp(Span<double> values)
    {
        if (!HasVectors)
        {
            foreach (ref double value in values) value = Math.Exp(value);
            return;
        }
        foreach (double value in values)
        {
            if (Math.Abs(value) <= LargestArgument) continue;
            ExpWithExtremes(values);
            return;
        }
        TensorPrimitives.Exp(values, values);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void ExpWithExtremes(Span<double> values)
    {
        Span<double> tame = stackalloc double[values.Length];
        for (int i = 0; i < values.Length; i++) tame[i] = Math.Abs(values[i]) <= LargestArgument ? values[i] : 0;
        TensorPrimitives.Exp(tame, tame);
        for (int i = 0; i < values.Length; i++)
            values[i] = Math.Abs(values[i]) <= LargestArgument ? tame[i] : Math.Exp(values[i]);
    }
}
