using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using csFastFloat;

namespace TailIndex.IO;

/// <summary>
/// Turns the cells of one column of a file into numbers. Its first value decides whether they are dates.
/// </summary>
internal sealed class ColumnBuilder
{
    private readonly List<double> _values = [];
    private readonly Dictionary<string, int> _gaps = new(StringComparer.OrdinalIgnoreCase);
    private readonly RowPlaces _places;
    private readonly MissingValues _missing;
    private readonly ReadOptions _options;

    // A word that came before any value. Only the rest of the column shows whether it may be a code for a gap.
    private (int Row, string Cell)? _firstWord;

    public ColumnBuilder(string name, RowPlaces places, MissingValues missing, ReadOptions options)
    {
        (Name, _places, _missing, _options) = (name, places, missing, options);
    }

    public string Name { get; }

    /// <summary>Numbers, or dates as <see cref="Calendar"/> counts them; NaN where the value is missing.</summary>
    public Span<double> Values => CollectionsMarshal.AsSpan(_values);

    /// <summary>Set once the column has shown a number as text.</summary>
    public NumberCells? Numbers { get; private set; }

    /// <summary>Set once the column has shown a date as text.</summary>
    public DateCells? Dates { get; private set; }

    /// <summary>The file itself types the column as dates.</summary>
    public bool TypedAsDates { get; set; }

    public bool HoldsDates => TypedAsDates || Dates is not null;

    /// <summary>How often each spelling of a missing value was met.</summary>
    public IReadOnlyDictionary<string, int> Gaps => _gaps;

    public void Reserve(int rows) => _values.EnsureCapacity(rows);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(ReadOnlySpan<char> cell)
    {
        // Nearly every cell of a large file is a plain number that can teach us nothing new about the column.
        if (Numbers is { } numbers
            && cell is [.., >= '0' and <= '9']
            && (numbers.Mark == '.' || !cell.Contains('.'))
            && FastDoubleParser.TryParseDouble(cell, out int used, out double value)
            && used == cell.Length
            && double.IsFinite(value))
        {
            _values.Add(value);
        }
        else
        {
            _values.Add(Parse(cell));
        }
    }

    /// <summary>Adds a value that the file holds in binary.</summary>
    public void Add(double value) =>
        _values.Add(double.IsFinite(value) ? value : Parse(double.IsNaN(value) ? "NaN" : value > 0 ? "inf" : "-inf"));

    /// <summary>Blanks the user's numeric codes, once the decimal mark has settled what each number is.</summary>
    public void RemoveCodes()
    {
        if (!_missing.HasNumbers || HoldsDates) return;
        foreach (ref double value in Values)
        {
            if (!double.IsNaN(value) && _missing.Contains(value)) value = Gap(Wording.Number(value));
        }
    }

    /// <summary>Refuses a column that began with words, once all of it has been seen.</summary>
    public void RefuseText()
    {
        if (_firstWord is not var (row, cell)) return;
        throw Numbers is not null || Dates is not null
            ? Refuse(row, cell, Dates is null ? "is not a number" : "is not a date")
            : new InputException($"{_places.File}: column {Wording.Quote(Name)} holds no numbers or dates, only text " +
                $"such as {Wording.Quote(cell)} on {Line(row)}. To compare groups, estimate each one's rows apart.");
    }

    public InputException Error(int row, string problem) =>
        new($"{_places.Place(row)}, column {Wording.Quote(Name)}: {problem}");

    public string Line(int row) => _places.Line(row);

    private double Parse(ReadOnlySpan<char> cell)
    {
        int row = _values.Count;
        if (_missing.Contains(cell)) return Gap(cell);
        if (Dates is not null && DateText.TryParse(cell, out DateText date)) return Dates.Add(row, cell, date);

        bool isNumber = NumberText.TryParse(cell, out double number, out Marks marks);
        if (isNumber && double.IsFinite(number))
        {
            // A code such as −999 may stand among dates too, so it must not decide what the column is.
            if (Numbers is null && marks < Marks.UnclearPoint && _missing.Contains(number)) return Gap(cell);
            if (Dates is null) return (Numbers ??= new(this, _options.Decimal)).Add(row, cell, number, marks);
        }
        else if (isNumber || cell.TrimStart("+-").ToString().ToUpperInvariant() is "INF" or "INFINITY" or "\u221E")
        {
            if (_options.PointNames is not null) return double.NaN;
            throw Refuse(row, cell, "is not a finite number");
        }
        else if (Numbers is null && Dates is null && DateText.TryParse(cell, out date))
        {
            return (Dates = new(this, _options)).Add(row, cell, date);
        }
        else if (Numbers is null && Dates is null && (_firstWord is not null || !cell.ContainsAnyInRange('0', '9')
            || char.IsLetter(cell[0]) || cell[0] == '/'))
        {
            _firstWord ??= (row, cell.ToString());
            return double.NaN;
        }
        RefuseText();
        throw Refuse(row, cell, Dates is not null ? "is not a date"
            : Numbers is not null ? "is not a number" : "is not a number or a date");
    }

    public InputException Refuse(int row, ReadOnlySpan<char> cell, string problem)
    {
        string quoted = Wording.Quote(cell);
        string code = quoted[1..^1].All(char.IsAsciiLetterOrDigit) ? quoted[1..^1] : quoted;

        // To declare "12 mm" or "(5)" missing would throw a value away.
        string repair = cell.ContainsAnyInRange('1', '9') && cell is not ['#', ..]
            ? " If it holds a value, write that plainly." : "";
        return Error(row, $"{quoted} {problem}.{repair} If it marks a missing value, add --missing {code}");
    }

    private double Gap(ReadOnlySpan<char> spelling)
    {
        var gaps = _gaps.GetAlternateLookup<ReadOnlySpan<char>>();
        CollectionsMarshal.GetValueRefOrAddDefault(gaps, spelling, out _)++;
        return double.NaN;
    }
}
