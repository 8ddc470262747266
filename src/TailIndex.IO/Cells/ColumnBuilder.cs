using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace TailIndex.IO;

/// <summary>
/// Turns the cells of one column into numbers. Its first value decides whether they are dates. A column that names
/// groups holds the places of its labels instead.
/// </summary>
internal sealed class ColumnBuilder(string name, RowPlaces places, CellCodes codes, ReadOptions options)
{
    private readonly List<double> _values = [];
    private readonly Dictionary<string, long> _gaps = new(StringComparer.OrdinalIgnoreCase);

    // Cells that --replace gives a value. They wait as NaN, out of reach of decimal marks and units.
    private readonly List<(int Row, double Value)> _replaced = [];
    private List<int>? _zones;

    // A word that came before any value. Only the rest of the column shows whether it may be a code for a gap.
    private (int Row, string Cell)? _firstWord;

    // The first cells that came from a format with types of its own.
    private Cells? _typed;

    public string Name => name;

    /// <summary>Numbers, or dates as <see cref="IO.Calendar"/> counts them; NaN where the value is missing.</summary>
    public Span<double> Values => CollectionsMarshal.AsSpan(_values);

    /// <summary>Set for a column that names groups.</summary>
    public LabelSet? Labels { get; init; }

    /// <summary>Set once the column has shown a number as text.</summary>
    public NumberCells? Numbers { get; private set; }

    /// <summary>Set once the column has shown a date as text.</summary>
    public DateCells? Dates { get; private set; }

    public bool HoldsDates => _typed is { AreDates: true } || Dates is not null;

    public CalendarKind Calendar => _typed is { AreDates: true } ? _typed.Calendar : options.Calendar;

    /// <summary>As the file or the cells give it; empty if they do not.</summary>
    public string Unit => Numbers?.Unit ?? _typed?.Unit ?? "";

    /// <summary>How often each spelling of a missing value was met.</summary>
    public IReadOnlyDictionary<string, long> Gaps => _gaps;

    /// <summary>The time zone that the file names for the column.</summary>
    public ZoneClock? StoredZone => _typed?.Zone;

    public bool HasZones => _zones is not null;

    /// <summary>How many seconds a row's clock is ahead of UTC.</summary>
    public int Zone(int row) => _zones is not null && row < _zones.Count ? _zones[row] : 0;

    public void SetZone(int row, int seconds)
    {
        if (seconds == 0) return;
        _zones ??= [];
        while (_zones.Count < row) _zones.Add(0);
        _zones.Add(seconds);
    }

    /// <summary>Whether any value that is not missing passes the test.</summary>
    public bool Any(Predicate<double> test) => _values.Exists(value => !double.IsNaN(value) && test(value));

    /// <summary>The first value that is not missing.</summary>
    public double First() => _values.Find(value => !double.IsNaN(value));

    public void Reserve(int rows) => _values.EnsureCapacity(rows);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(ReadOnlySpan<char> cell)
    {
        // Nearly every cell of a large file is a plain number that can teach us nothing new about the column.
        if (Numbers is { } numbers
            && cell is [.., >= '0' and <= '9']
            && (numbers.Mark == '.' || !cell.Contains('.'))
            && PlainNumber.TryParse(cell, out double value))
        {
            _values.Add(value);
        }
        else
        {
            _values.Add(Labels is null ? Parse(cell) : codes.Contains(cell) ? Gap(cell) : Labels.PlaceOf(cell));
        }
    }

    /// <summary>Adds the given rows of cells that a file holds in binary.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(Cells cells, ReadOnlySpan<int> rows)
    {
        if (cells.Labels is not null || Labels is not null)
        {
            foreach (int row in rows) Add(cells.Text(row));
            return;
        }
        _typed ??= cells with { Values = [] };
        if (cells.Differs(_typed) is { } how && !rows.IsEmpty) throw Error(_values.Count, how);
        foreach (int row in rows)
        {
            double value = cells.Values[row];
            if (!double.IsFinite(value))
            {
                value = Parse(cells.Text(row));
            }
            else if (cells.Zone?.OffsetAt(value) is { } offset)
            {
                SetZone(_values.Count, offset);
                value += offset;
            }
            _values.Add(value);
        }
    }

    /// <summary>Counts a missing value, and returns the NaN that stands for it.</summary>
    public double Gap(ReadOnlySpan<char> spelling, int times = 1)
    {
        var gaps = _gaps.GetAlternateLookup<ReadOnlySpan<char>>();
        CollectionsMarshal.GetValueRefOrAddDefault(gaps, spelling, out _) += times;
        return double.NaN;
    }

    /// <summary>Refuses a column that began with words, or that mixes numbers and dates.</summary>
    public void RefuseText()
    {
        if (_typed is not null && (_typed.AreDates ? Numbers is not null : Dates is not null))
            throw new InputException($"Column {Wording.Quote(Name)} holds dates in one file and numbers in another.");
        if (_firstWord is not var (row, cell)) return;
        throw Numbers is not null || Dates is not null || _replaced.Count > 0
            ? Refuse(row, cell, Dates is null ? "is not a number" : "is not a date")
            : new InputException($"{places.File}: column {Wording.Quote(Name)} holds no numbers or dates, only text " +
                $"such as {Wording.Quote(cell)} on {Line(row)}. To compare groups, give the column to --by.");
    }

    /// <summary>Settles the values, once all cells are in. See <see cref="NumberCells.Finish"/>.</summary>
    public void Finish(char otherMark, char separator, List<string> notes)
    {
        Numbers?.Finish(otherMark, separator, notes);
        Dates?.Finish(notes);

        // Only the decimal mark settles which number a cell is. A warning names a code in the unit of the results.
        FindNumericCodes();
        Numbers?.Convert(notes);
        if (Numbers?.Unit is not null) FindNumericCodes();
        foreach ((int row, double value) in _replaced) _values[row] = value;
        if (_replaced.Count == 0 || codes.AreImplied) return;
        if (HoldsDates) throw Error(_replaced[0].Row, "--replace gives numbers, but the column holds dates.");
        notes.Add($"Replaced {Wording.Count(_replaced.Count, "cell")} of column {Wording.Quote(Name)}.");
    }

    public InputException Error(int row, string problem) =>
        new($"{places.Place(row)}, column {Wording.Quote(Name)}: {problem}");

    public string Line(int row) => places.Line(row);

    public InputException Refuse(int row, ReadOnlySpan<char> cell, string problem) => Error(row,
        $"{Wording.Quote(cell)} {problem}." +
        (Dates is null ? CellAdvice.ForNumber(cell.ToString()) : CellAdvice.ForDate(cell.ToString())));

    private double Parse(ReadOnlySpan<char> cell)
    {
        int row = _values.Count;
        if (codes.TryFind(cell, out double meaning)) return Coded(row, cell, meaning);
        if (Dates is not null && DateText.TryParseCell(cell, out DateText date)) return Dates.Add(row, cell, date);

        bool isNumber = Quantity.TryParse(cell, out Quantity number);
        if (isNumber && double.IsFinite(number.Value))
        {
            // A code such as −999 may stand among dates too, so it must not decide what the column is.
            if (Numbers is null && number.Marks < Marks.UnclearPoint && codes.TryFind(number.Value, out meaning))
                return Coded(row, cell, meaning);
            if (Dates is null) return (Numbers ??= new(this, options.Decimal)).Add(row, cell, number);
            if (cell.Length == 4 && IO.Calendar.IsYear(number.Value)) return Dates.AddYear(row, number.Value);
        }
        else if (isNumber || cell.TrimStart("+-").ToString().ToUpperInvariant() is "INF" or "INFINITY" or "\u221E")
        {
            return options.PointNames is not null
                ? double.NaN : throw Error(row, $"{Wording.Quote(cell)} is not a finite number.");
        }
        else if (Dates is null && DateText.TryParseCell(cell, out date)
            && (Numbers is null || !Any(value => !IO.Calendar.IsYear(value))))
        {
            return StartDates().Add(row, cell, date);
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

    /// <summary>The oldest dates of a record may be bare years, which have passed for numbers so far.</summary>
    private DateCells StartDates()
    {
        int years = Numbers is null ? 0 : _values.Count;
        (Dates, Numbers) = (new(this, options), null);
        for (int row = 0; row < years; row++)
        {
            if (!double.IsNaN(_values[row])) _values[row] = Dates.AddYear(row, _values[row]);
        }
        return Dates;
    }

    private void FindNumericCodes()
    {
        Span<double> values = codes.HasNumbers && !HoldsDates && Labels is null ? Values : [];
        for (int row = 0; row < values.Length; row++)
        {
            if (codes.TryFind(values[row], out double meaning))
                values[row] = Coded(row, Wording.Number(values[row]), meaning);
        }
    }

    private double Coded(int row, ReadOnlySpan<char> cell, double meaning)
    {
        if (double.IsNaN(meaning)) return Gap(NumberText.AsTyped(cell));
        _replaced.Add((row, meaning));
        return double.NaN;
    }
}
