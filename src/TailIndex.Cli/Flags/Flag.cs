using System.Globalization;

namespace TailIndex.Cli;

/// <summary>
/// A flag with a value. The value stays text until a command asks for it, so that a mistake can be answered in the
/// words of the flag. Each getter gives null, or nothing, for a flag that is absent.
/// </summary>
internal sealed class Flag : Option<string[]>
{
    /// <param name="name">With its dashes.</param>
    /// <param name="value">What the help calls the value.</param>
    /// <param name="description">The help.</param>
    public Flag(string name, string value, string description) : base(name)
    {
        (HelpName, Description) = (value, description);
        CustomParser = result => [.. result.Tokens.Select(token => token.Value)];
    }

    /// <summary>Few runs need it, so the help puts it below the others.</summary>
    public bool IsListedLast { get; set; }

    /// <summary>A flag without a value.</summary>
    public static Option<bool> Switch(string name, string description) =>
        new(name) { Description = description, Arity = ArgumentArity.Zero };

    public bool IsGiven(ParseResult flags) => flags.GetResult(this) is not null;

    /// <summary>The value of each occurrence.</summary>
    public string[] Each(ParseResult flags) => flags.GetValue(this) ?? [];

    /// <summary>The items between commas, of all occurrences.</summary>
    public string[] Items(ParseResult flags) =>
        [.. Each(flags).SelectMany(text => text.Split(',', StringSplitOptions.TrimEntries))];

    /// <summary>The value of a flag that may be given once.</summary>
    public string? Text(ParseResult flags) => Each(flags) switch
    {
        [] => null,
        [var text] => text,
        _ => throw new InputException($"{Name} is given more than once."),
    };

    /// <summary>
    /// A finite number for which <paramref name="allowed"/> holds, as <paramref name="rule"/> puts it.
    /// </summary>
    public double? Number(ParseResult flags, Func<double, bool> allowed, string rule) =>
        Text(flags) is { } text ? ToNumber(text, allowed, rule) : null;

    public int? Integer(ParseResult flags, int least, int most = int.MaxValue) =>
        Text(flags) is { } text ? ToInteger(text, least, most) : null;

    /// <summary>The meaning of one of the given words.</summary>
    public T? Choice<T>(ParseResult flags, params (string Word, T Meaning)[] choices) where T : struct =>
        Text(flags) is { } text ? ToChoice(text, choices) : null;

    public double ToNumber(string text, Func<double, bool> allowed, string rule) =>
        TryNumber(text, out double value) && allowed(value) ? value : throw Mistake(rule, text);

    public int ToInteger(string text, int least, int most = int.MaxValue)
    {
        bool tooLarge = TryNumber(text, out double value) && value > most;
        string range = most < int.MaxValue || tooLarge ? $" from {least} to {most}" : $", at least {least}";
        return (int)ToNumber(text, n => double.IsInteger(n) && n >= least && !tooLarge, $"a whole number{range}");
    }

    public T ToChoice<T>(string text, params (string Word, T Meaning)[] choices)
    {
        int at = Array.FindIndex(choices, choice => choice.Word.Equals(text, StringComparison.OrdinalIgnoreCase));
        return at >= 0 ? choices[at].Meaning
            : throw Mistake($"one of {string.Join(", ", choices.Select(choice => choice.Word))}", text);
    }

    /// <summary>"--h must be a positive number, not '0'."</summary>
    public InputException Mistake(string rule, string text) =>
        new($"{Name} must be {rule}, not {Wording.Quote(text)}.");

    /// <summary>Refuses this flag together with another.</summary>
    public void Exclude(ParseResult flags, Option other)
    {
        if (IsGiven(flags) && flags.GetResult(other) is { Implicit: false })
            throw new InputException($"Give {Name} or {other.Name}, not both.");
    }

    public static bool TryNumber(string text, out double value) =>
        double.TryParse(text.Replace('\u2212', '-'), NumberStyles.Float, CultureInfo.InvariantCulture, out value)
        && double.IsFinite(value);
}
