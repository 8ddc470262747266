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

    /// <summary>As <see cref="Equal"/>, but an undefined (NaN) expectation demands an undefined value.</summary>
    public static void EqualOrUndefined(
        double expected, double actual, double tolerance = GammaTolerance, string what = "value")
    {
        if (!(double.IsNaN(expected) && double.IsNaN(actual))) Equal(expected, actual, tolerance, what);
    }
}
