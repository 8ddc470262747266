namespace TailIndex.IO;

/// <summary>One <c>--where</c>: a column, a comparison and a value.</summary>
internal sealed class Condition
{
    private readonly string _text, _comparison;
    private readonly string[] _values;

    // Each value as a number, or NaN; and the date, if the only value is one.
    private readonly double[] _numbers;
    private readonly DateText? _date;
    private bool _hasMatched;

    /// <summary>From text such as <c>depth&lt;70</c>, <c>date:year&gt;=2000</c> or <c>site=A|B</c>.</summary>
    public Condition(string text)
    {
        int at = text.AsSpan().IndexOfAny("=<>");
        if (at > 0 && text[(at - 1)..] is ['!', '=', ..]) at--;
        if (at < 0 || text[..at].Trim() == "") throw Mistake("COL=VALUE, or have !=, <, <=, > or >= for the =", text);
        int end = at + (text[at..] is [_, '=', ..] ? 2 : 1);
        (_text, Column, _comparison) = (text, text[..at].Trim(), text[at..end].Replace("==", "="));
        _values = [.. text[end..].Split('|').Select(value => value.Trim()).Select(
            value => value is ['"', .., '"'] or ['\'', .., '\''] ? value[1..^1] : value)];
        _numbers = [.. _values.Select(value => Number(value, '.'))];
        if (_values is [var only] && double.IsNaN(_numbers[0]) && DateText.TryParse(only, out DateText date)
            && date.Form is DateForm.Known or DateForm.TimeOnly)
        {
            _date = date;
        }
        if (!IsEquality && _date is null && _numbers is not [not double.NaN])
            throw Mistake($"a comparison with one number, or one date like 2020-03-15, after {_comparison}", text);
    }

    /// <summary>As typed, perhaps with a part of a date.</summary>
    public string Column { get; }

    /// <summary>It compares by = or !=, and not with a date, so each cell can answer it by itself.</summary>
    public bool MatchesCells => IsEquality && _date is null;

    /// <summary>It keeps the rows that have a given label.</summary>
    public bool Picks => _comparison == "=" && _date is null;

    /// <summary>A date without a zone is compared with the clock as written.</summary>
    public bool IsLocal => _date is not { Zone: not 0 } && _values[0] is not [.., 'Z'];

    /// <summary>The first cell that was unequal to a value only by its case or a final stop.</summary>
    public string? NearMiss { get; private set; }

    /// <summary>It reads like a list or like several conditions, and as one value it has ruled out no cell.</summary>
    public bool IsIdleList => _comparison == "!=" && MatchesCells && !_hasMatched
        && _values.Any(value => value.Any(",;&=<>".Contains));

    private bool IsEquality => _comparison is "=" or "!=";

    /// <summary>Whether a cell passes. Numbers match by value, so 60 is also 00060, and 1 is also true.</summary>
    public bool Holds(ReadOnlySpan<char> cell, char decimalMark)
    {
        bool equal = false;
        for (int i = 0; i < _values.Length && !equal; i++)
        {
            // A long serial number has more digits than a double can tell apart.
            equal = cell.SequenceEqual(_values[i])
                || (Math.Abs(_numbers[i]) < 1e15 && Meant(Number(cell, decimalMark)) == _numbers[i]);
        }
        for (int i = 0; i < _values.Length && !equal && NearMiss is null; i++)
        {
            if (LabelSet.Loose(cell).Equals(_values[i], StringComparison.OrdinalIgnoreCase)) NearMiss = cell.ToString();
        }
        _hasMatched |= equal;
        return equal == (_comparison == "=");
    }

    /// <summary>The test for the values of a column, or null if the condition's value is of another kind.</summary>
    public Predicate<double>? TestFor(ColumnKind kind, CalendarKind calendar)
    {
        if (kind != ColumnKind.Date && _date is null)
            return _numbers.Any(double.IsNaN) ? null : value => Compare(Meant(value), _numbers);
        if (_date is { Form: DateForm.TimeOnly } time)
            return kind == ColumnKind.Hour ? value => Compare(value, [time.Time / 3600]) : null;
        if (kind != ColumnKind.Date) return null;

        DatePrecision known = DatePrecision.Day;
        double seconds = _date is { } date
            ? Calendar.Seconds(date.First, date.Second, date.Third, calendar) + date.Time - date.Zone
            : _numbers is [var digits] ? Calendar.FromDigits(digits, calendar, out known) : double.NaN;
        if (double.IsNaN(seconds) || known != DatePrecision.Day) return null;

        // A date without a time stands for its whole day.
        double[] days = [seconds / Calendar.SecondsPerDay];
        bool wholeDay = double.IsInteger(days[0]) && !_values[0].Contains(':');
        return value => Compare(wholeDay ? Math.Floor(value) : value, days);
    }

    public InputException Mismatch(ColumnKind kind) => new($"--where {Wording.Quote(_text)} cannot be tested: " + (
        kind == ColumnKind.Date
            ? $"the column holds dates. Give a whole date like 2020-03-15, or compare a part such as {Column}:year."
            : $"{Wording.Quote(Column)} gives numbers, so compare it with a number."));

    public override string ToString() => _text;

    /// <summary>50.099998474121094 is not below 50.1, if that is what it was before it became a float.</summary>
    private double Meant(double value)
    {
        foreach (double number in _numbers)
        {
            if (Singles.StandsFor(value, number)) return number;
        }
        return value;
    }

    private bool Compare(double value, ReadOnlySpan<double> with) => _comparison switch
    {
        "=" => with.Contains(value),
        "!=" => !with.Contains(value),
        "<" => value < with[0],
        "<=" => value <= with[0],
        ">" => value > with[0],
        _ => value >= with[0],
    };

    private static double Number(ReadOnlySpan<char> text, char decimalMark) =>
        text.Equals("true", StringComparison.OrdinalIgnoreCase) ? 1
        : text.Equals("false", StringComparison.OrdinalIgnoreCase) ? 0
        : !NumberText.TryParse(text, out double value, out Marks marks) ? double.NaN
        : marks == (decimalMark == '.' ? Marks.UnclearPoint : Marks.UnclearComma) ? value / 1000 : value;

    private static InputException Mistake(string rule, string text) => new(
        $"--where must be {rule}, not {Wording.Quote(text)}. In a shell, put quotes round a condition with < or >.");
}
