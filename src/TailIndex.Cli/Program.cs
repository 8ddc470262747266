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
        Terminal terminal = Terminal.OfProcess();
        Signals.Handle(terminal);
        return Runner.Run(Commands(), args, terminal);
    }
}
