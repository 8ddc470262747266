namespace TailIndex.Kernels;

/// <summary>The facts of a <see cref="Geometry"/> that kernels take as compile-time constants.</summary>
internal interface IShape
{
    static abstract Norm Norm { get; }

    /// <summary>1, 2 or 3; or 4, which stands for any larger number.</summary>
    static abstract int Axes { get; }

    static abstract bool IsPeriodic { get; }
}

internal readonly struct BallShape<TNorm, TAxes, TWrap> : IShape
    where TNorm : struct, IConstant<Norm>
    where TAxes : struct, IConstant<int>
    where TWrap : struct, IConstant<bool>
{
    public static Norm Norm => TNorm.Value;

    public static int Axes => TAxes.Value;

    public static bool IsPeriodic => TWrap.Value;
}

/// <summary>A value as a type, since C# has no constant generic arguments.</summary>
internal interface IConstant<T>
{
    static abstract T Value { get; }
}

internal readonly struct EuclideanNorm : IConstant<Norm>
{
    public static Norm Value => Norm.Euclidean;
}

internal readonly struct ChebyshevNorm : IConstant<Norm>
{
    public static Norm Value => Norm.Chebyshev;
}

internal readonly struct ManhattanNorm : IConstant<Norm>
{
    public static Norm Value => Norm.Manhattan;
}

internal readonly struct OneAxis : IConstant<int>
{
    public static int Value => 1;
}

internal readonly struct TwoAxes : IConstant<int>
{
    public static int Value => 2;
}

internal readonly struct ThreeAxes : IConstant<int>
{
    public static int Value => 3;
}

internal readonly struct ManyAxes : IConstant<int>
{
    public static int Value => 4;
}

internal readonly struct Periodic : IConstant<bool>
{
    public static bool Value => true;
}

internal readonly struct NotPeriodic : IConstant<bool>
{
    public static bool Value => false;
}
