namespace TailIndex.IO;

/// <summary>
/// Notices where another table starts below the first. Its rows would pass for more of the same, though they hold
/// another quantity or have their columns in another order.
/// </summary>
internal sealed class SecondTable(TextDialect dialect, CellCodes codes, string file)
{
    private const string Pooled = "The rows above and below it were pooled.";

    private readonly HashSet<string> _names = [.. (dialect.Header ?? []).Select(ColumnRequests.Fold).Except([""])];
    private readonly HashSet<string> _preamble = [.. dialect.Preamble.Select(row => row.Words)];
    private readonly HeadRow[] _keyed = Array.FindAll(
        dialect.Preamble, row => row is { IsComment: false, Filled: > 1, Cells: [[>= 'A', ..], ..] });
    private readonly Lazy<bool[]> _holdsValues =
        new(() => [.. Enumerable.Range(0, dialect.Width).Select(dialect.HoldsValues)]);

    // The comments since the last row of data.
    private CommentBlock? _comments;

    // The lines of the latest repeated header, with its rows of units.
    private (long First, long Last) _repeat = (-1, -1);

    /// <summary>Whether the next row of data must be shown to <see cref="Resume"/>.</summary>
    public bool Awaits => _comments is not null;

    /// <summary>Set if rows were pooled across what may be a break, as there is between several stations.</summary>
    public string? Warning { get; private set; }

    /// <summary>Neither a value nor a code for one.</summary>
    public bool IsWord(ReadOnlySpan<char> cell) => !codes.Contains(cell) && !HeadRow.IsValue(cell);

    /// <summary>
    /// For the only cell of a row. A value there is a row with gaps, unless it is set apart or is a year among others.
    /// </summary>
    public bool MayBeTitle(int column, ReadOnlySpan<char> cell, bool afterBlank)
    {
        static bool IsYear(ReadOnlySpan<char> text) =>
            text.Length == 4 && NumberText.TryParse(text, out double number, out _) && Calendar.IsYear(number);
        return !codes.Contains(cell) && (afterBlank || !HeadRow.IsValue(cell)
            || (IsYear(cell) && !IsYear(dialect.Data.FirstOrDefault()?.Cells.ElementAtOrDefault(column))));
    }

    /// <summary>Whether a row is shaped like a key and its value above the first header: "Station,17".</summary>
    public bool EchoesPreamble(ReadOnlySpan<char> first, int filled)
    {
        foreach (HeadRow row in _keyed)
        {
            if (first.SequenceEqual(row.Cells[0]) && filled == row.Filled) return true;
        }
        return false;
    }

    /// <summary>Refuses a row that has names where the table has values.</summary>
    public void RefuseHeader(HeadRow row, long? title, bool mayBeSummary)
    {
        string[] misplaced =
            [.. row.Cells.Where((cell, at) => _holdsValues.Value.ElementAtOrDefault(at) && IsWord(cell)).Distinct()];
        bool Known(string cell) => _names.Contains(ColumnRequests.Fold(cell));
        if (row.Filled < 2 || (mayBeSummary && row.HasValue)) return;

        // Other units below a repeated header belong with it.
        if (row.Line == _repeat.Last + 1) title ??= _repeat.First;
        if (misplaced.Any(Known)) throw Header(row, title);

        // Where spaces separate, a title or a remark is a row of words too.
        bool mereWords = !row.HasValue && !mayBeSummary && dialect.Separator != ' ';
        if (mereWords && (misplaced.Length > 1 || row.Cells.Any(Known))) throw Header(row, title);
    }

    /// <summary>Looks at a comment among the rows. Where the header is a comment, another one may be too.</summary>
    public void Comment(HeadRow row, bool afterBlank)
    {
        (_comments ??= new(dialect, _preamble) { IsSetApart = afterBlank }).Add(row);
        if (dialect.Headings is not [{ Cells: [['#' or '%' or '/', ..], ..] }, ..]) return;
        string[] cells = row.Uncommented(dialect.Separator);
        int known = cells.Count(cell => _names.Contains(ColumnRequests.Fold(cell)));
        if (cells.Length > 1 && 2 * known >= cells.Length && !cells.SequenceEqual(dialect.Header!))
            throw Header(row, null);
    }

    public void HeaderRepeats(long line, bool afterBlank)
    {
        _repeat = (line == _repeat.Last + 1 ? _repeat.First : line, line);
        _comments?.HasHeader = true;
        if (afterBlank && _comments?.FirstNew is null)
            Warning ??= $"Warning: the header of {file} comes again on line {line}, after an empty line. {Pooled}";
    }

    /// <summary>Settles the comments above a row of data, given whether there were any rows above them.</summary>
    public void Resume(HeadRow row, bool afterData)
    {
        (CommentBlock? comments, _comments) = (_comments, null);
        if (!afterData || comments is not { FirstNew: { } first }) return;
        if (comments.HasHeader && comments.TitleOf(row) is { } title) throw Title(title);
        if (!comments.HasHeader && !comments.IsSetApart && !dialect.Preamble.Any(above => above.IsComment)) return;
        Warning ??= $"Warning: line {first.Line} of {file}, {Wording.Quote(first.Words)}, may head another table. " +
            Pooled;
    }

    /// <summary>
    /// A label alone in its row may only lack its values. It is more likely a title if the first table has one too.
    /// </summary>
    public void LoneLabel(HeadRow row)
    {
        bool IsAlike(HeadRow other) => !other.IsComment && other.Line < row.Line && other.Filled == row.Filled
            && other.Cells.Count(cell => cell != "") == 1;
        if (!dialect.Preamble.Concat(dialect.Headings.Skip(1)).Concat(dialect.Data.Take(1)).Any(IsAlike)) return;
        Warning ??= $"Warning: line {row.Line} of {file} has only {Wording.Quote(row.Words)}, which may be the title " +
            $"of another table. {Pooled}";
    }

    /// <summary>A title above a repeated header is harmless only if it also stands above the first.</summary>
    public void RequireKnownTitle(HeadRow title)
    {
        if (!_preamble.Contains(title.Words)) throw Title(title);
    }

    public InputException Title(HeadRow row) => new(
        $"{file}, line {row.Line}: a second table seems to start here, under the title {Wording.Quote(row.Words)}. " +
        $"{Cure(row.Line)} If the line is only a remark, remove it.");

    private InputException Header(HeadRow row, long? title) => new(
        $"{file}, line {row.Line}: a second table starts here, with a different header: {Wording.List(row.Cells)}. " +
        Cure(title ?? row.Line));

    private static string Cure(long line) =>
        $"Save each table as a file of its own, or add --skip {line - 1} to read from there on.";
}
