namespace TailIndex;

/// <summary>
/// Chances that are each uniform, but whose small values come in runs: those of X(i) = max(φ·X(i−1), (1 − φ)·E(i)),
/// with E unit Fréchet. It rises at once and falls slowly, and a run of extremes lasts 1/(1 − φ) rows on average.
/// </summary>
internal sealed class RunningChances(SeededRandom random, double persistence)
{
    private double _x = -1 / Math.Log(random.NextUniform());

    public double Next()
    {
        _x = Math.Max(persistence * _x, (persistence - 1) / Math.Log(random.NextUniform()));
        return 1 - Math.Exp(-1 / _x);
    }
}

/// <summary>
/// Daily flows of an imaginary river, in m³/s. It runs highest in late January, its tail is heaviest in late summer,
/// and a flood lasts two days on average.
/// </summary>
internal sealed class FloodSimulation(ulong seed)
{
    public const double Persistence = 0.5;

    private readonly RunningChances _chances = new(new SeededRandom(seed), Persistence);

    /// <summary>The flow that is exceeded with the given chance on a day of the year.</summary>
    public static double Quantile(double day, double chance)
    {
        double winter = double.CosPi(2 * (day - 25) / 365), lateSummer = double.CosPi(2 * (day - 235) / 365);
        double scale = 5 * Math.Exp(0.9 * winter), gamma = 0.24 + 0.07 * lateSummer;
        return scale * (0.3 + (Math.Pow(chance, -gamma) - 1) / gamma);
    }

    /// <summary>The next day's flow, to two decimals.</summary>
    public double Next(double day) => Math.Round(Quantile(day, _chances.Next()), 2);
}

/// <summary>
/// Response times of an imaginary service, in ms. The load follows the time of day. As it rises, requests queue and
/// the tail grows heavier, until about one request in 200 meets the timeout. Slow requests come in short bursts.
/// </summary>
internal sealed class LatencySimulation
{
    public const double Timeout = 1000;

    private const double Persistence = 0.3;

    private readonly SeededRandom _random;
    private readonly RunningChances _chances;

    public LatencySimulation(ulong seed)
    {
        _random = new SeededRandom(seed);
        _chances = new RunningChances(_random, Persistence);
    }

    /// <summary>The time that is exceeded with the given chance at a load from 0 to 1, were there no timeout.</summary>
    public static double Quantile(double load, double chance) =>
        36 / (1 - 0.8 * load) * Simulation.Quantile(Law.Burr, chance, gamma: 0.25 + 0.35 * load, rho: -1);

    /// <summary>The next request, at a second of the day: the load to three decimals, and the time to one.</summary>
    public (double Load, double Milliseconds) Next(double second)
    {
        double daily = -double.CosPi(2 * (second / DateParts.SecondsPerDay - 1 / 6.0));
        double load = Math.Round(0.5 + 0.3 * daily + 0.3 * (_random.NextUniform() - 0.5), 3);
        return (load, Math.Min(Math.Round(Quantile(load, _chances.Next()), 1), Timeout));
    }
}
