using System.Globalization;

namespace TailIndex;

/// <summary>A reason not to take some results at their word, although their status is ok.</summary>
public sealed record Finding
{
    internal Finding(string code, double share, FormattableString message) =>
        (Code, Share, Message) = (code, share, message.ToString(CultureInfo.InvariantCulture));

    /// <summary>
    /// The kind, such as <c>capped</c>. A code keeps its meaning in later versions, which may add others.
    /// </summary>
    public string Code { get; }

    /// <summary>The share of the windows that it affects, from 0 to 1; for a risk model, that of the rows.</summary>
    public double Share { get; }

    /// <summary>One sentence that says which way the answer errs and what to do. Its wording may change.</summary>
    public string Message { get; }

    /// <summary>The number that marks a missing value, for a <c>fill_value</c>.</summary>
    internal double? FillValue { get; init; }

    /// <summary>The covariate that holds <see cref="FillValue"/>; null for the response.</summary>
    internal int? FillAxis { get; init; }

    /// <summary>Whether <see cref="FillValue"/> is the largest response, and so may be a limit instead.</summary>
    internal bool MayBeCap { get; init; }

    /// <summary>What <see cref="Share"/> is a share of.</summary>
    internal string Whole { get; init; } = "windows";

    /// <summary>The code, the share and the message, on one line.</summary>
    public override string ToString() => $"{Code} ({(int)Math.Ceiling(100 * Share - 1e-9)}% of {Whole}): {Message}";
}
