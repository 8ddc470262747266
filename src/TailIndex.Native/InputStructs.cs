using static TailIndex.Native.Boundary;

namespace TailIndex.Native;

// Each struct mirrors the one of tailindex.h field by field, and translates itself into the engine's terms.

internal unsafe struct DataStruct
{
    /// <summary>Up to the tail, as in version 0.1.0.</summary>
    public const int FirstSize = 64;

    public nuint Size, Rows, Dimensions;
    public double** Covariates;
    public double* Response;
    public byte* MetricName;
    public double* Periods;
    public byte* TailName;
    public double* Cap;
    public byte* Censored;
    public byte** Names;
    public nint Monitor;

    public readonly Sample ToSample() => Sample.Create(
        Columns(Covariates, Dimensions, Rows, "data->covariates"),
        Span(Response, Rows, "data->response"),
        ToOptions(),
        CallMonitor.Of(Monitor).Cancellation);

    public readonly SampleOptions ToOptions() => new()
    {
        Metric = Choice(Text(MetricName), "metric", ("euclidean", Metric.Euclidean),
            ("chebyshev", Metric.Chebyshev), ("manhattan", Metric.Manhattan), ("haversine", Metric.Haversine)),
        Periods = Periods is null ? [] : Span(Periods, Dimensions, "data->periods").ToArray(),
        Tail = Choice(Text(TailName), "tail", ("upper", Tail.Upper), ("lower", Tail.Lower)),
        Cap = Cap is null ? null : *Cap,
        Censored = Censored is null
            ? default
            : Array.ConvertAll(Span(Censored, Rows, "data->censored").ToArray(), flag => flag != 0),
        Names = Names is null ? [] : Array.ConvertAll(
            Span((nint*)Names, Dimensions + 1, "data->names").ToArray(),
            name => Text(NotNull((byte*)name, "One of data->names"))!),
    };
}

internal unsafe struct MeasureStruct
{
    public byte* Kind;
    public double Value;
    public byte* Label;

    public static RiskMeasure[] ToMeasures(MeasureStruct* measures, nuint count, double perYear) =>
        Array.ConvertAll(Span(measures, count, "options->measures").ToArray(), measure => measure.ToMeasure(perYear));

    private readonly RiskMeasure ToMeasure(double perYear)
    {
        return Choice<Func<double, string?, RiskMeasure>>(
            Text(NotNull(Kind, "A measure's kind")),
            "A measure's kind",
            ("p", RiskMeasure.Quantile),
            ("return_period", (years, label) => RiskMeasure.ReturnLevel(years, PerYear(), label)),
            ("shortfall", RiskMeasure.Shortfall),
            ("exceedance", RiskMeasure.Exceedance),
            ("return_period_of", (level, label) => RiskMeasure.ReturnPeriod(level, PerYear(), label)))
            .Invoke(Value, Text(Label));

        double PerYear() => perYear != 0
            ? perYear
            : throw new ArgumentException("A return period needs per_year, the number of observations in a year.");
    }
}

internal unsafe struct OptionsStruct
{
    /// <summary>Up to no_count, as in version 0.1.0.</summary>
    public const int FirstSize = 136;

    private const string Custom = "custom";

    public nuint Size;
    public double* H;
    public nuint HCount;
    public int Neighbors, K;
    public double KFraction;
    public byte* Estimators;
    public double* Weights;
    public nuint WeightsCount;
    public double Rho, Level;
    public MeasureStruct* Measures;
    public nuint MeasuresCount;
    public double PerYear;
    public double* Time;
    public nuint TimeCount;
    public byte* BackendName;
    public int Threads, NoCount;
    public double Widen;

    /// <summary>Everything is copied, because a plan outlives the call that makes it.</summary>
    public readonly EstimateOptions ToOptions()
    {
        EstimateOptions defaults = new();
        return new EstimateOptions
        {
            Bandwidth = Span(H, HCount, "options->h").ToArray(),
            Neighbors = Neighbors == 0 ? null : Neighbors,
            K = K == 0 ? null : K,
            KFraction = KFraction == 0 ? null : KFraction,
            Estimators = ToEstimators(),
            Rho = Rho == 0 ? defaults.Rho : Rho,
            Level = Level == 0 ? defaults.Level : Level,
            Widening = Widen == 0 ? defaults.Widening : Widen,
            Measures = MeasureStruct.ToMeasures(Measures, MeasuresCount, PerYear),
            Time = Span(Time, TimeCount, "options->time").ToArray(),
            Backend = ToBackend(Text(BackendName)),
            Threads = Threads == 0 ? null : Threads,
            CountWindow = NoCount == 0,
        };
    }

    private readonly Estimator[] ToEstimators()
    {
        Span<double> weights = Span(Weights, WeightsCount, "options->weights");
        string[] names = (Text(Estimators) ?? Estimator.Hill.Name).Split(',', StringSplitOptions.TrimEntries);
        if (names.Contains(Custom) == weights.IsEmpty)
            throw new ArgumentException($"The estimator {Custom} and its weights must be given together.");

        Estimator custom = Estimator.FromWeights(Custom, weights);
        return [.. names.Select(name => name == Custom ? custom : Estimator.FromName(name)).Distinct()];
    }

    private static Backend ToBackend(string? name) => name is "gpu" or "gpu-emulated"
        ? throw new PlatformNotSupportedException(
            "This library runs on the CPU only. For a GPU, use the tailindex command or the .NET packages.")
        : Choice<Func<Backend>>(name, "backend",
            ("auto", () => Backend.Auto), ("simd", () => Backend.Simd), ("scalar", () => Backend.Scalar))();
}

internal unsafe struct CheckStruct
{
    public nuint Size;
    public byte* Ties;
    public double RoundingStep;
    public ulong Seed;

    public readonly CheckOptions ToOptions() => new()
    {
        SpreadTies = Choice(Text(Ties), "ties", ("spread", true), ("keep", false)),
        RoundingStep = RoundingStep == 0 ? null : RoundingStep,
        Seed = Seed == 0 ? new CheckOptions().Seed : Seed,
    };
}

internal unsafe struct AxisStruct
{
    public double From, To;
    public int Count, Start, Length;

    public readonly GridAxis ToAxis() =>
        new GridAxis(From, To, Count).Slice(Start, Length == 0 ? Count - Start : Length);

    public static void Write(Grid grid, AxisStruct* room)
    {
        foreach (GridAxis axis in grid.Axes) *room++ = new() { From = axis.From, To = axis.To, Count = axis.Count };
    }
}

internal unsafe struct PointsStruct
{
    public nuint Size, Dimensions;
    public AxisStruct* Grid;
    public nuint Count;
    public double** Coordinates, H;
    public nuint HCount;
    public int* K;

    public readonly Points ToPoints()
    {
        if (Grid is null)
        {
            return new PointList(
                Columns(Coordinates, Dimensions, Count, "points->coordinates"),
                Columns(H, HCount, Count, "points->h"),
                K is null ? default : Memory(K, Count, "points->k"));
        }
        if (Count != 0 || HCount != 0 || Coordinates is not null || K is not null)
            throw new ArgumentException("points has a grid, so it cannot have a count, coordinates, h or k.");
        return new Grid([.. Span(Grid, Dimensions, "points->grid").ToArray().Select(axis => axis.ToAxis())]);
    }
}

internal unsafe struct CandidatesStruct
{
    public nuint Size;
    public byte* Rule;
    public double* H;
    public nuint HCount, HWidth;
    public int* K;
    public nuint KCount;
    public double* KFraction;
    public nuint KFractionCount;

    public readonly SelectionOptions ToOptions()
    {
        const string name = "candidates->h";
        int count = Count(HCount, name), width = Count(HWidth, name);
        if (count > 0 && width == 0) throw new ArgumentException("candidates->h_width must be at least 1.");
        return new SelectionOptions
        {
            Rule = Choice(Text(Rule), "rule", ("mse", SelectionRule.Mse), ("hill-zipf", SelectionRule.HillZipf)),
            Bandwidths = count == 0 ? [] : [.. Span(H, HCount * HWidth, name).ToArray().Chunk(width)],
            K = Span(K, KCount, "candidates->k").ToArray(),
            KFractions = Span(KFraction, KFractionCount, "candidates->k_fraction").ToArray(),
        };
    }
}
