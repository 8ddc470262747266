namespace TailIndex.Risk;

/// <summary>
/// A curve gives the height at each of these depths, where a chance p has the depth log((1 − p)/p). It is straight in
/// between, and beyond the last. So is a Pareto tail.
/// </summary>
internal static class DepthScale
{
    /// <summary>Closest where data are plenty and curves bend most. They run from p = 0.999 to 4·10⁻¹¹.</summary>
    public static readonly double[] Nodes =
    [
        -7, -4.6, -3, -2, -1.4, -0.9, -0.4, 0, 0.15, 0.3, 0.5, 0.7, 0.9, Of(0.25), 1.4, 1.65, 1.9, Of(0.1), 2.55,
        Of(0.05), 3.25, 3.55, 3.9, 4.25, Of(0.01), 5, 5.4, 5.9, 6.4, Of(0.001), 7.6, 8.4, Of(0.0001),
        10.3, 11.5, 13, 15, 17.5, 20.5, 24,
    ];

    /// <summary>In descending order.</summary>
    public static readonly double[] Chances = Array.ConvertAll(Nodes, Chance);

    public static int Count => Nodes.Length;

    public static double Of(double p) => Math.Log((1 - p) / p);

    public static double Chance(double depth) => 1 / (1 + Math.Exp(depth));

    public static double Height(ReadOnlySpan<double> curve, double depth) => depth <= Nodes[^1]
        ? Polyline.At(Nodes, curve, depth)
        : curve[^1] + LastSlope(curve) * (depth - Nodes[^1]);

    /// <summary>The tail index at the end of a curve.</summary>
    public static double LastSlope(ReadOnlySpan<double> curve) => (curve[^1] - curve[^2]) / (Nodes[^1] - Nodes[^2]);

    /// <summary>
    /// The depth at which a rising curve passes a height; infinite if it never does, or starts above it.
    /// </summary>
    public static double Reaching(ReadOnlySpan<double> curve, double height)
    {
        int next = Math.Min(Polyline.CountBelow(curve, Math.BitIncrement(height)), Count - 1);
        return next == 0 ? double.NegativeInfinity : Between(next, curve[next - 1], curve[next], height);
    }

    /// <summary>The same, given the curve's heights at the node <paramref name="next"/> and the one before.</summary>
    public static double Between(int next, double before, double after, double height) => after > before
        ? Nodes[next - 1] + (Nodes[next] - Nodes[next - 1]) * (height - before) / (after - before)
        : double.PositiveInfinity;
}
