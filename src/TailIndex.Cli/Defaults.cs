namespace TailIndex.Cli;

/// <summary>Deals with a bandwidth, k or points that the flags leave out.</summary>
internal static class Defaults
{
    public static Job Complete(Data data, EstimateOptions options, Points? points)
    {
        if (options.Bandwidth.Count == 0) throw new InputException("Give the window's radius with --h.");
        if (options.K is null && options.KFraction is null) throw new InputException("Give --k or --k-fraction.");
        return new Job(data, options, points ?? throw new InputException("Give the points with --grid or --at."));
    }
}
