using System.Runtime.CompilerServices;

namespace TailIndex.IO;

/// <summary>Some rows of a binary file. A column is decoded only if it is asked for.</summary>
/// <param name="Rows">How many.</param>
/// <param name="Read">Decodes one of the file's columns.</param>
/// <param name="Place">The number of one of these rows in the file, from 1.</param>
internal sealed record Block(int Rows, Func<int, Cells> Read, Func<int, long> Place);

/// <summary>
/// Adds the blocks of a binary file to the table. Rows that a condition or a gap rules out are dropped at once, so
/// memory follows the rows that are kept, and a block without any is not read further.
/// </summary>
/// <param name="binding">The way into the table.</param>
/// <param name="file">Gives the columns that are the same throughout the file.</param>
/// <param name="gap">What the format calls an absent value.</param>
internal sealed class BlockFeeder(FileBinding binding, InputFile file, string gap)
{
    private readonly ColumnPlan _plan = binding.Plan;
    private readonly TableBuilder _table = binding.Table;
    private readonly Dictionary<int, Cells> _read = [];
    private readonly int _before = binding.Table.Rows.Added;
    private int[] _rows = [];
    private int _count;

    /// <summary>Makes room for the file's further rows, if they are kept as often as those so far.</summary>
    public void Forecast(double shareRead) => binding.Expect((_table.Rows.Added - _before) * (1.05 / shareRead - 1));

    public void Add(Block block)
    {
        Cells Column(int source) => _read.TryGetValue(source, out Cells? cells) ? cells : _read[source] =
            source < 0 ? new Cells(new double[block.Rows]) { Labels = [file.Constant(source)] } : block.Read(source);

        _read.Clear();
        if (_rows.Length < block.Rows) _rows = new int[block.Rows];
        for (_count = 0; _count < block.Rows; _count++) _rows[_count] = _count;
        foreach ((int source, Condition condition) in _plan.Tests)
        {
            if (_count > 0) Test(condition, Column(source));
        }
        foreach ((Condition condition, ColumnChoice choice) in _plan.Comparisons)
        {
            if (_count > 0 && choice.Sources is [int only])
                Compare(condition, choice.Kind, Column(_plan.Sources[only]));
        }
        _table.Rows.Rejected += block.Rows - _count;
        if (_count == 0) return;

        Cells[] columns = [.. _plan.Sources.Select(Column)];
        if (_table.Options.PointNames is null) DropIncomplete(columns);
        int first = _table.Rows.Added;
        StartRows(block);
        for (int i = 0; i < columns.Length; i++) _plan.Builders[i].Add(columns[i], _rows.AsSpan(0, _count));
        foreach ((int source, LabelSample sample) in binding.Watched) Sample(sample, first, () => Column(source));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void StartRows(Block block)
    {
        foreach (int row in _rows.AsSpan(0, _count)) binding.StartRow(block.Place(row));
    }

    private void Test(Condition condition, Cells cells)
    {
        if (cells.AreDates) throw condition.Mismatch(ColumnKind.Date);

        // Such a column has few different values.
        Dictionary<double, bool> answers = [];
        Keep(cells, row => answers.TryGetValue(cells.Values[row], out bool passes) ? passes
            : answers[cells.Values[row]] = binding.Passes(condition, cells.Text(row)));
    }

    /// <summary>Anticipates a comparison, if the values are already what the finished column will hold.</summary>
    private void Compare(Condition condition, ColumnKind? asked, Cells cells)
    {
        ColumnKind kind = asked ?? (cells.AreDates ? ColumnKind.Date : ColumnKind.Number);
        if (cells.Labels is not null || cells.Zone is not null || cells.AreDates == (kind == ColumnKind.Number)
            || _table.Options.Codes.Any(code => !double.IsNaN(code.Value) && !code.IsImplied)
            || condition.TestFor(kind, cells.Calendar) is not { } holds)
        {
            return;
        }
        Keep(cells, row => cells.Values[row] is var value && (!double.IsFinite(value)
            || holds(cells.AreDates ? DateParts.Of(value, (DatePart)kind, cells.Calendar) : value)));
    }

    /// <summary>Asks once for each run of equal values, as a grid's coordinates have them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Keep(Cells cells, Func<int, bool> passes)
    {
        (int kept, double last, bool answer) = (0, double.NaN, false);
        foreach (int row in _rows.AsSpan(0, _count))
        {
            if (cells.Values[row] != last) (last, answer) = (cells.Values[row], passes(row));
            if (answer) _rows[kept++] = row;
        }
        _count = kept;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void DropIncomplete(Cells[] columns)
    {
        bool[]? incomplete = null;
        for (int i = 0; i < columns.Length; i++)
        {
            (double[] values, int nulls, int others) = (columns[i].Values, 0, 0);
            for (int at = 0; at < _count; at++)
            {
                if (!double.IsNaN(values[_rows[at]])) continue;
                (incomplete ??= new bool[_count])[at] = true;
                if (Cells.IsNull(values[_rows[at]])) nulls++;
                else others++;
            }
            if (nulls > 0) _plan.Builders[i].Gap(gap, nulls);
            if (others > 0) _plan.Builders[i].Gap("NaN", others);
        }
        if (incomplete is null) return;
        int kept = 0;
        for (int at = 0; at < _count; at++)
        {
            if (!incomplete[at]) _rows[kept++] = _rows[at];
        }
        _table.Rows.Incomplete += _count - kept;
        _count = kept;
    }

    private void Sample(LabelSample sample, int firstRow, Func<Cells> read)
    {
        for (int at = 0; at < _count && sample.IsAlive; at++)
        {
            if (PoolingWatch.Samples(firstRow + at)) sample.Add(firstRow + at, read().Text(_rows[at]));
        }
    }
}
