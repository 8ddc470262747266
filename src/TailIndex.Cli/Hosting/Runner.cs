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

    /// <summary>
    /// The engine checks its own arguments, and .NET appends the C# parameter's name to what it says.
    /// </summary>
    public static string? EngineObjection(Exception e) =>
        e is ArgumentException { Source: Guard.Source } ? e.Message.Split(" (Parameter '")[0] : null;

    private static (int Code, string? Message) Explain(Exception e) => e switch
    {
        ClosedPipeException => (Success, null),
        OperationCanceledException => (Interrupted, null),
        InputException => (BadInput, e.Message),
        OutOfMemoryException => (BadInput, $"The job does not fit in memory. {Limits.MemoryAdvice}"),
        _ when EngineObjection(e) is { } objection => (BadInput, objection),
        IOException or UnauthorizedAccessException or NotSupportedException => (Failure, e.Message),
        _ => (Failure, $"internal error. Please report this, with the command that you ran.\n{e}"),
    };

    private static void CheckSyntax(ParseResult flags, string[] args)
    {
        Command command = flags.CommandResult.Command;
        string help = $"See 'tailindex {(command is Subcommand ? command.Name + " " : "")}--help'.";
        if (args.SkipWhile(arg => arg != "-h").ElementAtOrDefault(1) is [>= '0' and <= '9' or '.', ..] bandwidth)
            throw new InputException($"-h asks for help. For the bandwidth, write --h {bandwidth}");

        // The parser would take a mistyped flag for a file, and the words after it too.
        Token? stray = flags.Tokens.FirstOrDefault(t => t is { Type: TokenType.Argument, Value: ['-', '-', _, ..] });
        string[] files = [.. flags.GetResult(DataFlags.FileArgument)?.Tokens.Select(token => token.Value) ?? []];
        if (flags.Errors.Count == 0 && (stray is null || !files.Contains(stray.Value) || Path.Exists(stray.Value)))
        {
            if (files.Length > 1 && AfterFlagValue(flags, files) is { } word) throw Unclaimed(word, help);
            return;
        }
        if (stray?.Value.Split('=')[0] is { } name && !command.Options.Any(option => option.Name == name))
            throw new InputException($"There is no flag {name}. {help}");
        if (stray is not null) throw new InputException($"The flag before {stray.Value} needs a value. {help}");
        if (flags.Errors[0].SymbolResult is ArgumentResult { Tokens: [], Argument.Name: DataFlags.FileArgument })
            throw new InputException($"Give the {DataFlags.FileArgument} to read, or - for standard input. {help}");
        if (flags.UnmatchedTokens is not [var extra, ..]) throw new InputException($"{flags.Errors[0].Message} {help}");
        throw command is Subcommand
            ? Unclaimed(extra, help) : new InputException($"There is no command '{extra}'. {help}");
    }

    /// <summary>A word that passes for a file, but is none and follows a flag's value, as in "--x lat lon".</summary>
    private static string? AfterFlagValue(ParseResult flags, string[] files) =>
        flags.Tokens.Skip(2).Where((token, i) => flags.Tokens[i].Type == TokenType.Option).Select(token => token.Value)
            .FirstOrDefault(word => files.Contains(word) && word != TableReader.StandardStream && !Path.Exists(word));

    private static InputException Unclaimed(string word, string help) =>
        new($"'{word}' belongs to no flag, and is no file. Write a list with commas and no spaces. {help}");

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
