using System.Diagnostics;
using System.Diagnostics.Metrics;
using System.IO.Compression;
using System.Net;

namespace LatencyService;

/// <summary>A service that compresses what it is sent, and knows how slow it can be at any load and size.</summary>
internal static class Service
{
    private const int LargestPayload = 1 << 20;

    public static WebApplication Create(IPEndPoint address)
    {
        // The empty builder reads no settings, so nothing can make it listen anywhere else.
        WebApplicationBuilder builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel =>
        {
            kestrel.Listen(address);
            kestrel.Limits.MaxRequestBodySize = LargestPayload;
        });
        builder.Logging.AddConsole().AddFilter("Microsoft.AspNetCore", LogLevel.Warning);
        builder.Services.AddRoutingCore().AddMetrics().AddSingleton<RequestMeter>().AddSingleton<LatencyTail>();

        WebApplication app = builder.Build();
        LatencyTail tail = app.Services.GetRequiredService<LatencyTail>();
        app.MapPost("/compress", Compress);
        app.MapGet("/p999", (int load, int bytes) => tail.At(load, bytes));
        app.MapGet("/findings", tail.Findings);
        return app;
    }

    private static async Task Compress(HttpContext context, RequestMeter meter)
    {
        (long start, int load) = (Stopwatch.GetTimestamp(), meter.Enter());
        using var payload = new MemoryStream();
        try
        {
            await context.Request.Body.CopyToAsync(payload, context.RequestAborted);
            await using var gzip = new GZipStream(context.Response.Body, CompressionLevel.Optimal, leaveOpen: true);
            await gzip.WriteAsync(payload.GetBuffer().AsMemory(0, (int)payload.Length), context.RequestAborted);
        }
        finally
        {
            meter.Leave(Stopwatch.GetElapsedTime(start), load, (int)payload.Length);
        }
    }
}

/// <summary>The service's ordinary instrumentation, which knows nothing of tails.</summary>
/// <remarks>
/// The tags are raw numbers. An exporter would keep a series for each pair of them, so do not export this meter.
/// </remarks>
internal sealed class RequestMeter(IMeterFactory meters)
{
    private int _inFlight;

    public Histogram<double> Duration { get; } =
        meters.Create("LatencyService").CreateHistogram<double>("request.duration", "ms");

    /// <summary>Returns the load: the requests in flight, this one included.</summary>
    public int Enter() => Interlocked.Increment(ref _inFlight);

    public void Leave(TimeSpan duration, int load, int bytes)
    {
        Interlocked.Decrement(ref _inFlight);
        Duration.Record(duration.TotalMilliseconds, new("load", load), new("bytes", bytes));
    }
}
