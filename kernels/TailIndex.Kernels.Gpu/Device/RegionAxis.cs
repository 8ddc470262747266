namespace TailIndex.Kernels.Gpu;

/// <summary>
/// One axis of a region: the range of its points, and the frame in which single precision is enough. An offset is a
/// coordinate's distance from the centre, in units of the region's smallest h. Subtracting in double precision first
/// makes its error as small near 1.7e9 as near 0. <see cref="RegionFrames"/> fills this in, and bounds that error.
/// </summary>
internal struct RegionAxis
{
    /// <summary>Far outside any window, yet its square is finite.</summary>
    private const float Farthest = 1e15f;

    public double Low, High, LeastScale, GreatestScale;

    /// <summary>All 0 where single precision cannot serve: every offset is then 0, and every test in doubt.</summary>
    public double Centre, Scale, InverseScale;

    /// <summary>In offsets. An axis that is not periodic has one that no distance approaches.</summary>
    public float Period;

    /// <summary>The largest offset of a point.</summary>
    public float Reach;

    /// <summary>A point's ratio is its scale over <see cref="Scale"/>, and so at most 1.</summary>
    public float LeastRatio;

    /// <summary>
    /// A total within this of 1 is in doubt, and takes the exact test. It is the same on every axis of a region.
    /// </summary>
    public float Margin;

    /// <summary>The ranges alone.</summary>
    public readonly RegionAxis Unframed =>
        new() { Low = Low, High = High, LeastScale = LeastScale, GreatestScale = GreatestScale };

    /// <param name="difference">A coordinate less the centre.</param>
    /// <param name="scale">The frame's.</param>
    public static float Offset(double difference, double scale) =>
        Math.Max(-Farthest, Math.Min((float)(difference * scale), Farthest));
}

/// <summary>Turns observations' coordinates on one axis into offsets.</summary>
internal readonly struct FrameAxis<TShape> where TShape : struct, IDeviceShape
{
    private readonly double _centre, _scale, _period;

    public FrameAxis(in SampleViews sample, in PieceViews piece, int region, int axis)
    {
        ref RegionAxis own = ref piece.RegionAxes[region * ShapeMath<TShape>.Axes(sample) + axis];
        _centre = own.Centre;
        _scale = own.Scale;
        _period = default(TShape).IsPeriodic ? sample.Periods[axis] : 0;
    }

    /// <summary>On a periodic axis, that of the copy nearest to the centre.</summary>
    public float Offset(double coordinate)
    {
        double difference = coordinate - _centre;
        if (default(TShape).IsPeriodic && Math.Abs(difference) > 0.5 * _period)
            difference -= difference > 0 ? _period : -_period;
        return RegionAxis.Offset(difference, _scale);
    }
}
