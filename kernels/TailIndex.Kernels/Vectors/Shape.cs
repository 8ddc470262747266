namespace TailIndex.Kernels;

/// <summary>The facts of a <see cref="Geometry"/> that kernels take as compile-time constants.</summary>
internal interface IShape
{
    static abstract Norm Norm { get; }

    /// <summary>1, 2 or 3; or 4, which stands for any larger number.</summary>
    static abstract int Axes { get; }

    static abstract bool IsPeriodic { get; }
}

internal readonly struct Shape<TNorm, TAxes, TPeriodic> : IShape
    where TNorm : struct, IConstant
    where TAxes : struct, IConstant
    where TPeriodic : struct, IConstant
{
    public static Norm Norm => (Norm)TNorm.Value;

    public static int Axes => TAxes.Value;

    public static bool IsPeriodic => TPeriodic.Value != 0;
}

/// <summary>An integer as a type, since C# has no constant generic arguments.</summary>
internal interface IConstant
{
    static abstract int Value { get; }
}

internal readonly struct Zero : IConstant
{
    public static int Value => 0;
}

internal readonly struct One : IConstant
{
    public static int Value => 1;
}

internal readonly struct Two : IConstant
{
    public static int Value => 2;
}

internal readonly struct Three : IConstant
{
    public static int Value => 3;
}

internal readonly struct Four : IConstant
{
    public static int Value => 4;
}
