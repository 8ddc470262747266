using System.Collections.Concurrent;
using System.Diagnostics.Metrics;
using System.Net;
using System.Net.Http.Json;
using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.DependencyInjection;

namespace LatencyService.Tests;

public class ServiceTests
{
    private const int Requests = 2000, Clients = 4;

    [Fact]
    public async Task The_service_answers_with_the_p999_of_the_durations_that_it_measured()
    {
        using var deadline = new CancellationTokenSource(TimeSpan.FromMinutes(1));
        await using WebApplication service = Service.Create(new IPEndPoint(IPAddress.Loopback, 0));
        ConcurrentQueue<(double Duration, int Load, int Bytes)> measured = [];
        using var listener = new MeterListener();
        listener.SetMeasurementEventCallback<double>(
            (_, duration, tags, _) => measured.Enqueue((duration, (int)tags[0].Value!, (int)tags[1].Value!)));
        listener.EnableMeasurementEvents(service.Services.GetRequiredService<RequestMeter>().Duration);
        await service.StartAsync(deadline.Token);

        var address = new Uri(Assert.Single(service.Urls));
        Assert.Equal("127.0.0.1", address.Host);
        using var client = new HttpClient(new SocketsHttpHandler { UseProxy = false }) { BaseAddress = address };
        Task<Answer?> Ask() => client.GetFromJsonAsync<Answer>("/p999?load=2&bytes=1000", deadline.Token);
        Assert.Equal(new Answer("TooFewPoints", 0, null, null, null, null), await Ask());

        ParallelOptions bounds = new() { MaxDegreeOfParallelism = Clients, CancellationToken = deadline.Token };
        await Parallel.ForAsync(0, Requests, bounds, async (request, cancellation) =>
        {
            using var payload = new ByteArrayContent(new byte[request % 2 == 0 ? 1000 : 20_000]);
            using HttpResponseMessage response = await client.PostAsync("/compress", payload, cancellation);
            Assert.Equal(HttpStatusCode.OK, response.StatusCode);
        });
        Assert.Equal(Requests, measured.Count);

        // Weissman's quantile by its definition, from the small requests at loads from 1 to 4.
        double[] window = [.. measured.Where(each => each is { Bytes: 1000, Load: <= 4 })
            .Select(each => each.Duration).OrderDescending()];
        int k = window.Length / 20;
        double gamma = Reference.Estimate(window, Reference.Weights("hill", k, -1)).Gamma;
        Answer answer = (await Ask())!;
        Assert.Equal(("Ok", Requests / 2), (answer.Status, answer.Requests));
        Near.Equal(gamma, answer.TailIndex!.Value);
        Near.InProportion(window[k] * Math.Pow(k / (0.001 * window.Length), gamma), answer.P999!.Value, 1e-9);
        Assert.InRange(answer.P999.Value, answer.Lower!.Value, answer.Upper!.Value);
        Assert.StartsWith("[", await client.GetStringAsync("/findings", deadline.Token));
        await service.StopAsync(deadline.Token);
    }
}
