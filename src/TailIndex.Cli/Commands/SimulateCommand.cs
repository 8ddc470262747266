namespace TailIndex.Cli;

internal sealed class SimulateCommand : Subcommand
{
    private const int BatchRows = 1 << 16;

    private readonly Flag _rows = new("--n", "ROWS", "The number of observations. Default: 10000.");
    private readonly Flag _axes = new("--axes", "D", "The number of covariates. Default: 1.");
    private readonly Flag _law = new("--law", "NAME", "pareto (default), frechet or burr.");
    private readonly Flag _rho = new("--rho", "R", "The negative second-order parameter of burr. Default: -1.");
    private readonly Flag _seed = new("--seed", "N", "The same seed gives the same sample. Default: 1.");
    private readonly OutputFlag _out = new();

    public SimulateCommand() : base("simulate", "Write a seeded sample whose tail index is known.")
    {
        Array.ForEach([_rows, _axes, _law, _rho, _seed], Add);
        _out.AddTo(this);
    }

    public override string Examples => """
        The columns are x1, x2, ... (uniform from 0 to 1), the response y, and its true tail index
        gamma = 0.45 + 0.25 sin(2 pi x1) cos(2 pi x2), without the cosine if there is one covariate.

        Example:
          tailindex simulate --n 100000 --law burr | tailindex estimate - --y y --x x1 --h 0.05 --k 500 --grid 21
        """;

    public override void Run(ParseResult flags, Terminal terminal)
    {
        int rows = _rows.Integer(flags, 1, Limits.Rows) ?? 10_000;
        int axes = _axes.Integer(flags, 1, DataFlags.MostCovariates) ?? 1;
        Law law =
            _law.Choice(flags, ("pareto", Law.Pareto), ("frechet", Law.Frechet), ("burr", Law.Burr)) ?? Law.Pareto;
        if (_rho.IsGiven(flags) && law != Law.Burr) throw new InputException("--rho goes only with --law burr.");
        var simulation = new Simulation(
            law, (ulong)(_seed.Integer(flags, 0) ?? 1), _rho.Number(flags, rho => rho < 0, "a negative number") ?? -1);

        using TableWriter writer = _out.Open(flags, terminal);
        using ProgressBar bar = terminal.Progress("Simulating");
        string[] names = [.. Enumerable.Range(1, axes).Select(axis => $"x{axis}"), "y", "gamma"];
        double[][] columns = [.. names.Select(_ => new double[Math.Min(rows, BatchRows)])];
        double[] x = new double[axes];
        for (int done = 0; done < rows; done += BatchRows)
        {
            int count = Math.Min(BatchRows, rows - done);
            for (int row = 0; row < count; row++)
            {
                columns[^2][row] = simulation.Next(x);
                columns[^1][row] = Simulation.Gamma(x);
                for (int axis = 0; axis < axes; axis++) columns[axis][row] = x[axis];
            }
            writer.Write([.. names.Zip(columns, (name, values) => new NumberColumn(name, values.AsMemory(0, count)))]);
            bar.Report((double)(done + count) / rows);
        }
        writer.Commit();
    }
}
