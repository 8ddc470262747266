namespace TailIndex.Kernels.Gpu;

/// <summary>
/// What <see cref="IShape"/> is to the processor's kernels: constants that remove the terms a geometry does not use.
/// ILGPU cannot resolve static interface members, so these are read from <c>default(TShape)</c>.
/// </summary>
internal interface IDeviceShape
{
    Norm Norm { get; }

    /// <summary>1, 2 or 3; or 4, which stands for any larger number.</summary>
    int Axes { get; }

    bool IsPeriodic { get; }
}

internal readonly struct DeviceShape<TNorm, TAxes, TPeriodic> : IDeviceShape
    where TNorm : struct, INumber
    where TAxes : struct, INumber
    where TPeriodic : struct, INumber
{
    public Norm Norm => (Norm)default(TNorm).Value;

    public int Axes => default(TAxes).Value;

    public bool IsPeriodic => default(TPeriodic).Value != 0;
}

/// <summary>A number as a type.</summary>
internal interface INumber
{
    int Value { get; }
}

internal readonly struct Zero : INumber
{
    public int Value => 0;
}

internal readonly struct After<TNumber> : INumber where TNumber : struct, INumber
{
    public int Value => default(TNumber).Value + 1;
}
