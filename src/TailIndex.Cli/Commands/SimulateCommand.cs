using System.Globalization;

namespace TailIndex.Cli;

internal sealed class SimulateCommand : Subcommand
{
    private const int BatchRows = 1 << 16;

    /// <summary>Forty years of days, and a week of requests, one every few seconds.</summary>
    private const int FloodRows = 14_610, LatencyRows = 201_600, SecondsPerRequest = 3;

    private static readonly DateTime FloodStart = new(1975, 1, 1), LatencyStart = new(2025, 3, 3);

    private readonly Flag _rows = new("--n", "ROWS", "The number of observations. Default: 10000.");
    private readonly Flag _axes = new("--axes", "D", "The number of covariates. Default: 1.");
    private readonly Flag _law = new("--law", "NAME", "pareto (default), frechet or burr.");
    private readonly Flag _rho = new("--rho", "R", "The negative second-order parameter of burr. Default: -1.");
    private readonly Flag _scenario = new("--scenario", "NAME",
        "In place of --law, a lifelike series: floods (40 years of daily flows) or latency (a week of requests).");
    private readonly Flag _seed = new("--seed", "N", "The same seed gives the same sample. Default: 1.");
    private readonly OutputFlag _out = new();

    public SimulateCommand() : base("simulate", "Write a seeded sample whose tail is known.")
    {
        Array.ForEach([_rows, _axes, _law, _rho, _scenario, _seed], Add);
        _out.AddTo(this);
    }

    /// <summary>Gives the columns of the next so many rows, of which the first has the given number.</summary>
    private delegate OutputColumn[] Source(int first, int count);

    public override string Examples => """
        The columns are x1, x2, ... (uniform from 0 to 1), the response y, and its true tail index
        gamma = 0.45 + 0.25 sin(2 pi x1) cos(2 pi x2), without the cosine if there is one covariate.
        Floods have date, flow and true_rl_100. Latency has time, load, ms (with a timeout of 1000) and true_q_0.001.

        Examples:
          tailindex simulate --n 100000 --law burr | tailindex estimate - --y y --x x1 --h 0.05 --k 500 --grid 21
          tailindex simulate --scenario latency | tailindex risk - --y ms --x load --cap 1000 --p 0.001 --time time
        """;

    public override void Run(ParseResult flags, Terminal terminal)
    {
        ulong seed = (ulong)(_seed.Integer(flags, 0) ?? 1);
        Array.ForEach([_axes, _law, _rho], flag => _scenario.Exclude(flags, flag));
        (Source source, int usualRows, int mostRows) = _scenario.Choice(flags,
            ("floods", (Floods(seed), FloodRows, (DateTime.MaxValue - FloodStart).Days)),
            ("latency", (Latency(seed), LatencyRows, Limits.Rows))) ?? (Plain(flags, seed), 10_000, Limits.Rows);
        int rows = _rows.Integer(flags, 1, mostRows) ?? usualRows;

        using TableWriter writer = _out.Open(flags, terminal);
        using ProgressBar bar = terminal.Progress("Simulating");
        for (int done = 0, count; done < rows; done += count)
        {
            count = Math.Min(BatchRows, rows - done);
            writer.Write(source(done, count));
            bar.Report((double)(done + count) / rows);
        }
        writer.Commit();
    }

    private static Source Floods(ulong seed)
    {
        var river = new FloodSimulation(seed);
        return (first, count) =>
        {
            DateTime[] dates = [.. Enumerable.Range(first, count).Select(day => FloodStart.AddDays(day))];
            double[] days =
                [.. dates.Select(date => DateParts.Of((date - DateTime.UnixEpoch).TotalSeconds, DatePart.Day))];
            return
            [
                Times("date", dates, "yyyy-MM-dd"),
                new NumberColumn("flow", Array.ConvertAll(days, river.Next)),
                Truth("true_rl_100", days.Select(day => FloodSimulation.Quantile(day, 1 / (100 * 365.25)))),
            ];
        };
    }

    private static Source Latency(ulong seed)
    {
        var service = new LatencySimulation(seed);
        return (first, count) =>
        {
            DateTime[] times = [.. Enumerable.Range(first, count)
                .Select(row => LatencyStart.AddSeconds((long)row * SecondsPerRequest))];
            (double Load, double Ms)[] requests =
                Array.ConvertAll(times, at => service.Next(at.TimeOfDay.TotalSeconds));
            return
            [
                Times("time", times, "s"),
                new NumberColumn("load", Array.ConvertAll(requests, request => request.Load)),
                new NumberColumn("ms", Array.ConvertAll(requests, request => request.Ms)),
                Truth("true_q_0.001", requests.Select(request => LatencySimulation.Quantile(request.Load, 0.001))),
            ];
        };
    }

    private static LabelColumn Times(string name, DateTime[] times, string format) =>
        new(name, Array.ConvertAll(times, time => time.ToString(format, CultureInfo.InvariantCulture)));

    private static NumberColumn Truth(string name, IEnumerable<double> values) =>
        new(name, values.Select(value => Math.Round(value, 1)).ToArray());

    private Source Plain(ParseResult flags, ulong seed)
    {
        int axes = _axes.Integer(flags, 1, DataFlags.MostCovariates) ?? 1;
        Law law =
            _law.Choice(flags, ("pareto", Law.Pareto), ("frechet", Law.Frechet), ("burr", Law.Burr)) ?? Law.Pareto;
        if (_rho.IsGiven(flags) && law != Law.Burr) throw new InputException("--rho goes only with --law burr.");
        var simulation = new Simulation(law, seed, _rho.Number(flags, rho => rho < 0, "a negative number") ?? -1);

        string[] names = [.. Enumerable.Range(1, axes).Select(axis => $"x{axis}"), "y", "gamma"];
        double[][] columns = [.. names.Select(_ => new double[BatchRows])];
        double[] x = new double[axes];
        return (_, count) =>
        {
            for (int row = 0; row < count; row++)
            {
                columns[^2][row] = simulation.Next(x);
                columns[^1][row] = Simulation.Gamma(x);
                for (int axis = 0; axis < axes; axis++) columns[axis][row] = x[axis];
            }
            return [.. names.Zip(columns, (name, values) => new NumberColumn(name, values.AsMemory(0, count)))];
        };
    }
}
