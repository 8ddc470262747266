using System.Runtime.CompilerServices;

namespace TailIndex;

/// <summary>A value and its confidence interval.</summary>
internal readonly record struct Bounded(double Value, double Lower, double Upper)
{
    public static Bounded Undefined => new(double.NaN, double.NaN, double.NaN);

    /// <summary>The same for −X.</summary>
    public Bounded Negated => new(-Value, -Upper, -Lower);

    // Arithmetic treats the three numbers alike, and does not reorder them.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Bounded operator *(Bounded a, double b) => new(a.Value * b, a.Lower * b, a.Upper * b);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Bounded operator /(double a, Bounded b) => new(a / b.Value, a / b.Lower, a / b.Upper);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Bounded operator +(double a, Bounded b) => new(a + b.Value, a + b.Lower, a + b.Upper);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Bounded operator -(double a, Bounded b) => new(a - b.Value, a - b.Lower, a - b.Upper);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Bounded operator -(Bounded a, Bounded b) =>
        new(a.Value - b.Value, a.Lower - b.Lower, a.Upper - b.Upper);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Bounded Max(Bounded a, double b) =>
        new(Math.Max(a.Value, b), Math.Max(a.Lower, b), Math.Max(a.Upper, b));

    /// <summary>
    /// Takes in a second, symmetric error. On each side the two margins add as standard deviations do, which keeps the
    /// skew of the first (Zou and Donner's recovery of variance estimates).
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Bounded With(double margin, double correlation) => new(
        Value, Lower - Growth(Value - Lower, margin, correlation), Upper + Growth(Upper - Value, margin, correlation));

    /// <summary>Stretches the interval on the log scale. An end across 0 stays, and a NaN leaves no interval.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Bounded Stretched(double factor) =>
        factor == 1 ? this
        : double.IsNaN(factor) ? Undefined with { Value = Value }
        : new(Value, Stretch(Lower, factor), Stretch(Upper, factor));

    private double Stretch(double end, double factor) => end / Value > 0 ? Value * Math.Pow(end / Value, factor) : end;

    /// <summary>√(a² + b² + 2·correlation·a·b) − a, or its limit where a is infinite.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Growth(double a, double b, double correlation) =>
        a < 1e8 ? Math.Sqrt(a * a + b * b + 2 * correlation * a * b) - a : correlation * b;
}
