namespace TailIndex.Cli;

/// <summary>
/// One of the things that <c>tailindex</c> does. It reports a user's mistake as an <see cref="InputException"/>.
/// </summary>
internal abstract class Subcommand(string name, string description) : Command(name, description)
{
    /// <summary>Printed below the flags in <c>--help</c>.</summary>
    public virtual string? Examples => null;

    public abstract void Run(ParseResult flags, Terminal terminal);
}
