using System.Runtime.InteropServices;

namespace TailIndex.Cli;

internal static class Program
{
    public static RootCommand Commands() => new("How heavy is the tail of a response, at each value of its covariates?")
    {
        new EstimateCommand(),
        new SelectCommand(),
        new PathCommand(),
        new CheckCommand(),
        new TheoryCommand(),
        new SimulateCommand(),
        new DevicesCommand(),
    };

    private static int Main(string[] args)
    {
        Terminal terminal = Terminal.OfProcess();

        // The signal then ends the process as usual: at once, and in a way that stops a calling script too.
        void Abandon(PosixSignalContext _)
        {
            SafeFile.AbandonAll();
            terminal.ShowStatus("");
        }
        using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Abandon);
        using var terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Abandon);
        using var hangUp = PosixSignalRegistration.Create(PosixSignal.SIGHUP, Abandon);

        // At a limit on file size (SIGXFSZ), let the write fail as on a full disk.
        using var tooLarge = OperatingSystem.IsWindows()
            ? null : PosixSignalRegistration.Create((PosixSignal)25, signal => signal.Cancel = true);
        return Runner.Run(Commands(), args, terminal);
    }
}
