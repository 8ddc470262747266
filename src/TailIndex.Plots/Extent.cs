namespace TailIndex.Plots;

/// <summary>The stretch of numbers that an axis or a colour bar covers. It is never empty.</summary>
internal readonly record struct Extent(double From, double To)
{
    public double Length => To - From;

    /// <summary>From the least to the greatest finite value, widened if they are equal.</summary>
    public static Extent Of(IEnumerable<double> values)
    {
        double least = double.PositiveInfinity, greatest = double.NegativeInfinity;
        foreach (double value in values.Where(double.IsFinite))
            (least, greatest) = (Math.Min(least, value), Math.Max(greatest, value));
        if (least > greatest) return new Extent(0, 1);
        double room = greatest - least > 1e-13 * Math.Abs(least) ? 0 : Math.Max(0.5, 1e-6 * Math.Abs(least));
        return new Extent(least - room, greatest + room);
    }

    public Extent Padded(double share = 0.05) => new(From - share * Length, To + share * Length);
}
