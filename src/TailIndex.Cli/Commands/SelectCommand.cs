using TailIndex.Plots;

namespace TailIndex.Cli;

internal sealed class SelectCommand : Subcommand
{
    private const int LargestK = 10_000_000;

    private readonly DataFlags _data = new();
    private readonly Flag _rule = new("--rule", "NAME",
        "mse (default): the estimated mean squared error. hill-zipf: the largest |Hill - Zipf| over the points.");
    private readonly Flag _h =
        new("--h", "H,...", "A candidate bandwidth; repeat the flag for more. Default: a search.");
    private readonly Flag _neighbors = new("--neighbors", "M",
        "Choose k for the smallest balls that hold M observations. With it, --h only scales the axes.");
    private readonly Flag _k =
        new("--k", "FROM:TO", "Candidates for k: every one in a range, or a list such as 20,50,100.");
    private readonly Flag _fraction = new("--k-fraction", "F,...",
        "In place of --k: candidates for k as a share of each window. Default: round shares up to 0.8.");
    private readonly PointFlags _points = new();
    private readonly EstimatorFlags _estimators = new();
    private readonly BackendFlags _backend = new();
    private readonly OutputFlag _out = new();
    private readonly PlotFlag _plot = new("the score of every pair");

    public SelectCommand()
        : base("select", "Choose the bandwidth h and k, and show how every candidate pair scores.")
    {
        _data.AddTo(this);
        Array.ForEach([_rule, _h, _neighbors, _k, _fraction], Add);
        _points.AddTo(this);
        _estimators.AddTo(this);
        _backend.AddTo(this);
        _out.AddTo(this);
        _plot.AddTo(this);
    }

    public override string Examples => """
        The result has a row for each pair, best first: h for each covariate, k or k_fraction, and the score.
        A window that is empty, too small or tied gives no estimate. Under hill-zipf only the pairs with the fewest such
        points can win; under mse each counts as a large error. A pair that may not win comes last, with no score.

        Examples:
          tailindex select flow.csv --y flow --x date:day --plot scores.png
          tailindex select flow.csv --y flow --x date:year,date:day --rule hill-zipf --h 2,30 --h 4,60 --k 10:300
        """;

    public override void Run(ParseResult flags, Terminal terminal)
    {
        _k.Exclude(flags, _fraction);
        var candidates = new SelectionOptions
        {
            Rule = _rule.Choice(flags, ("mse", SelectionRule.Mse), ("hill-zipf", SelectionRule.HillZipf))
                ?? SelectionRule.Mse,
            Bandwidths = [.. _h.Each(flags).Select(text => WindowFlags.ParseBandwidth(_h, text, flags, _data))],
            K = [.. _k.Items(flags).SelectMany(ParseRange)],
            KFractions = [.. _fraction.Items(flags).Select(text =>
                _fraction.ToNumber(text, share => share is > 0 and < 1, "a list of shares above 0 and below 1"))],
        };
        var options = new EstimateOptions { Neighbors = WindowFlags.ParseNeighbors(_neighbors, _h, flags, _data) };
        options = _backend.Apply(flags, _estimators.Apply(flags, options));
        _points.Check(flags, _data);
        using var results = new Results(flags, terminal, _out, _plot);
        results.Produce(
            _data.Load(flags, terminal), data => Select(flags, data, options, candidates, results, terminal));
    }

    private void Select(
        ParseResult flags, Data data, EstimateOptions options, SelectionOptions candidates, Results results,
        Terminal terminal)
    {
        Points? points = _points.Load(flags, data, terminal);
        Selection selection;
        using (ProgressBar bar = terminal.Progress("Scoring"))
            selection = Selection.Run(data.Sample, options, points, candidates, bar);

        results.Write(Columns(selection.Candidates, data));
        string window = JobReport.BandwidthFlag(selection.Options);
        if (options.Neighbors is int m) window = $"--neighbors {m}{(_h.IsGiven(flags) ? $" {window}" : "")}";
        string choice = $"{window} {JobReport.KFlag(selection.Options)}";
        string widen = selection.Options.Widening > 1 ? $" {JobReport.WidenFlag(selection.Options)}" : "";
        Report(selection, choice + widen, terminal);
        if (candidates.K.DefaultIfEmpty().Max() > selection.Candidates.Max(pair => pair.K))
            terminal.Tell($"Only {PairScorer.MostUnservable} of the k that are too large for every window are listed.");
        terminal.Warn(selection.Findings, data);
        if (results.Plot is { } plot) Draw(selection, choice, candidates.Rule, data, plot);
    }

    private IEnumerable<int> ParseRange(string text)
    {
        int[] ends = [.. text.Split(':').Select(end => _k.ToInteger(end, 1, LargestK))];
        return ends.Length <= 2 && ends[0] <= ends[^1]
            ? Enumerable.Range(ends[0], ends[^1] - ends[0] + 1)
            : throw _k.Mistake("FROM:TO with FROM at most TO, or a list", text);
    }

    private static OutputColumn[] Columns(IReadOnlyList<Candidate> pairs, Data data) =>
    [
        // On the sphere, latitude and longitude share one h.
        .. data.Covariates.Select((covariate, axis) => new NumberColumn(
            $"h_{covariate.Name}", pairs.Select(pair => pair.Bandwidth[axis % pair.Bandwidth.Count]).ToArray())),
        pairs[0].K is null
            ? new NumberColumn("k_fraction", pairs.Select(pair => pair.KOrFraction).ToArray())
            : new CountColumn("k", pairs.Select(pair => (int)pair.KOrFraction).ToArray()),
        new NumberColumn("score", pairs.Select(pair => pair.Score).ToArray()),
    ];

    private static void Report(Selection selection, string choice, Terminal terminal)
    {
        Candidate best = selection.Best;
        terminal.Tell($"Best of {Wording.Count(selection.Candidates.Count, "pair")} at " +
            $"{Wording.Count(selection.PointCount, "point")}: {choice}");
        if (best.Missing > 0) terminal.Tell($"It gives no estimate at {Wording.Count(best.Missing, "point")}.");
        if (selection.Candidates.Count(pair => double.IsNaN(pair.Score)) is > 0 and int barred)
        {
            terminal.Tell(
                $"No score for {Wording.Count(barred, "pair")}: too many windows were empty, too small or tied.");
        }
    }

    private static void Draw(Selection selection, string choice, SelectionRule rule, Data data, PlotFile plot)
    {
        Candidate best = selection.Best;
        string Label(Candidate pair) => string.Join(", ", pair.Bandwidth);
        Candidate[] bySize =
            [.. selection.Candidates.DistinctBy(pair => pair.Bandwidth).OrderBy(pair => pair.Bandwidth.Sum(Math.Log))];
        var rows = bySize.Index().ToDictionary(row => row.Item.Bandwidth, row => row.Index);
        double[] ks = [.. selection.Candidates.Select(pair => pair.KOrFraction).Distinct().Order()];
        int Place(Candidate pair) => rows[pair.Bandwidth] * ks.Length + Array.BinarySearch(ks, pair.KOrFraction);

        double[] scores = [.. Enumerable.Repeat(double.NaN, rows.Count * ks.Length)];
        foreach (Candidate pair in selection.Candidates) scores[Place(pair)] = pair.Score;
        string units = best.Bandwidth.Count < data.Covariates.Count
            ? "km"
            : string.Join(", ", data.Covariates.Select(c => c.Name));
        plot.Save(Pictures.Selection(
            $"{data.Response.Name}: best at {choice}",
            new PlotAxis(best.K is null ? "k as a fraction of m" : "k") { Names = [.. ks.Select(Wording.Number)] },
            new PlotAxis($"h ({units})") { Names = [.. bySize.Select(Label)] },
            new Series(rule == SelectionRule.Mse ? "estimated mean squared error" : "largest |Hill − Zipf|", scores),
            Place(best)));
    }
}
