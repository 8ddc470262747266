namespace TailIndex.IO;

/// <summary>
/// Collects the cells that the formats' readers find, file after file, and makes the requested columns of them.
/// </summary>
/// <param name="name">What messages call the files together; empty for a single one.</param>
/// <param name="columns">The requests: see <see cref="ColumnRequests"/>.</param>
/// <param name="options">What the user says about the files.</param>
internal sealed class TableBuilder(string name, IReadOnlyList<string> columns, ReadOptions options)
{
    /// <summary>A folder of a thousand logs would otherwise say the same a thousand times.</summary>
    private const int MostFilesNoted = 3;

    private readonly List<string> _notes = [];
    private readonly HashSet<string> _filesNoted = [];

    // The first caption of each column; null once another has been reported.
    private readonly Dictionary<ColumnBuilder, (string File, string? Text)> _captions = [];
    private ColumnPlan? _plan;
    private char _separator;

    public ReadOptions Options => options;

    public RowPlaces Places { get; } = new(name);

    public PoolingWatch Watch { get; } = new();

    /// <summary>Rows that were added, that <c>--where</c> turned away, and that were dropped for a gap.</summary>
    public (int Added, long Rejected, long Incomplete) Rows;

    /// <summary>For each condition that a cell can answer, the first few cells that failed it.</summary>
    public Dictionary<Condition, LabelSet> Failures { get; } = [];

    /// <summary>The requests by which a text file's header can be recognised.</summary>
    public ColumnRequests Requests(InputFile file) => new(file, columns, options.PointNames);

    /// <summary>That for the response alone, if there is one.</summary>
    public ColumnRequests? Response(InputFile file) => options.Response is { } y ? new(file, [columns[y]], null) : null;

    /// <summary>Finds the columns in use among those of the next file.</summary>
    public FileBinding Bind(InputFile file, FileColumns found)
    {
        Places.Open(Rows.Added, file.Name, found.Unit);
        var plan = new ColumnPlan(file, found, columns, options, Places, _plan);
        if (_plan is null) (_plan, _separator) = (plan, found.Separator);
        return new FileBinding(this, file, found, plan);
    }

    /// <summary>Tells the user what was skipped or assumed in a file.</summary>
    public void Note(InputFile file, string note)
    {
        _filesNoted.Add(file.Name);
        if (_filesNoted.Count <= MostFilesNoted || note.StartsWith("Warning", StringComparison.Ordinal))
            _notes.Add(note);
    }

    /// <summary>Compares what stands below a column's name, such as its unit, from file to file.</summary>
    public void NoteCaption(InputFile file, ColumnBuilder column, string caption)
    {
        if (caption == "" || _captions.TryAdd(column, (file.Name, caption))) return;
        (string firstFile, string? first) = _captions[column];
        if (first is null || first == caption) return;
        _notes.Add($"Warning: below {Wording.Quote(column.Name)}, {file.Name} has {Wording.Quote(caption)} but " +
            $"{firstFile} has {Wording.Quote(first)}. Their rows were read as one quantity in one unit.");
        _captions[column] = (firstFile, null);
    }

    public Table Finish()
    {
        if (_plan is null || Rows == default) throw new InputException($"{Places.File} has no rows of data.");
        if (_filesNoted.Count > MostFilesNoted)
        {
            _notes.Add(
                $"Notes like these are left out for {Wording.Count(_filesNoted.Count - MostFilesNoted, "file")}.");
        }
        ColumnBuilder[] all = _plan.Builders;
        foreach (ColumnBuilder column in all) column.RefuseText();
        char[] marks = [.. all.Select(c => c.Numbers?.Mark ?? '\0').Where(mark => mark != '\0').Distinct()];
        foreach (ColumnBuilder column in all) column.Finish(marks is [var mark] ? mark : '\0', _separator, _notes);

        var maker = new ColumnMaker(all, options, _notes);
        int[]? kept = options.PointNames is null ? Select(maker, CompleteRows(all)) : null;
        Column[] made = [.. _plan.Requested.Select((choice, i) => maker.MakeRequested(choice, kept, i))];
        Column[] groups = [.. _plan.Groups.Select(choice => maker.MakeGroups(choice, kept))];
        if (options.PointNames is null)
        {
            ColumnBuilder? response = options.Response is { } at ? all[_plan.Requested[at].Sources[0]] : null;
            _notes.AddRange(TableWarnings.Of(all, response, Places, kept));
            _notes.AddRange(TableWarnings.OfLabels(groups, options.Where));
            _notes.AddRange(TableWarnings.OfUnusedFlags(all, Places.File, options, maker.CountedDates));
            if (options.Response is { } y && Watch.Warning(made, y, groups, kept) is { } pooled) _notes.Add(pooled);
        }
        return new Table(made, [.. _notes.Distinct()], PlacesOf(Places, kept)) { Groups = groups };
    }

    // Static, so that the table does not keep this builder's buffers alive.
    private static Func<int, string> PlacesOf(RowPlaces places, int[]? kept) => row => places.Place(kept?[row] ?? row);

    /// <summary>The rows that have every value, or null if all do.</summary>
    private int[]? CompleteRows(ColumnBuilder[] all)
    {
        if (all.All(column => column.Gaps.Count == 0)) return null;
        bool[] skipped = new bool[Rows.Added];
        foreach (ColumnBuilder column in all)
        {
            Span<double> values = column.Values;
            for (int row = 0; row < skipped.Length; row++) skipped[row] |= double.IsNaN(values[row]);
        }
        int count = skipped.AsSpan().Count(false);
        int[]? kept = count == skipped.Length ? null : new int[count];
        for (int row = 0, next = 0; kept is not null && row < skipped.Length; row++)
        {
            if (!skipped[row]) kept[next++] = row;
        }

        string reasons = string.Join("; ", all.Where(column => column.Gaps.Count > 0).Select(column =>
            $"{Wording.Quote(column.Name)} is " + string.Join(", ", column.Gaps.Select(gap =>
                $"{(gap.Key == "" ? "blank" : gap.Key)} in {gap.Value}"))));
        if (count == 0) throw new InputException($"{Places.File} has no rows without a missing value: {reasons}.");
        long rows = Rows.Added + Rows.Incomplete;
        _notes.Add($"Skipped {rows - count} of {rows} rows of {Places.File} for a missing value: {reasons}.");
        return kept;
    }

    /// <summary>
    /// Applies the conditions that need a whole column to have been read, and reports on all of them.
    /// </summary>
    private int[]? Select(ColumnMaker maker, int[]? kept)
    {
        if (options.Where.Count == 0) return kept;
        int count = kept?.Length ?? Rows.Added;
        foreach ((Condition condition, ColumnChoice choice) in count == 0 ? [] : _plan!.Comparisons)
        {
            Column column = maker.MakeCompared(choice, kept, condition.IsLocal);
            Predicate<double> holds =
                condition.TestFor(column.Kind, column.Calendar) ?? throw condition.Mismatch(column.Kind);
            int[]? before = kept;
            kept = [.. Enumerable.Range(0, count).Where(i => holds(column.Values[i])).Select(i => before?[i] ?? i)];
            (Rows.Rejected, count) = (Rows.Rejected + count - kept.Length, kept.Length);
        }
        string conditions = string.Join(" and ", options.Where.Select(condition => Wording.Quote($"{condition}")));
        if (count == 0)
        {
            IEnumerable<string> seen = Failures.Select(
                failure => $" {Wording.Quote(failure.Key.Column)} has {Wording.List(failure.Value.Texts)}.");
            throw new InputException($"No row of {Places.File} meets --where {conditions}.{string.Concat(seen)}");
        }
        _notes.Add($"Kept {Wording.Count(count, "row")} of {Places.File} where {conditions}, and left out " +
            $"{Wording.Count(Rows.Rejected, "row")}.");
        return kept;
    }
}
