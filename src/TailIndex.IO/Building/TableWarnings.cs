namespace TailIndex.IO;

/// <summary>What is doubtful about a table that could be read.</summary>
internal static class TableWarnings
{
    /// <summary>Shorter files may agree by chance.</summary>
    private const int FewestCopiedRows = 5;

    /// <summary>A run of so many rows, with so many different responses, is not in two files by chance.</summary>
    private const int OverlapRows = 20, OverlapValues = 5;

    public static IEnumerable<string> Of(
        ColumnBuilder[] columns, ColumnBuilder? response, RowPlaces places, int[]? kept)
    {
        // The first row of each file, and then the end of the last.
        int[] starts = [.. places.Starts, columns[0].Values.Length];
        if (FindSum(columns, places, starts, kept) is { } sum) yield return sum;
        if ((FindCopy(columns, places, starts) ?? FindOverlap(columns, response, places, starts)) is { } copy)
            yield return copy;
        foreach (ColumnBuilder column in columns.Where(column => column.Labels is null))
        {
            if (column.Gaps.Keys.FirstOrDefault(CellAdvice.IsSmallValue) is not { } small) continue;
            yield return $"Warning: if {Wording.Quote(small)} in {Wording.Quote(column.Name)} is a value too " +
                $"small to measure, skipping it shrinks m and raises every risk measure. Use --replace {small}=0.";
        }
    }

    /// <summary>Labels are compared exactly, so a slip in typing one makes another group.</summary>
    public static IEnumerable<string> OfLabels(Column[] groups, IEnumerable<Condition> conditions)
    {
        static string Loose(string label) => NumberText.TryParse(label, out double number, out _) && label.Length < 16
            ? Wording.Number(number) : LabelSet.Loose(label).ToString().ToUpperInvariant();
        foreach (Column column in groups.Where(column => column.LabelNumbers is null))
        {
            if (column.Labels.GroupBy(Loose).FirstOrDefault(alike => alike.Count() > 1) is not { } twins) continue;
            yield return $"Warning: {Wording.Quote(column.Name)} has {Wording.List([.. twins])} as different groups.";
        }
        foreach (Condition condition in conditions.Where(condition => condition.NearMiss is not null))
        {
            yield return $"Warning: --where {Wording.Quote($"{condition}")} takes " +
                $"{Wording.Quote(condition.NearMiss)} for another value. To match both, put | between them.";
        }
        foreach (Condition condition in conditions.Where(condition => condition.IsIdleList))
        {
            yield return $"Warning: --where {Wording.Quote($"{condition}")} names one value, which no row has. Put | " +
                "between several values, and repeat --where for several conditions.";
        }
    }

    public static IEnumerable<string> OfUnusedFlags(
        ColumnBuilder[] columns, string file, ReadOptions options, bool countedDates)
    {
        string unused = $"had no effect on {file}";
        if (options.Dates >= DateStyle.Excel)
        {
            if (!countedDates)
            {
                yield return $"Warning: --dates {unused}. It applies to a column of numbers with :date, :year, " +
                    ":month, :day or :hour after its name.";
            }
        }
        else if (columns.All(column => column.Dates is null)
            && (options.Dates is not null || options.FirstYear is not null))
        {
            yield return $"Warning: {(options.Dates is null ? "--first-year" : "--dates")} {unused}: no column in " +
                "use has dates written as text.";
        }
        if (options.Calendar != CalendarKind.Gregorian
            && Array.Find(columns, column => column.Calendar != options.Calendar) is { } own)
        {
            yield return $"Warning: --calendar {unused}, whose {Wording.Quote(own.Name)} has the calendar " +
                $"{Calendar.NameOf(own.Calendar)}.";
        }
    }

    /// <summary>A folder may hold a file beside its gzipped self, a backup, or the same table as Parquet.</summary>
    private static string? FindCopy(ColumnBuilder[] columns, RowPlaces places, int[] starts)
    {
        ColumnBuilder[] values = Array.FindAll(columns, column => column.Labels is null);
        Dictionary<(int Rows, double Key), Range> seen = [];
        for (int file = 0; starts.Length > 2 && file + 1 < starts.Length; file++)
        {
            (int start, int end) = (starts[file], starts[file + 1]);
            if (end - start < FewestCopiedRows) continue;
            var key = (end - start, values.Sum(column => column.Values[start] + column.Values[end - 1]));
            if (seen.TryAdd(key, start..end)) continue;
            Range other = seen[key];
            if (!values.All(column => column.Values[other].SequenceEqual(column.Values[start..end]))) continue;
            return $"Warning: {places.FileAt(start)} has the same rows as {places.FileAt(other.Start.Value)}, and " +
                "both were read. If it is a copy, leave it out.";
        }
        return null;
    }

    /// <summary>Downloads for periods that overlap have the start of one file in the file before it.</summary>
    private static string? FindOverlap(ColumnBuilder[] columns, ColumnBuilder? response, RowPlaces places, int[] starts)
    {
        for (int file = 1; response is not null && file + 1 < starts.Length; file++)
        {
            // Dry days are all alike.
            int dry = response.Values[starts[file]..starts[file + 1]].IndexOfAnyExcept(0), first = starts[file] + dry;
            if (dry < 0 || first + OverlapRows > starts[file + 1]) continue;
            double[] run = [.. response.Values.Slice(first, OverlapRows)];
            if (run.Distinct().Count() < OverlapValues) continue;
            int at = response.Values[starts[file - 1]..starts[file]].IndexOf(run), before = starts[file - 1] + at;
            bool Repeats(ColumnBuilder column) =>
                column.Values.Slice(before, OverlapRows).SequenceEqual(column.Values.Slice(first, OverlapRows));
            if (at < 0 || !columns.All(Repeats)) continue;
            return $"Warning: the rows from {places.Place(first)} are also at {places.Place(before)}, and both were " +
                "read. If the files overlap, cut one short.";
        }
        return null;
    }

    /// <summary>Each file may end in a row of totals, or have one below each block.</summary>
    private static string? FindSum(ColumnBuilder[] columns, RowPlaces places, int[] starts, int[]? kept)
    {
        foreach (ColumnBuilder column in columns.Where(column => column is { HoldsDates: false, Labels: null }))
        {
            for (int file = 0; file + 1 < starts.Length; file++)
            {
                Span<double> values = column.Values[starts[file]..starts[file + 1]];
                int at = Summaries.FindSubtotal(values) is >= 0 and int subtotal ? subtotal : Summaries.FindSum(values);
                int row = starts[file] + at;
                if (at < 0 || (kept is not null && Array.BinarySearch(kept, row) < 0)) continue;
                return $"Warning: {places.Place(row)} was read as data, but its {Wording.Quote(column.Name)} is the " +
                    "sum of the values above it. If it is a row of totals, remove it and any like it.";
            }
        }
        return null;
    }
}
