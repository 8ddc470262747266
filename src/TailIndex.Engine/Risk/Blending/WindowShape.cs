namespace TailIndex.Risk;

/// <summary>A Gaussian moving window with a width on some axes. On all others it takes in everything.</summary>
internal sealed class WindowShape
{
    /// <summary>Even the widest window has so many knots on a single axis, lest their corners show.</summary>
    private const int LeastKnots = 8;

    /// <param name="scales">Of all the axes.</param>
    /// <param name="axes">Those along which the window moves.</param>
    /// <param name="widths">For each, the standard deviation of the weights, in place.</param>
    public WindowShape(AxisScale[] scales, int[] axes, double[] widths)
    {
        Widths = widths;
        Lattice = new Lattice(scales, axes, axes.Zip(widths, (axis, width) =>
            Math.Max((int)(1 / width), axes.Length == 1 ? LeastKnots : 0) + (scales[axis].IsPeriodic ? 0 : 1)));
        Share = widths.Zip(Lattice.Knots, (width, knots) => Math.Clamp(3.5 * width, 1.0 / knots, 1))
            .Aggregate(1.0, (product, share) => product * share);
    }

    /// <summary>Knots one width apart, between which the window's results are interpolated.</summary>
    public Lattice Lattice { get; }

    public double[] Widths { get; }

    /// <summary>About what share of the rows it is worth: (Σw)²/Σw² is 2√π widths along an axis.</summary>
    public double Share { get; }
}
