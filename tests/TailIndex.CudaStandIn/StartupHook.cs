using System.Diagnostics.CodeAnalysis;
using System.Globalization;
using TailIndex.CudaStandIn;

/// <summary>
/// Gives another program the stand-in's card, when its DOTNET_STARTUP_HOOKS names this assembly. The card is opened
/// before the program starts, so that a short job need not wait for the kernels to compile. It then fails after as
/// many launches as STAND_IN_LAUNCHES says.
/// </summary>
[SuppressMessage("Design", "CA1050", Justification = "The runtime looks for this name, outside any namespace.")]
internal static class StartupHook
{
    public static void Initialize()
    {
        StandInDriver.Install();
        StandInDriver.Reset();
        Type.GetType("TailIndex.GpuBackend, TailIndex.Kernels.Gpu", throwOnError: true)!
            .GetMethod("Open", [])!.Invoke(null, null);
        StandInDriver.Card.LaunchesUntilFailure =
            long.Parse(Environment.GetEnvironmentVariable("STAND_IN_LAUNCHES") ?? "-1", CultureInfo.InvariantCulture);
    }
}
