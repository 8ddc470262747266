using System.CommandLine.Help;
using System.CommandLine.Parsing;
using System.Text;

namespace TailIndex.Cli;

/// <summary>Runs a command line, and turns whatever goes wrong into one message and an exit code.</summary>
internal static class Runner
{
    private const int Success = 0, Failure = 1, BadInput = 2, Interrupted = 130;

    public static int Run(RootCommand root, string[] args, Terminal terminal)
    {
        try
        {
            // A column may be called @x, and -90 is a value, not a bundle of flags.
            var plain = new ParserConfiguration { ResponseFileTokenReplacer = null, EnablePosixBundling = false };
            ParseResult flags = root.Parse(args.Length == 0 ? ["--help"] : args, plain);
            CheckSyntax(flags, args);
            if (flags.Action is null && flags.CommandResult.Command is Subcommand command) command.Run(flags, terminal);
            else PrintHelp(flags, terminal);
            return Success;
        }
        catch (Exception e)
        {
            (int code, string? message) = Explain(e is AggregateException many ? many.GetBaseException() : e);
            try
            {
                if (message is not null) terminal.Tell($"tailindex: {message}");
            }
            catch (IOException)
            {
                // Standard error goes to the disk that is full, so the exit code is all that can be said.
            }
            return code;
        }
    }

    private static (int Code, string? Message) Explain(Exception e) => e switch
    {
        ClosedPipeException => (Success, null),
        OperationCanceledException => (Interrupted, null),
        InputException => (BadInput, e.Message),
        OutOfMemoryException => (BadInput, $"The job does not fit in memory. {Limits.MemoryAdvice}"),

        // The engine checks its own arguments, and .NET appends the C# parameter's name to what it says.
        ArgumentException when e.TargetSite?.Module.Name is "TailIndex.Engine.dll" or "TailIndex.Kernels.dll" =>
            (BadInput, e.Message.Split(" (Parameter '")[0]),
        IOException or UnauthorizedAccessException or NotSupportedException => (Failure, e.Message),
        _ => (Failure, $"internal error. Please report this, with the command that you ran.\n{e}"),
    };

    private static void CheckSyntax(ParseResult flags, string[] args)
    {
        Command command = flags.CommandResult.Command;
        string help = $"See 'tailindex {(command is Subcommand ? command.Name + " " : "")}--help'.";
        if (args.SkipWhile(arg => arg != "-h").ElementAtOrDefault(1) is [>= '0' and <= '9' or '.', ..] bandwidth)
            throw new InputException($"-h asks for help. For the bandwidth, write --h {bandwidth}");
        if (flags.Errors.Count == 0) return;

        // The parser would take a mistyped flag for the file, and blame the words after it.
        Token? stray = flags.Tokens.FirstOrDefault(t => t is { Type: TokenType.Argument, Value: ['-', '-', _, ..] });
        if (stray?.Value.Split('=')[0] is { } name && !command.Options.Any(option => option.Name == name))
            throw new InputException($"There is no flag {name}. {help}");
        if (stray is not null) throw new InputException($"The flag before {stray.Value} needs a value. {help}");
        if (flags.Errors[0].SymbolResult is ArgumentResult { Tokens: [], Argument.Name: DataFlags.FileArgument })
            throw new InputException($"Give the {DataFlags.FileArgument} to read, or - for standard input. {help}");
        throw new InputException(flags.UnmatchedTokens is [var extra, ..]
            ? command is Subcommand
                ? $"'{extra}' belongs to no flag. Write a list with commas and no spaces. {help}"
                : $"There is no command '{extra}'. {help}"
            : $"{flags.Errors[0].Message} {help}");
    }

    private static void PrintHelp(ParseResult flags, Terminal terminal)
    {
        IList<Option> options = flags.CommandResult.Command.Options;
        foreach (Flag flag in options.OfType<Flag>().Where(flag => flag.IsListedLast).ToArray())
        {
            options.Remove(flag);
            options.Add(flag);
        }
        using var text = new StringWriter();
        if (flags.Action is HelpAction action && !terminal.IsInteractive) action.MaxWidth = 120;
        flags.Invoke(new InvocationConfiguration { Output = text, Error = text, ProcessTerminationTimeout = null });
        if (flags.CommandResult.Command is Subcommand { Examples: { } examples }) text.WriteLine(examples);
        terminal.Output.Write(Encoding.UTF8.GetBytes(text.ToString()));
    }
}
