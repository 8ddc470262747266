namespace TailIndex.IO;

/// <summary>Decides a column's decimal mark from all its cells, so that 1.234 is never read by guesswork.</summary>
internal sealed class NumberCells(ColumnBuilder column, char? declared)
{
    // Cells like 1.234 that came before the mark was known. They wait in the column as 1234.
    private readonly List<(int Row, char Mark)> _unclear = [];
    private string _firstUnclear = "";
    private char? _currency;
    private string? _firstLedger;
    private UnitCells? _units;
    private string _reason = $"--decimal {MarkName(declared ?? '.')} was given";

    /// <summary>The decimal mark, or '\0' while no cell has shown it.</summary>
    public char Mark { get; private set; } = declared ?? '\0';

    /// <summary>Set by <see cref="Convert"/> if the cells have suffixes.</summary>
    public string? Unit { get; private set; }

    public double Add(int row, ReadOnlySpan<char> cell, Quantity number)
    {
        (double value, Marks marks) = (number.Value, number.Marks);
        if (number.Suffix != "") (_units ??= new(column)).Add(row, cell, number);
        if (number.IsLedger) _firstLedger ??= Wording.Quote(cell);
        if (cell.IndexOfAny(NumberText.Currencies) is >= 0 and int at && (_currency ??= cell[at]) != cell[at])
            throw column.Error(row, $"{Wording.Quote(cell)} is not in {_currency}, as the cells above it are.");
        if (marks == Marks.None) return value;
        char mark = marks is Marks.DecimalPoint or Marks.UnclearPoint ? '.' : ',';
        if (marks is Marks.UnclearPoint or Marks.UnclearComma)
        {
            if (Mark != '\0') return mark == Mark ? value / 1000 : value;
            if (_unclear.Count == 0) _firstUnclear = Wording.Quote(cell);
            _unclear.Add((row, mark));
        }
        else if (Mark == '\0')
        {
            _reason = $"{column.Line(row)} has {Wording.Quote(cell)}";
            Settle(mark);
        }
        else if (Mark != mark)
        {
            throw column.Error(row,
                $"{Wording.Quote(cell)} needs a decimal {MarkName(mark)}, but {_reason}. A column must keep to one.");
        }
        return value;
    }

    /// <summary>Settles what the column left open, or asks.</summary>
    /// <param name="others">The decimal mark that the file's other columns agree on, or '\0'.</param>
    /// <param name="separator">The character between the file's cells.</param>
    /// <param name="notes">Receives what was assumed.</param>
    public void Finish(char others, char separator, List<string> notes)
    {
        if (_unclear.Count == 0) return;
        bool points = _unclear.TrueForAll(cell => cell.Mark == '.');
        bool commas = _unclear.TrueForAll(cell => cell.Mark == ',');

        // 987 beside 1.234 is how whole numbers with thousands look; decimals would sooner or later show a 1.5.
        bool besideWholeNumbers = column.Values.Length - column.Values.Count(double.NaN) > _unclear.Count;
        Settle((points, commas, separator, others) switch
        {
            (true, _, ',', not ',') => '.',
            (_, true, not ',', '.') when !besideWholeNumbers => throw Ask(),
            (_, _, _, not '\0') => others,
            (true, _, not ';', _) when !besideWholeNumbers => '.',
            (_, true, ',', _) when besideWholeNumbers => '.',
            _ => throw Ask(),
        });

        bool thousands = Mark == '.' ? !points : !commas;
        if (thousands || (others == '\0' && separator != ','))
        {
            notes.Add($"Read {_firstUnclear} in column {Wording.Quote(column.Name)} as " +
                $"{(thousands ? "thousands" : "a decimal")}. If that is wrong, add --decimal " +
                $"{MarkName(Mark == '.' ? ',' : '.')}.");
        }
    }

    /// <summary>Brings cells with suffixes to one unit, and says how they and a ledger's signs were read.</summary>
    public void Convert(List<string> notes)
    {
        Unit = _units?.Finish(isMoney: _currency is not null, notes);
        if (_firstLedger is not null)
            notes.Add($"Read {_firstLedger} and its like in column {Wording.Quote(column.Name)} as negative.");
    }

    private InputException Ask() => column.Error(_unclear[0].Row,
        $"{_firstUnclear} may have a decimal mark or a thousands separator, and no other cell shows which. " +
        "Add --decimal point or --decimal comma.");

    private void Settle(char mark)
    {
        Mark = mark;

        // Both numbers are exact, so the quotient is rounded just as parsing would round it.
        foreach ((int row, char written) in _unclear)
        {
            if (written == mark) column.Values[row] /= 1000;
        }
        _unclear.Clear();
    }

    private static string MarkName(char mark) => mark == '.' ? "point" : "comma";
}
