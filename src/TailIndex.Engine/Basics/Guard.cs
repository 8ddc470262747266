using System.Globalization;
using System.Numerics.Tensors;

namespace TailIndex;

/// <summary>Argument errors whose messages name the value and what is allowed, the same in every locale.</summary>
internal static class Guard
{
    /// <summary>The smallest h whose reciprocal is a number.</summary>
    private const double SmallestBandwidth = 1e-300;

    /// <summary>The source of the engine's objections. Compiled ahead of time, the runtime would name none.</summary>
    public const string Source = "TailIndex.Engine";

    public static ArgumentException Invalid(FormattableString message) =>
        new(message.ToString(CultureInfo.InvariantCulture)) { Source = Source };

    public static bool IsBandwidth(double h) => h >= SmallestBandwidth && double.IsFinite(h);

    public static void Bandwidths(IEnumerable<double> bandwidths)
    {
        foreach (double h in bandwidths)
        {
            if (h is > 0 and < SmallestBandwidth)
                throw Invalid($"The bandwidth h must be at least {SmallestBandwidth}, but is {h}.");
            if (!IsBandwidth(h)) throw Invalid($"The bandwidth h must be a positive number, but is {h}.");
        }
    }

    public static void Dimensions(int ofPoints, int ofSample)
    {
        if (ofPoints != ofSample)
            throw Invalid($"A point needs one coordinate per covariate: {ofSample}, not {ofPoints}.");
    }

    public static void Rho(double rho)
    {
        if (!(rho < 0 && double.IsFinite(rho))) throw Invalid($"rho must be a negative number, but is {rho}.");
    }

    public static void Share(double value, string name)
    {
        if (!(value > 0 && value < 1)) throw Invalid($"{name} must lie strictly between 0 and 1, but is {value}.");
    }

    public static bool AreFinite(ReadOnlySpan<double> column) => column.IsEmpty || TensorPrimitives.IsFiniteAll(column);

    /// <summary>Refuses a NaN or an infinity, naming its row (from 0) and its column.</summary>
    public static void Finite(ReadOnlySpan<double> column, string name)
    {
        if (AreFinite(column)) return;
        for (int row = 0; row < column.Length; row++)
        {
            if (!double.IsFinite(column[row]))
                throw Invalid($"Row {row} (counting from 0) of {name} is {column[row]}; the data must be finite.");
        }
    }
}
