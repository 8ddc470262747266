namespace TailIndex.IO;

/// <summary>
/// Comments that stand together among the rows. They may be a remark, the notes of one more station or download of the
/// same table, or the title of another table.
/// </summary>
/// <param name="dialect">Has the comments above the first rows, and those rows.</param>
/// <param name="known">The words of each line above the first rows.</param>
internal sealed class CommentBlock(TextDialect dialect, HashSet<string> known)
{
    /// <summary>A shorter number could stand in a comment by chance, as in "Table 2".</summary>
    private const int ShortestId = 4;

    /// <summary>Bounds the memory. The notes of a station take a few dozen lines.</summary>
    private const int MostLines = 1000;

    /// <summary>Comments that share so many lines with the first are an archive's notes, which vary a little.</summary>
    private const int FewestShared = 3;

    private static readonly HashSet<string> StampWords = new(StringComparer.OrdinalIgnoreCase)
    {
        "retrieved", "downloaded", "exported", "generated", "created", "saved", "accessed",
    };

    private readonly List<HeadRow> _lines = [];
    private int _shared;

    /// <summary>Whether an empty line parts it from the rows above.</summary>
    public bool IsSetApart { get; init; }

    /// <summary>Whether the header comes again below it.</summary>
    public bool HasHeader { get; set; }

    /// <summary>The first line that does not also stand above the first rows.</summary>
    public HeadRow? FirstNew => _lines.FirstOrDefault();

    public void Add(HeadRow line)
    {
        if (!line.Words.Any(char.IsLetter)) return;
        if (known.Contains(line.Words)) _shared++;
        else if (_lines.Count < MostLines) _lines.Add(line);
    }

    /// <summary>
    /// The line that seems to name another table. There is none if the comments are much like those above the first
    /// rows, or if they name a label that tells the rows below from the first.
    /// </summary>
    public HeadRow? TitleOf(HeadRow below)
    {
        string[] first = dialect.Data is [var top, ..] ? top.Cells : [];
        bool labelled = below.Cells
            .Where((cell, at) => cell != first.ElementAtOrDefault(at) && IsLabel(cell))
            .Any(cell => _lines.Exists(line => Spaced(line.Words).Contains(Spaced(cell), StringComparison.Ordinal)));
        HashSet<string> alike = [.. known.Select(WithoutNumbers)];
        return labelled || _shared >= FewestShared ? null : _lines.Find(
            line => !alike.Contains(WithoutNumbers(line.Words)) && !Words(line.Words).Any(StampWords.Contains));
    }

    private static bool IsLabel(string cell) =>
        cell.Any(char.IsLetter) || (cell.Length >= ShortestId && cell.All(char.IsDigit));

    private static string WithoutNumbers(string text) =>
        string.Join(' ', Words(text).Where(word => !char.IsDigit(word[0])));

    /// <summary>With a space on both sides of each word, so that only whole words match.</summary>
    private static string Spaced(string text) => $" {string.Join(' ', Words(text))} ";

    private static string[] Words(string text) => string.Concat(text.Select(c => char.IsLetterOrDigit(c) ? c : ' '))
        .Split(' ', StringSplitOptions.RemoveEmptyEntries);
}
