namespace TailIndex.Cli;

/// <summary>The size of a window, and how many of its responses are used.</summary>
internal sealed class WindowFlags
{
    private readonly Flag _h = new("--h", "H,...",
        "The bandwidth: the window's radius in each covariate's units, or one for all. In km for haversine.");
    private readonly Flag _neighbors = new("--neighbors", "M",
        "In place of --h: the smallest ball that holds M observations. With it, --h only scales the axes.");
    private readonly Flag _k = new("--k", "K",
        "Use the K largest responses of each window, above the next as threshold.");
    private readonly Flag _fraction = new("--k-fraction", "F", "In place of --k: use this share of each window.");

    public void AddTo(Command command) => Array.ForEach([_h, _neighbors, _k, _fraction], command.Add);

    /// <summary>What is not given stays empty.</summary>
    public EstimateOptions Apply(ParseResult flags, EstimateOptions options, DataFlags data)
    {
        _k.Exclude(flags, _fraction);
        return options with
        {
            Bandwidth = _h.Text(flags) is { } text ? ParseBandwidth(_h, text, flags, data) : [],
            Neighbors = ParseNeighbors(_neighbors, _h, flags, data),
            K = _k.Integer(flags, 1),
            KFraction = _fraction.Number(flags, share => share is > 0 and < 1, "above 0 and below 1"),
        };
    }

    public static int? ParseNeighbors(Flag neighbors, Flag h, ParseResult flags, DataFlags data) =>
        neighbors.IsGiven(flags) && h.IsGiven(flags) && data.IsSphere(flags)
            ? throw new InputException("Give --neighbors or --h, not both: --metric haversine has no axes to scale.")
            : neighbors.Integer(flags, 2);

    /// <summary>One value of a flag such as <c>--h</c>, checked against the covariates.</summary>
    public static double[] ParseBandwidth(Flag flag, string text, ParseResult flags, DataFlags data)
    {
        double[] h = [.. text.Split(',').Select(item => flag.ToNumber(item, Guard.IsBandwidth, "a positive number"))];
        int covariates = data.Covariates(flags).Length;
        if (h.Length == 1) return h;
        if (data.IsSphere(flags)) throw flag.Mistake("one radius in km for --metric haversine", text);
        return h.Length == covariates ? h : throw new InputException(
            $"{flag.Name} has {h.Length} values, but --x has {Wording.Count(covariates, "column")}. " +
            "Give one value, or one for each column, with decimal points.");
    }
}
