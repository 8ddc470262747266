using System.Runtime.CompilerServices;

namespace TailIndex.IO;

/// <summary>The way from one file's rows into the table.</summary>
internal sealed class FileBinding
{
    private const int RowsBetweenChecks = 1 << 16;
    private const int MostFailuresShown = 12;

    private readonly InputFile _file;
    private readonly char _decimalMark;

    public FileBinding(TableBuilder table, InputFile file, FileColumns found, ColumnPlan plan)
    {
        (Table, _file, Plan) = (table, file, plan);
        _decimalMark = table.Options.Decimal ?? (found.Separator == ';' ? ',' : '.');
        int[] used = [.. plan.Sources, .. plan.Tests.Where(test => test.Condition.Picks).Select(test => test.Source)];
        Watched = table.Options.Response is null || !found.IsLong ? [] : table.Watch.Choose(file, found, used);
    }

    public TableBuilder Table { get; }

    public ColumnPlan Plan { get; }

    /// <summary>Columns that are not in use, but may show that the rows hold different quantities.</summary>
    public (int Source, LabelSample Sample)[] Watched { get; }

    /// <summary>Adds a row of text, if it meets the conditions.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add<TRow>(long line, TRow cells) where TRow : struct, IRow
    {
        foreach ((int source, Condition condition) in Plan.Tests)
        {
            if (Passes(condition, source < 0 ? _file.Constant(source) : cells.Label(source))) continue;
            Table.Rows.Rejected++;
            return;
        }
        int row = StartRow(line);
        (int[] sources, ColumnBuilder[] columns) = (Plan.Sources, Plan.Builders);
        for (int i = 0; i < sources.Length; i++)
        {
            int source = sources[i];
            columns[i].Add(
                source < 0 ? _file.Constant(source) : columns[i].Labels is null ? cells[source] : cells.Label(source));
        }
        if (Watched is [] || !PoolingWatch.Samples(row)) return;
        foreach ((int source, LabelSample sample) in Watched)
            sample.Add(row, source < 0 ? _file.Constant(source) : cells.Label(source));
    }

    public bool Passes(Condition condition, ReadOnlySpan<char> cell)
    {
        if (condition.Holds(cell, _decimalMark)) return true;

        // The cells are shown only if no row is left.
        if (Table.Rows.Added > 0) return false;
        if (!Table.Failures.TryGetValue(condition, out LabelSet? seen)) Table.Failures[condition] = seen = new();
        if (seen.Texts.Count < MostFailuresShown) seen.PlaceOf(cell);
        return false;
    }

    /// <summary>Returns the row's place in the table.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int StartRow(long line)
    {
        int row = Table.Rows.Added++;
        Table.Places.Set(row, line);
        if (row % RowsBetweenChecks == 0 || row >= Limits.Rows)
            Limits.CheckRows(Table.Places.File, row + 1L, Plan.Builders.Length);
        return row;
    }

    /// <summary>
    /// Growing by doubling would leave three times the data behind. A forecast may be wrong: it refuses nothing.
    /// </summary>
    public void Expect(double moreRows)
    {
        double rows = Table.Rows.Added + moreRows;
        if (!Limits.Allow(rows, Plan.Builders.Length)) return;
        foreach (ColumnBuilder column in Plan.Builders) column.Reserve((int)rows);
    }
}
