using System.Diagnostics;
using System.Diagnostics.Metrics;
using TailIndex;

namespace LatencyService;

/// <summary>Listens to request durations, and estimates their 99.9th percentile by load and payload size.</summary>
internal sealed class LatencyTail : IDisposable
{
    private static readonly RiskMeasure OneInAThousand = RiskMeasure.Quantile(0.001);

    private readonly Stopwatch _clock = Stopwatch.StartNew();
    private readonly LiveSample _requests = new(
        dimensions: 2,
        new LiveOptions { Keep = 200_000, MaxAge = 300 },
        new SampleOptions { Metric = Metric.Chebyshev, Names = ["load", "bytes", "duration"] });
    private readonly LiveEstimator _estimator;
    private readonly MeasureColumns _p999;
    private readonly MeterListener _listener = new();

    public LatencyTail(RequestMeter meter)
    {
        // The covariates are logarithms, so a window holds the requests within a factor of 2 in load and in size.
        _estimator = new(
            _requests, new EstimateOptions { Bandwidth = [1], KFraction = 0.05, Measures = [OneInAThousand] });
        _p999 = _estimator.ColumnsOf(OneInAThousand);
        _estimator.WarmUp();

        _listener.SetMeasurementEventCallback<double>(Record);
        _listener.EnableMeasurementEvents(meter.Duration);
    }

    public Answer At(int load, int bytes)
    {
        Span<double> values = stackalloc double[_estimator.Columns.Count];
        _requests.AdvanceTo(_clock.Elapsed.TotalSeconds);
        PointEstimate estimate = _estimator.Estimate([Math.Log2(load), Math.Log2(1.0 + bytes)], values);
        return new(
            estimate.Status.ToString(),
            estimate.M,
            Finite(estimate.Gamma),
            Finite(values[_p999.Value]),
            Finite(values[_p999.Lower]),
            Finite(values[_p999.Upper]));
    }

    /// <summary>This copies the whole sample, so it is for a dashboard, not for each request.</summary>
    public IReadOnlyList<Finding> Findings() => _estimator.Findings();

    public void Dispose() => _listener.Dispose();

    /// <summary>JSON has no NaN and no infinity.</summary>
    private static double? Finite(double value) => double.IsFinite(value) ? value : null;

    /// <summary>It runs on the request's thread, where an exception would fail the request.</summary>
    private void Record(Instrument _, double duration, ReadOnlySpan<KeyValuePair<string, object?>> tags, object? state)
    {
        if (tags is [{ Key: "load", Value: int load and > 0 }, { Key: "bytes", Value: int bytes and >= 0 }])
            _requests.Append([Math.Log2(load), Math.Log2(1.0 + bytes)], duration, _clock.Elapsed.TotalSeconds);
    }
}

/// <summary>The 99.9th percentile in milliseconds and its 95% interval, from so many similar requests.</summary>
internal sealed record Answer(
    string Status, int Requests, double? TailIndex, double? P999, double? Lower, double? Upper);
