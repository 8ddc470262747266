using System.Text.RegularExpressions;

namespace TailIndex.Cli;

/// <summary>
/// A function of s as a mathematician types it. General expression libraries read ^ as exclusive or, or 1/2 as 0, and
/// would give wrong numbers without a word.
/// </summary>
/// <remarks>
/// sum = product {+|- product}; product = signed {*|/ signed}; signed = {+|-} atom [^ signed];
/// atom = number | s | pi | [function] ( sum ).
/// </remarks>
internal sealed partial class Formula
{
    /// <summary>Also bounds the depth of the recursion.</summary>
    private const int LongestText = 500;

    private static readonly Dictionary<string, Func<double, double>> Functions = new()
    {
        ["log"] = Math.Log,
        ["exp"] = Math.Exp,
        ["sqrt"] = Math.Sqrt,
        ["abs"] = Math.Abs,
        ["sin"] = Math.Sin,
        ["cos"] = Math.Cos,
    };

    private readonly string _text;
    private readonly Queue<string> _tokens;

    private Formula(string text) => (_text, _tokens) = (text, new(Token().Matches(text).Select(token => token.Value)));

    /// <exception cref="InputException">The text is no formula.</exception>
    public static Func<double, double> Parse(string text)
    {
        if (text.Length > LongestText) throw new InputException($"A formula has at most {LongestText} characters.");
        var formula = new Formula(text.Replace("**", "^").Replace('\u2212', '-'));
        Func<double, double> function = formula.Sum();
        return formula._tokens.Count == 0 ? function : throw formula.Expected("one of + - * / ^");
    }

    private Func<double, double> Sum()
    {
        Func<double, double> sum = Product();
        while (Take("+", "-") is { } sign) sum = Apply(sign, sum, Product());
        return sum;
    }

    private Func<double, double> Product()
    {
        Func<double, double> product = Signed();
        while (Take("*", "/") is { } sign) product = Apply(sign, product, Signed());
        return product;
    }

    private Func<double, double> Signed()
    {
        if (Take("+", "-") is { } sign) return Apply(sign, _ => 0, Signed());
        Func<double, double> atom = Atom();
        return Take("^") is null ? atom : Apply("^", atom, Signed());
    }

    private Func<double, double> Atom()
    {
        if (Take("s") is not null) return s => s;
        if (Take("pi") is not null) return _ => Math.PI;
        if (_tokens.TryPeek(out string? token) && Flag.TryNumber(token, out double number))
        {
            _tokens.Dequeue();
            return _ => number;
        }
        string? name = Take([.. Functions.Keys]);
        if (Take("(") is null)
            throw Expected(name is null ? $"a number, s, pi, ( or one of {string.Join(", ", Functions.Keys)}" : "(");
        Func<double, double> inner = Sum(), outer = name is null ? x => x : Functions[name];
        return Take(")") is null ? throw Expected(")") : s => outer(inner(s));
    }

    private static Func<double, double> Apply(
        string sign, Func<double, double> a, Func<double, double> b) => sign switch
        {
            "+" => s => a(s) + b(s),
            "-" => s => a(s) - b(s),
            "*" => s => a(s) * b(s),
            "/" => s => a(s) / b(s),
            _ => s => Math.Pow(a(s), b(s)),
        };

    private string? Take(params string[] choices) =>
        _tokens.TryPeek(out string? token) && choices.Contains(token) ? _tokens.Dequeue() : null;

    private InputException Expected(string what) => new(
        $"The formula {Wording.Quote(_text)} needs {what} " +
        (_tokens.TryPeek(out string? token) ? $"in place of {Wording.Quote(token)}." : "at its end."));

    [GeneratedRegex(@"[0-9.]+([eE][-+]?[0-9]+)?|\w+|\S")]
    private static partial Regex Token();
}
