using Xunit;

namespace TailIndex.Testing;

/// <summary>Comparisons of doubles that a NaN cannot slip through.</summary>
public static class Near
{
    /// <summary>How far an estimate may lie from the brute-force reference.</summary>
    public const double GammaTolerance = 1e-11;

    /// <summary>Both are numbers, within <paramref name="tolerance"/> (relative, above a magnitude of 1).</summary>
    public static void Equal(double expected, double actual, double tolerance = GammaTolerance, string what = "value")
    {
        bool close = double.IsFinite(expected)
            && Math.Abs(expected - actual) <= tolerance * Math.Max(1, Math.Abs(expected));
        if (!close && expected != actual) Assert.Fail($"{what}: expected {expected:R}, got {actual:R}");
    }

    /// <summary>
    /// As <see cref="EqualOrUndefined"/>, but relative at any size: 0 does not pass for a tiny probability.
    /// </summary>
    public static void InProportion(double expected, double actual, double tolerance, string what = "value")
    {
        double unit = double.IsFinite(expected) && expected != 0 ? Math.Abs(expected) : 1;
        EqualOrUndefined(expected / unit, actual / unit, tolerance, $"{what}, in units of {unit:R}");
    }

    /// <summary>As <see cref="Equal"/>, but an undefined (NaN) expectation demands an undefined value.</summary>
    public static void EqualOrUndefined(
        double expected, double actual, double tolerance = GammaTolerance, string what = "value")
    {
        if (!(double.IsNaN(expected) && double.IsNaN(actual))) Equal(expected, actual, tolerance, what);
    }
}
