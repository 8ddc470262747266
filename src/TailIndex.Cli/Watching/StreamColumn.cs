using System.Globalization;

namespace TailIndex.Cli;

/// <summary>
/// Reads one column of a stream, cell by cell. It cannot see the whole column, so it guesses nothing: a number has a
/// decimal point, and a date shows which part is the year and which the month.
/// </summary>
internal sealed class StreamColumn
{
    private readonly CellCodes _codes;
    private readonly bool _isTime, _commasGroup;

    /// <param name="choice">Where it is, and which part of a date it stands for.</param>
    /// <param name="codes">The user's spellings, for this column or others.</param>
    /// <param name="isTime">Whether it takes dates as well as numbers, and gives them in seconds.</param>
    /// <param name="separator">Where commas separate the cells, one inside a number marks thousands.</param>
    public StreamColumn(ColumnChoice choice, IEnumerable<CellCode> codes, bool isTime, char? separator)
    {
        if (choice.Sources is not [int source])
            throw new InputException("watch needs a date in one column; it cannot join several with +.");
        ColumnKind kind = choice.Kind ?? ColumnKind.Number;
        string suffix = kind is ColumnKind.Number or ColumnKind.Date ? "" : $"_{kind.ToString().ToLowerInvariant()}";
        (Source, Column, _isTime) = (source, new(choice.Name + suffix, [], kind), isTime);
        _commasGroup = separator == ',';
        _codes = new([.. codes.Where(code => code.Column is not { } column
            || ColumnRequests.Fold(column) == ColumnRequests.Fold(choice.Name) || column == $"{source + 1}")]);
    }

    /// <summary>Its place in a row, from 0.</summary>
    public int Source { get; }

    /// <summary>Its name and kind, without values.</summary>
    public Column Column { get; }

    /// <summary>What a cell should hold, for messages.</summary>
    public string Expected => _isTime ? "a number, or a date such as 2020-03-15T06:00:00"
        : Column.Kind == ColumnKind.Number ? "a number such as 1234.5"
        : "a date such as 2020-03-15T06:00:00";

    /// <summary>A missing value is read as NaN.</summary>
    public bool TryRead(ReadOnlySpan<char> cell, out double value)
    {
        bool isNumber = Column.Kind == ColumnKind.Number;
        if (isNumber && double.TryParse(cell, NumberStyles.Float, CultureInfo.InvariantCulture, out value))
            return _codes.TryFind(value, out value) || !double.IsInfinity(value);
        if (_codes.TryFind(cell, out value)) return true;

        // To skip 1,722.40 and read 950.10 would cut off the very tail.
        if (isNumber && Quantity.TryParse(cell, out Quantity number) && number.Suffix == "" && IsCertain(number))
            return _codes.TryFind(number.Value, out value) || double.IsFinite(value);
        if ((isNumber && !_isTime) || !DateText.TryParse(cell, out DateText date) || date.Form != DateForm.Known)
            return false;

        // The parts of a date are those of its own clock.
        value = date.Start(CalendarKind.Gregorian) - (_isTime || Column.Kind == ColumnKind.Date ? date.Zone : 0);
        if (double.IsNaN(value)) return false;
        if (!_isTime) value = DateParts.Of(value, (DatePart)Column.Kind, CalendarKind.Gregorian);
        return true;
    }

    private bool IsCertain(Quantity number) =>
        number.Marks is Marks.None or Marks.DecimalPoint || (number.Marks == Marks.UnclearComma && _commasGroup);
}
