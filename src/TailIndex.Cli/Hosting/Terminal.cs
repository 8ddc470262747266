namespace TailIndex.Cli;

/// <summary>The standard streams: results go to <see cref="Output"/>, and all else to standard error.</summary>
/// <param name="input">Standard input.</param>
/// <param name="output">Standard output.</param>
/// <param name="error">Standard error.</param>
/// <param name="isInteractive">A person is watching standard error.</param>
internal sealed class Terminal(Stream input, Stream output, TextWriter error, bool isInteractive)
{
    private readonly Lock _turn = new();
    private readonly HashSet<string> _told = [];
    private int _statusLength;

    public static Terminal OfProcess() => new(
        Console.OpenStandardInput(), new StandardOutput(),
        new StreamWriter(new OutputStream(Console.OpenStandardError())) { AutoFlush = true },
        !Console.IsErrorRedirected);

    public Stream Input => input;

    public Stream Output => output;

    public bool IsInteractive => isInteractive;

    /// <summary>The group that the messages are about, if any.</summary>
    public string? Subject { get; set; }

    /// <summary>A line on standard error.</summary>
    public void Tell(string message)
    {
        lock (_turn)
        {
            ShowStatus("");
            error.WriteLine(Subject is null ? message : $"{Subject}: {message}");
        }
    }

    /// <summary>A line that holds for all groups alike, and so is said once.</summary>
    public void TellOnce(string message)
    {
        (string? subject, Subject) = (Subject, null);
        if (_told.Add(message)) Tell(message);
        Subject = subject;
    }

    /// <summary>A bar for a job, drawn only on a terminal and only once the job has taken a while.</summary>
    public ProgressBar Progress(string job) => new(this, Subject is null ? job : $"{job} {Subject}");

    /// <summary>Text that the next status or message overwrites.</summary>
    public void ShowStatus(string status)
    {
        lock (_turn)
        {
            if (!isInteractive || (status == "" && _statusLength == 0)) return;
            error.Write($"\r{status.PadRight(_statusLength)}\r");
            _statusLength = status.Length;
        }
    }
}
