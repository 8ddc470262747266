using System.Net;
using LatencyService;

ushort port = 5080;
if (args.Length > 1 || (args is [string given] && !ushort.TryParse(given, out port)))
{
    Console.Error.WriteLine("usage: LatencyService [PORT]");
    return 2;
}

await using WebApplication service = Service.Create(new IPEndPoint(IPAddress.Loopback, port));
await service.RunAsync();
return 0;
