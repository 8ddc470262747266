using System.Runtime;

namespace TailIndex.Cli;

internal static class Program
{
    public static RootCommand Commands() => new("How heavy is the tail of a response, at each value of its covariates?")
    {
        new RiskCommand(),
        new EstimateCommand(),
        new SelectCommand(),
        new PathCommand(),
        new CheckCommand(),
        new WatchCommand(),
        new TheoryCommand(),
        new SimulateCommand(),
        new DevicesCommand(),
    };

    private static int Main(string[] args)
    {
        // A run is too short to repay a collector's thread. If the project's settings turned that off instead, .NET 10
        // would crash on filling a heap that ulimit -v bounds.
        GCSettings.LatencyMode = GCLatencyMode.Batch;
        Terminal terminal = Terminal.OfProcess();
        Signals.Handle(terminal);
        return Runner.Run(Commands(), args, terminal);
    }
}
