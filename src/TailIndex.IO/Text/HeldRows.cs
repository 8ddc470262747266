namespace TailIndex.IO;

/// <summary>
/// Summaries, remarks and lone cells, which only the rows after them can explain. At the end of the file they are a
/// footer, and above a header they are titles. Above more data they are totals, data, or the title of another table.
/// </summary>
internal sealed class HeldRows(TextDialect dialect, FileBinding binding, RowShape shape, SecondTable second)
{
    private const int LongestFooter = 20;
    private const int MostDoubts = 3;

    private readonly List<(HeadRow Row, bool IsSummary, bool AfterBlank)> _rows = [];

    // Labels such as Max that have turned out to name rows of data, and the first line of each.
    private readonly Dictionary<string, long> _names = new(StringComparer.OrdinalIgnoreCase);

    // Columns in which the user picks or groups by labels, so that "Max temperature" is a name there.
    private readonly int[] _labelled =
    [
        .. binding.Plan.Tests.Where(test => test.Condition.Picks).Select(test => test.Source),
        .. binding.Plan.Sources.Where((_, i) => binding.Plan.Builders[i].Labels is not null),
    ];

    private LineTally _summaries;

    public bool IsEmpty => _rows.Count == 0;

    public bool HasFooter => _rows.Count > 0 && _rows.Exists(held => held.IsSummary || IsRemark(held.Row));

    /// <summary>The line of the first row that could be a title.</summary>
    public long? FirstTitle => _rows.Find(held => IsTitle(held.Row)).Row?.Line;

    /// <summary>Whether a row's first cell that is not blank, in the given column, calls the row a summary.</summary>
    public bool IsSummary(int column, ReadOnlySpan<char> cell)
    {
        if (!Summaries.IsLabel(cell)) return false;

        // Once several labels have been names, as in a list of people, the next one is too.
        string label = cell.ToString();
        return Summaries.IsCertain(label)
            || !(_names.ContainsKey(label) || _names.Count > MostDoubts || _labelled.Contains(column));
    }

    public void Add(HeadRow row, bool isSummary, bool afterBlank)
    {
        if (_rows.Count == LongestFooter) Release();
        _rows.Add((row, isSummary, afterBlank));
    }

    /// <summary>The header has come again. Returns the lines of titles that merely head another page.</summary>
    public long[] TakeTitles()
    {
        HeadRow[] titles = [.. _rows.Select(held => held.Row)
            .Where(row => IsTitle(row) || second.EchoesPreamble(row.Cells[0], row.Filled))];
        foreach (HeadRow title in titles) second.RequireKnownTitle(title);
        _rows.RemoveAll(held => titles.Contains(held.Row));
        return [.. titles.Select(title => title.Line)];
    }

    /// <summary>Settles the rows, which have turned out not to be a footer.</summary>
    public void Release()
    {
        foreach ((HeadRow row, bool isSummary, bool afterBlank) in _rows)
        {
            int at = Array.FindIndex(row.Cells, cell => cell != "");
            string label = row.Cells[at];
            bool outOfPlace = dialect.HoldsValues(at);
            if (!row.HasValue && IsTitle(row) && (outOfPlace || afterBlank)) throw second.Title(row);
            if (outOfPlace && second.EchoesPreamble(label, row.Filled)) throw second.Title(row);
            if (isSummary && (outOfPlace || Summaries.IsCertain(label)))
            {
                _summaries.Add(row.Line);
                continue;
            }
            if (!row.HasValue && !isSummary && at == row.Filled - 1) second.LoneLabel(row);
            if (isSummary) _names.TryAdd(label, row.Line);
            shape.Add(row);
        }
        _rows.Clear();
    }

    /// <summary>The file has ended. Says what was skipped, and what was read in doubt.</summary>
    public IEnumerable<string> Finish(string file, bool afterData)
    {
        // A lone value or name before the footer is a row that was cut short.
        int data = !afterData ? _rows.Count : _rows.TakeWhile(held => !held.IsSummary && !IsRemark(held.Row)).Count();
        HeadRow[] footer = [.. _rows.Skip(data).Select(held => held.Row)];
        _rows.RemoveRange(data, footer.Length);
        Release();

        foreach ((string name, long line) in _names.Take(MostDoubts))
        {
            yield return $"Warning: rows of {file} labelled {Wording.Quote(name)}, first line {line}, were read as " +
                "data. If they sum up other rows, remove them.";
        }
        if (footer is [var first, ..])
        {
            yield return $"Skipped {Wording.Count(footer.Length, "line")} of totals or notes at the end of {file}, " +
                $"from line {first.Line}.";
        }
        if (_summaries.Count > 0)
        {
            yield return $"Skipped {Wording.Count(_summaries.Count, "line")} of totals or other summaries among the " +
                $"rows of {file}, first line {_summaries.First}.";
        }
    }

    /// <summary>Words without a value: several, or one where a value belongs.</summary>
    private bool IsRemark(HeadRow row) =>
        !row.HasValue && (row.Words.Contains(' ') || dialect.HoldsValues(row.Filled - 1));

    /// <summary>A lone cell or mere words, but not the label of a total whose values are blank.</summary>
    private static bool IsTitle(HeadRow row) => row.Cells.Where(cell => cell != "").ToArray() is var cells
        && (cells is [var only] ? !Summaries.IsBare(only) : !row.HasValue);
}
