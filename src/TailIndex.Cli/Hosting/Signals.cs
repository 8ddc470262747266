using System.Runtime.InteropServices;

namespace TailIndex.Cli;

/// <summary>What the process does about signals.</summary>
internal static class Signals
{
    private const PosixSignal FileTooLarge = (PosixSignal)25;

    // A signal is handled a moment after it is sent, perhaps after the command has ended, so these are never undone.
    private static readonly List<PosixSignalRegistration> Registrations = [];

    public static void Handle(Terminal terminal)
    {
        // The signal then ends the process as usual: at once, and in a way that stops a calling script too.
        void Abandon(PosixSignalContext _)
        {
            SafeFile.AbandonAll();
            terminal.ShowStatus("");
        }
        foreach (PosixSignal signal in (PosixSignal[])[PosixSignal.SIGINT, PosixSignal.SIGTERM, PosixSignal.SIGHUP])
            Registrations.Add(PosixSignalRegistration.Create(signal, Abandon));

        // At a limit on file size, let the write fail as on a full disk.
        if (!OperatingSystem.IsWindows())
            Registrations.Add(PosixSignalRegistration.Create(FileTooLarge, signal => signal.Cancel = true));
    }
}
