namespace TailIndex.Cli;

internal sealed class TheoryCommand : Subcommand
{
    private readonly Flag _rho =
        new("--rho", "R,...", "The data's true second-order parameter; negative. Default: -1.");
    private readonly Flag _assumed =
        new("--rho-star", "R,...", "The one that hz and opt assume. Default: the true one.");
    private readonly Flag _estimator =
        new("--estimator", "NAME,...", "Any of hill, zipf, hz and opt. Default: all four.");
    private readonly Flag _weights = new("--weights", "NAME=W",
        "Add a weight function of s, such as 'mine=6*s*(1-s)', with + - * / ^ log exp sqrt abs sin cos. Repeatable.");
    private readonly Flag _unbiased = new("--unbiased", "NAME,NAME",
        "Add the blend of two estimators or weight functions that has no bias if --rho-star is right. Repeatable.");
    private readonly Flag _gamma = new("--gamma", "G", "The true tail index: with --k, adds the mean, sd and rmse.");
    private readonly Flag _k = new("--k", "K", "The number of log-spacings.");
    private readonly Flag _b = new("--b", "B", "The law's bias function at m/k.");
    private readonly Flag _m =
        new("--m", "M", "In place of --b: take it from a Burr law and a window of M observations.");
    private readonly OutputFlag _out = new();
    private readonly PlotFlag _plot = new("the estimators' densities with --gamma, and otherwise the regions");

    public TheoryCommand()
        : base("theory", "Give the asymptotic bias and variance of estimators. It reads no data.")
    {
        Array.ForEach([_rho, _assumed, _estimator, _weights, _unbiased, _gamma, _k, _b, _m], Add);
        _out.AddTo(this);
        _plot.AddTo(this);
    }

    public override string Examples => """
        For large k an estimate is normal, with mean gamma + b * ab and variance gamma^2 * av / k. The result has a row
        for each rho, rho_star and estimator. region (A to E) orders the four by bias, half_plane (N, S) by variance.

        Examples:
          tailindex theory --rho -1 --rho-star -0.5,-2 --plot regions.png
          tailindex theory --weights 'square=3*s^2' --unbiased hill,square --gamma 0.3 --k 500 --m 5000
        """;

    public override void Run(ParseResult flags, Terminal terminal)
    {
        using TableWriter writer = _out.Open(flags, terminal);
        using PlotFile? plot = _plot.Open(flags);
        TheoryRow[] rows =
        [
            .. from rho in Negatives(_rho, flags, -1)
               from assumed in Negatives(_assumed, flags, rho)
               from row in Rows(flags, rho, assumed)
               select row,
        ];

        NumberColumn Numbers(string name, Func<TheoryRow, double> value) => new(name, rows.Select(value).ToArray());
        LabelColumn Labels(string name, Func<TheoryRow, object> value) =>
            new(name, [.. rows.Select(row => $"{value(row)}")]);
        List<OutputColumn> columns =
        [
            Labels("estimator", row => row.Estimator.Name),
            Numbers("rho", row => row.Rho),
            Numbers("rho_star", row => row.Assumed),
            Numbers("ab", row => row.Theory.Bias(row.Estimator)),
            Numbers("av", row => row.Theory.Variance(row.Estimator)),
            Labels("region", row => row.Theory.BiasRegion),
            Labels("half_plane", row => row.Theory.VarianceRegion),
        ];
        if (_unbiased.IsGiven(flags)) columns.Add(Numbers("alpha", row => row.Alpha));
        if (_gamma.IsGiven(flags))
        {
            columns.AddRange(
                Numbers("b", row => row.Law!.B),
                Numbers("mean", row => row.Distribution.Mean),
                Numbers("sd", row => row.Distribution.StandardDeviation),
                Numbers("rmse", row => row.RootMeanSquaredError));
        }
        writer.Write(columns);
        writer.Commit();
        if (plot is not null) TheoryPicture.Draw(plot, rows);
        plot?.Commit();
    }

    private static double[] Negatives(Flag flag, ParseResult flags, double otherwise) => flag.IsGiven(flags)
        ? [.. flag.Items(flags).Select(text => flag.ToNumber(text, rho => rho < 0, "a negative number"))]
        : [otherwise];

    private IEnumerable<TheoryRow> Rows(ParseResult flags, double rho, double assumed)
    {
        Estimator[] own = [.. _weights.Each(flags).Select(ParseWeights)];
        (string Word, Estimator Meaning)[] paper = [.. TheoryRow.Four.Select(estimator => (estimator.Name, estimator))];
        (string Word, Estimator Meaning)[] known = [.. paper, .. own.Select(estimator => (estimator.Name, estimator))];
        var names = new HashSet<string>(StringComparer.OrdinalIgnoreCase);
        if (Array.Find(known, entry => !names.Add(entry.Word)).Word is { } twice)
            throw new InputException($"Two estimators are named {Wording.Quote(twice)}; give --weights a new NAME=W.");

        IEnumerable<Estimator> listed = _estimator.IsGiven(flags)
            ? _estimator.Items(flags).Select(name => _estimator.ToChoice(name, known))
            : TheoryRow.Four;
        TailLaw? law = ParseLaw(flags, rho);
        foreach (Estimator estimator in listed.Union(own)) yield return new TheoryRow(estimator, rho, assumed, law);
        foreach (string text in _unbiased.Each(flags))
        {
            if (text.Split(',', StringSplitOptions.TrimEntries) is not [var first, var second])
                throw _unbiased.Mistake("two names with a comma between them", text);
            (Estimator blend, double alpha) = new Asymptotics(rho, assumed)
                .Unbiased($"{first}_{second}", _unbiased.ToChoice(first, known), _unbiased.ToChoice(second, known));
            yield return new TheoryRow(blend, rho, assumed, law, alpha);
        }
    }

    private Estimator ParseWeights(string text) => text.Split('=', StringSplitOptions.TrimEntries) switch
    {
        [var formula] => Estimator.FromFunction("w", Formula.Parse(formula)),
        [not "" and var name, var formula] => Estimator.FromFunction(name, Formula.Parse(formula)),
        _ => throw _weights.Mistake("NAME=W, such as 'mine=6*s*(1-s)'", text),
    };

    private TailLaw? ParseLaw(ParseResult flags, double rho)
    {
        _b.Exclude(flags, _m);
        return (_gamma.Number(flags, g => g > 0, "a positive number"), _k.Integer(flags, 1),
                _b.Number(flags, _ => true, "a number"), _m.Integer(flags, 2)) switch
        {
            (null, null, null, null) => null,
            (double gamma, int k, double b, _) => new TailLaw(gamma, b, k),
            (double gamma, int k, _, int m) => new TailLaw(gamma, Asymptotics.BurrBias(gamma, rho, m, k), k),
            _ => throw new InputException("For an estimate's mean and sd, give --gamma, --k, and one of --b and --m."),
        };
    }
}
