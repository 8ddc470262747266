using System.Runtime.InteropServices;
using System.Text.Json;

namespace TailIndex.Timer;

/// <summary>A workload as <c>workloads.py</c> writes it: job.json, beside columns of raw doubles.</summary>
internal sealed record Job(
    int Axes, string Metric, double[] Periods, double H, int K, double Fraction, int Estimators, double[][] Grid,
    bool Single)
{
    private static readonly JsonSerializerOptions Json = new(JsonSerializerDefaults.Web);

    public static Job Read(string folder) =>
        JsonSerializer.Deserialize<Job>(File.ReadAllText(Path.Combine(folder, "job.json")), Json)!;

    public static double[] ReadDoubles(string folder, string name)
    {
        using FileStream file = File.OpenRead(Path.Combine(folder, name));
        double[] values = new double[file.Length / sizeof(double)];
        file.ReadExactly(MemoryMarshal.AsBytes(values.AsSpan()));
        return values;
    }

    public ReadOnlyMemory<double>[] ReadColumns(string folder, string name)
    {
        double[] values = ReadDoubles(folder, name);
        int length = values.Length / Axes;
        return [.. Enumerable.Range(0, Axes).Select(axis => new ReadOnlyMemory<double>(values, axis * length, length))];
    }

    public Points ReadPoints(string folder) => Grid.Length > 0
        ? new Grid([.. Grid.Select(axis => new GridAxis(axis[0], axis[1], (int)axis[2]))])
        : new PointList(ReadColumns(folder, "points.f64"));

    public SampleOptions SampleOptions() =>
        new() { Metric = Enum.Parse<Metric>(Metric, ignoreCase: true), Periods = Periods };

    public EstimateOptions EstimateOptions() => new()
    {
        Bandwidth = [H],
        K = K > 0 ? K : null,
        KFraction = K > 0 ? null : Fraction,
        Estimators = new[] { Estimator.Hill, Estimator.Zipf, Estimator.HZ, Estimator.Opt }[..Estimators],
    };
}
