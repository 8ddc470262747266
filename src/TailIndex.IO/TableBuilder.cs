namespace TailIndex.IO;

/// <summary>Collects the cells that a format's reader finds, and makes the requested columns of them.</summary>
internal sealed class TableBuilder
{
    private readonly ColumnChoice[] _choices;
    private readonly ReadOptions _options;
    private bool _countedDates;

    public TableBuilder(RowPlaces places, string[]? header, ColumnChoice[] choices, ReadOptions options)
    {
        (Places, _choices, _options) = (places, choices, options);
        var missing = new MissingValues(options.Missing);
        Sources = [.. choices.SelectMany(choice => choice.Sources).Distinct().Order()];
        Columns =
            [.. Sources.Select(at => new ColumnBuilder(ColumnRequests.NameOf(at, header), places, missing, options))];
    }

    /// <summary>The file's columns that are needed, from 0 and ascending.</summary>
    public int[] Sources { get; }

    /// <summary>One for each of <see cref="Sources"/>.</summary>
    public ColumnBuilder[] Columns { get; }

    public RowPlaces Places { get; }

    public List<string> Notes { get; } = [];

    /// <summary>The character between cells, which hints at the decimal mark.</summary>
    public char Separator { get; init; } = ',';

    public Table Finish()
    {
        foreach (ColumnBuilder column in Columns) column.RefuseText();
        int rows = Columns[0].Values.Length;
        if (rows == 0) throw new InputException($"{Places.File} has no rows of data.");

        char[] marks = [.. Columns.Select(c => c.Numbers?.Mark ?? '\0').Where(mark => mark != '\0').Distinct()];
        foreach (ColumnBuilder column in Columns)
        {
            column.Numbers?.Finish(marks.Length == 1 ? marks[0] : '\0', Separator, Notes);
            column.Dates?.Finish();
            column.RemoveCodes();
        }

        int[]? kept = _options.PointNames is null ? CompleteRows(rows) : null;
        Column[] columns = [.. _choices.Select(choice => Make(choice, kept, kept?.Length ?? rows))];
        foreach (Column column in columns.Where(c => c.Kind == ColumnKind.Number && _options.PointNames is null))
        {
            foreach ((double value, int count) in FillValues.Find(column.Values))
            {
                Notes.Add($"Warning: column {Wording.Quote(column.Name)} holds {Wording.Number(value)} in " +
                    $"{Wording.Count(count, "row")}, which was read as data. " +
                    $"If it marks a missing value, add --missing {Wording.Number(value)}");
            }
        }
        if (_options.PointNames is null)
        {
            WarnOfSum(kept);
            WarnOfUnusedFlags();
        }
        return new Table(columns, [.. Notes.Distinct()], PlacesOf(Places, kept));
    }

    // Static, so that the table does not keep this builder's buffers alive.
    private static Func<int, string> PlacesOf(RowPlaces places, int[]? kept) => row => places.Place(kept?[row] ?? row);

    private void WarnOfSum(int[]? kept)
    {
        foreach (ColumnBuilder column in Columns.Where(column => !column.HoldsDates))
        {
            int row = Summaries.FindSum(column.Values);
            if (row < 0 || (kept is not null && Array.BinarySearch(kept, row) < 0)) continue;
            Notes.Add($"Warning: {Places.Place(row)} was read as data, but its {Wording.Quote(column.Name)} is the " +
                "sum of the values above it. If it is a row of totals, remove it.");
            return;
        }
    }

    private void WarnOfUnusedFlags()
    {
        string unused = $"had no effect on {Places.File}";
        bool written = Columns.Any(column => column.Dates is not null);
        if (_options.Dates is DateStyle.Excel or DateStyle.UnixSeconds or DateStyle.UnixMilliseconds)
        {
            if (_countedDates) return;
            Notes.Add($"Warning: --dates {unused}. It applies to a column of numbers with :date, :year, :month, " +
                ":day or :hour after its name.");
        }
        else if (!written && (_options.Dates is not null || _options.FirstYear is not null))
        {
            Notes.Add($"Warning: {(_options.Dates is null ? "--first-year" : "--dates")} {unused}: no column in use " +
                "has dates written as text.");
        }
    }

    /// <summary>The rows that have every value, or null if all do.</summary>
    private int[]? CompleteRows(int rows)
    {
        if (Columns.All(column => column.Gaps.Count == 0)) return null;
        bool[] skipped = new bool[rows];
        foreach (ColumnBuilder column in Columns)
        {
            Span<double> values = column.Values;
            for (int row = 0; row < rows; row++) skipped[row] |= double.IsNaN(values[row]);
        }
        int[] kept = new int[skipped.AsSpan().Count(false)];
        for (int row = 0, next = 0; row < rows; row++)
        {
            if (!skipped[row]) kept[next++] = row;
        }

        string reasons = string.Join("; ", Columns.Where(column => column.Gaps.Count > 0).Select(column =>
            $"{Wording.Quote(column.Name)} is " + string.Join(", ", column.Gaps.Select(gap =>
                $"{(gap.Key == "" ? "blank" : gap.Key)} in {gap.Value}"))));
        if (kept.Length == 0)
            throw new InputException($"{Places.File} has no rows without a missing value: {reasons}.");
        Notes.Add($"Skipped {rows - kept.Length} of {rows} rows of {Places.File} for a missing value: {reasons}.");
        return kept;
    }

    private Column Make(ColumnChoice choice, int[]? kept, int rows)
    {
        ColumnBuilder[] sources = [.. choice.Sources.Select(at => Columns[Array.IndexOf(Sources, at)])];
        ColumnKind kind = choice.Kind ?? DefaultKind(choice, sources[0]);
        double[] values = GC.AllocateUninitializedArray<double>(rows);
        if (kind == ColumnKind.Number)
        {
            if (sources[0].HoldsDates)
                throw new InputException($"Column {Wording.Quote(choice.Name)} holds dates, not numbers.");
            Span<double> all = sources[0].Values;
            if (kept is null) all.CopyTo(values);
            else for (int i = 0; i < rows; i++) values[i] = all[kept[i]];
            return new Column(choice.Name, values, kind);
        }

        // Without a suffix, numbers are dates only because they look like 20200315.
        var dates = new DateCovariate(sources, kind, choice.Kind is null ? null : _options.Dates);
        _countedDates |= dates.IsCount;
        if (_options.PointNames is null && dates.DoubtOfUnit() is { } doubt) Notes.Add(doubt);
        for (int i = 0; i < rows; i++) values[i] = dates.At(kept?[i] ?? i);
        if (kind != ColumnKind.Date && dates.HasZones)
            Notes.Add($"Parts of {Wording.Quote(choice.Name)} follow the clock as written, not UTC.");
        if (kind == ColumnKind.Hour && _options.PointNames is null && !values.AsSpan().ContainsAnyExcept(0))
            Notes.Add($"Warning: {Wording.Quote(choice.Name)} has no times of day, so every hour is 0.");
        string suffix = kind == ColumnKind.Date ? "" : $"_{kind.ToString().ToLowerInvariant()}";
        return new Column(choice.Name + suffix, values, kind);
    }

    private ColumnKind DefaultKind(ColumnChoice choice, ColumnBuilder source)
    {
        if (source.HoldsDates) return ColumnKind.Date;

        // As numbers, 20191231 and 20200101 would be 8870 days apart.
        bool any = false;
        foreach (double value in source.Values)
        {
            if (double.IsNaN(value)) continue;
            bool plausible = value is (> 1.6e7 and < 2.3e7) or (> 1.85e11 and < 2.2e11) or (> 1.85e13 and < 2.2e13);
            if (!plausible || double.IsNaN(Calendar.FromNumber(value, null))) return ColumnKind.Number;
            any = true;
        }
        if (!any) return ColumnKind.Number;
        Notes.Add($"Read column {Wording.Quote(choice.Name)} as dates like 20200315. " +
            "If it holds plain numbers, put :number after its name.");
        return ColumnKind.Date;
    }
}
