namespace TailIndex.Kernels.Gpu;

/// <summary>The range of some points' offsets and ratios on one axis.</summary>
internal struct BoxAxis
{
    public float Middle, HalfWidth, LeastRatio, GreatestRatio;
}

/// <summary>In single precision, the least and the greatest total of the ball test over a box of points.</summary>
internal struct Totals<TShape> where TShape : struct, IDeviceShape
{
    private float _least, _greatest;

    /// <summary>Starts from an observation's offset on the first axis.</summary>
    public Totals(float offset, BoxAxis box, float period)
    {
        float distance = ShapeMath<TShape>.Distance(offset, box.Middle, period);
        _least = ShapeMath<TShape>.Term(Least(distance, box));
        _greatest = ShapeMath<TShape>.Term(Greatest(distance, box));
    }

    /// <summary>Takes in a further axis.</summary>
    public void Add(float offset, BoxAxis box, float period)
    {
        float distance = ShapeMath<TShape>.Distance(offset, box.Middle, period);
        _least = ShapeMath<TShape>.Join(_least, Least(distance, box));
        _greatest = ShapeMath<TShape>.Join(_greatest, Greatest(distance, box));
    }

    public readonly bool IsInEveryWindow(float margin) => _greatest <= 1 - margin;

    public readonly bool MayBeInAWindow(float margin) => _least <= 1 + margin;

    private static float Least(float distance, BoxAxis box) => Math.Max(distance - box.HalfWidth, 0) * box.LeastRatio;

    private static float Greatest(float distance, BoxAxis box) => (distance + box.HalfWidth) * box.GreatestRatio;
}
