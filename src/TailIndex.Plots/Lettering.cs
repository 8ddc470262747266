using System.Globalization;
using System.Runtime.InteropServices;
using System.Text;
using ScottPlot;
using SkiaSharp;

namespace TailIndex.Plots;

/// <summary>
/// The text of pictures. On a machine without fonts ScottPlot draws no text and reports nothing, so the font travels
/// inside this assembly, which also makes a picture the same everywhere.
/// </summary>
internal sealed class Lettering : IFontResolver
{
    public const string Family = "DejaVu Sans";

    private const int LongestLabel = 100;
    private static readonly Lazy<SKTypeface> Loaded = new(Load);

    private static SKTypeface Typeface => Loaded.Value;

    /// <summary>Makes the embedded font ScottPlot's default. Call it before creating a plot.</summary>
    /// <exception cref="PlatformNotSupportedException">Skia has no library for this machine.</exception>
    public static void Install()
    {
        try
        {
            GC.KeepAlive(Typeface);
        }
        catch (Exception e) when (e.GetBaseException() is DllNotFoundException)
        {
            throw new PlatformNotSupportedException(
                $"Pictures need the Skia library, which did not load on {RuntimeInformation.RuntimeIdentifier}.", e);
        }
    }

    /// <summary>Gives a label a user's text, in an installed font where ours lacks its script.</summary>
    public static void Set(LabelStyle label, string text, float size)
    {
        string? installed = InstalledFontFor(text);
        label.FontName = installed ?? Family;
        label.Text = installed is null ? Plain(text) : Shorten(text);
        label.FontSize = size;
        label.Bold = false;
    }

    /// <summary>
    /// One line in our font: a character that it cannot draw is spelt out as its code, never dropped.
    /// </summary>
    public static string Plain(string text) => Shorten(string.Concat(text.EnumerateRunes().Select(
        rune => Draws(Typeface, rune) ? rune.ToString() : $"[U+{rune.Value:X4}]")));

    public SKTypeface? CreateTypeface(string fontName, FontWeight weight, FontSlant slant, FontSpacing width) =>
        fontName == Family ? Typeface : null;

    public SKTypeface? CreateTypeface(string fontName, bool bold, bool italic) => fontName == Family ? Typeface : null;

    private static string? InstalledFontFor(string text)
    {
        Rune[] runes = [.. text.EnumerateRunes()];
        Rune[] missing = [.. runes.Where(rune => !Draws(Typeface, rune))];
        if (missing.Length == 0) return null;
        SKTypeface? other = SKFontManager.Default.MatchCharacter(missing[0].Value);
        bool serves = other is not null && other.FamilyName != Family && runes.All(rune => Draws(other, rune));
        return serves ? other!.FamilyName : null;
    }

    private static bool Draws(SKTypeface typeface, Rune rune) =>
        !Rune.IsControl(rune) && typeface.ContainsGlyph(rune.Value);

    private static string Shorten(string text)
    {
        var letters = new StringInfo(text);
        return letters.LengthInTextElements <= LongestLabel
            ? text
            : letters.SubstringByTextElements(0, LongestLabel - 1) + "…";
    }

    private static SKTypeface Load()
    {
        using Stream stream = typeof(Lettering).Assembly.GetManifestResourceStream("font.ttf")!;
        SKTypeface typeface = SKTypeface.FromData(SKData.Create(stream))
            ?? throw new InvalidOperationException("The font for pictures could not be loaded.");
        Fonts.FontResolvers.Insert(0, new Lettering());
        Fonts.Default = Family;
        return typeface;
    }
}
