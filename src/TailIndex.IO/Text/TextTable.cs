using System.Runtime.CompilerServices;
using System.Text;

namespace TailIndex.IO;

/// <summary>A table in text: finds its dialect from the head of the text, and then reads its rows.</summary>
/// <param name="text">From its start.</param>
/// <param name="shareRead">How much of it has been taken, from 0 to 1; NaN if that is not known.</param>
internal sealed class TextTable(TextReader text, Func<double> shareRead) : ITableFile
{
    private const int HeadLength = 1 << 17;
    private const int HeadLines = 50;

    /// <summary>Enough lines to foretell the length of the table.</summary>
    private const int ForecastLine = 1 << 16;

    /// <summary>Set for text that was made from a sheet, whose separator is known.</summary>
    public char? Separator { get; init; }

    public void ReadInto(TableBuilder table, InputFile file)
    {
        ReadOptions options = table.Options with { Separator = Separator ?? table.Options.Separator };
        SkipLines(options.Skip);
        (string head, bool more) = ReadHead();
        int whole = more ? head.AsSpan().LastIndexOfAny('\r', '\n') + 1 : 0;
        ColumnRequests requests = table.Requests(file);
        TextDialect dialect = TextDialect.Find(whole > 0 ? head[..whole] : head, file.Name, requests, options);
        if (dialect is { Header: null, Data: [] }) throw new InputException($"{file.Name} has no rows of data.");

        // A point may have a label and no coordinates, and must not be dropped as a row of units.
        if (options.PointNames is not null && dialect.Headings is [var names, _, ..])
            dialect = dialect with { Headings = [names], FirstLine = names.Line + 1 };

        int widest = dialect.Data.Select(row => row.Filled).Append(dialect.Width).Max();
        string[]? header = dialect.Header?.Select(name => NumberText.AsTyped(name).ToString()).ToArray();
        var found = new FileColumns(header, widest, "line", dialect.HoldsWords);
        FileBinding binding = table.Bind(file, found with { Separator = dialect.Separator });
        foreach (string note in dialect.Notes(file.Name, requests, options.Skip)) table.Note(file, note);
        foreach ((int source, ColumnBuilder column) in binding.Plan.Sources.Zip(binding.Plan.Builders))
            table.NoteCaption(file, column, dialect.Caption(source));

        using var rows = new Rows(head, text, dialect.Separator, file.Name, options.Skip)
        {
            JoinTimes = dialect is { Header: not null, Data: [var first, ..] }
                && first.Cells.Length > dialect.Width && first.Cells.Any(cell => Rows.IsTime(cell)),
        };
        var screen = new RowScreen(rows, dialect, binding, file.Name);
        ReadRows(rows, screen, binding, dialect.FirstLine);
        foreach (string note in screen.Finish()) table.Note(file, note);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ReadRows(Rows rows, RowScreen screen, FileBinding binding, long firstLine)
    {
        int before = binding.Table.Rows.Added;
        while (rows.MoveNext())
        {
            if (rows.Line >= firstLine && screen.Admits()) binding.Add(rows.Line, new CurrentRow(rows));
            if (rows.Line == ForecastLine)
                binding.Expect((binding.Table.Rows.Added - before) * (1.1 / shareRead() - 1));
        }
    }

    private void SkipLines(int lines)
    {
        for (int c; lines > 0 && (c = text.Read()) >= 0;)
        {
            if (c == '\n' || (c == '\r' && text.Peek() != '\n')) lines--;
        }
    }

    private (string Head, bool More) ReadHead()
    {
        var head = new StringBuilder();
        char[] block = new char[HeadLength];
        for (int lines = 0; lines < HeadLines && head.Length <= 2 * Limits.LineLength;)
        {
            Span<char> read = block.AsSpan(0, text.ReadBlock(block));
            head.Append(read);
            if (read.Length < block.Length) return (head.ToString(), false);
            lines += Math.Max(read.Count('\n'), read.Count('\r'));
        }
        return (head.ToString(), true);
    }

    private readonly struct CurrentRow(Rows rows) : IRow
    {
        public ReadOnlySpan<char> this[int column] => rows[column];

        public ReadOnlySpan<char> Label(int column) => NumberText.AsTyped(rows.Label(column));
    }
}
