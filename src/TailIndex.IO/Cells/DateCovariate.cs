namespace TailIndex.IO;

/// <summary>
/// A date or a part of it, from one column, from a date and a time of day, or from columns for the year, month and day
/// and perhaps the hour, minute and second.
/// </summary>
internal sealed class DateCovariate
{
    private const double SecondsIn1970 = 365 * Calendar.SecondsPerDay;

    private readonly ColumnBuilder[] _sources;
    private readonly ColumnKind _kind;
    private readonly DateStyle? _style;

    public DateCovariate(ColumnBuilder[] sources, ColumnKind kind, DateStyle? style)
    {
        (_sources, _kind, _style) = (sources, kind, style);
        bool timesOnly = sources[0].Dates is { TimesOnly: true };
        if (sources.Length == 1 && timesOnly && kind is not (ColumnKind.Hour or ColumnKind.Date))
            throw new InputException($"Column {Wording.Quote(sources[0].Name)} holds times of day, without dates.");

        bool joinable = sources.Length switch
        {
            1 => true,
            2 => !timesOnly && sources[1].Dates is { TimesOnly: true },
            _ => !sources.Any(source => source.HoldsDates),
        };
        if (!joinable)
        {
            throw new InputException(
                $"The columns {Wording.List([.. sources.Select(source => source.Name)])} do not make a date. " +
                "Join them as DATE+TIME, or as YEAR+MONTH+DAY with +HOUR+MINUTE+SECOND as far as you have them.");
        }
    }

    public bool HasZones => _sources[^1].Dates is { HasZones: true };

    /// <summary>The dates are numbers that count days, seconds or milliseconds.</summary>
    public bool IsCount => _sources is [{ HoldsDates: false }, ..] and { Length: <= 2 }
        && _style is DateStyle.Excel or DateStyle.UnixSeconds or DateStyle.UnixMilliseconds;

    /// <summary>A warning if Unix times all fall in 1970, as they do when read in too fine a unit.</summary>
    public string? DoubtOfUnit()
    {
        if (!IsCount || _style == DateStyle.Excel) return null;
        foreach (double value in _sources[0].Values)
        {
            if (!double.IsNaN(value) && Calendar.FromNumber(value, _style) is not (>= 0 and < SecondsIn1970))
                return null;
        }
        return $"Warning: --dates puts all of {Wording.Quote(_sources[0].Name)} in 1970. " + (
            _style == DateStyle.UnixMilliseconds
                ? "If it counts seconds, use --dates unix."
                : "If it counts a spreadsheet's days, use --dates excel.");
    }

    public double At(int row)
    {
        foreach (ColumnBuilder source in _sources)
        {
            if (double.IsNaN(source.Values[row])) return double.NaN;
        }
        double seconds = _sources.Length > 2 ? FromParts(row) : FromColumn(row);
        if (_sources.Length == 2) seconds += _sources[1].Values[row];
        if (!Calendar.InRange(seconds)) throw _sources[0].Error(row, "the date is not between the years 1 and 9999.");

        // Elapsed time needs one clock for all rows. The season and the hour are those of the place.
        if (_kind == ColumnKind.Date) seconds -= _sources[^1].Dates?.Zone(row) ?? 0;
        return DateParts.Of(seconds, (DatePart)_kind);
    }

    private double FromColumn(int row)
    {
        ColumnBuilder source = _sources[0];
        double value = source.Values[row];
        if (source.HoldsDates) return value;
        double seconds = Calendar.FromNumber(value, _style);
        return !double.IsNaN(seconds) ? seconds : throw source.Error(row,
            $"{Wording.Number(value)} is not a date{(IsCount ? " in the unit of --dates" : "")}. {Advice(value)}" +
            "To use the numbers as they are, leave out the :part.");
    }

    /// <summary>The size of a recent Unix time shows its unit.</summary>
    private string Advice(double value) => value switch
    {
        >= 1e17 => "If it counts nanoseconds, divide the column by 1e9 and read it as Unix seconds. ",
        >= 1e14 => "If it counts microseconds, divide the column by 1e6 and read it as Unix seconds. ",
        _ when !IsCount => "For a spreadsheet's day numbers add --dates excel, and for Unix time --dates unix or " +
            "--dates unix-ms. ",
        >= 1e11 => "If it counts milliseconds, use --dates unix-ms. ",
        > 0 => "If it counts seconds, use --dates unix. ",
        _ => "",
    };

    private double FromParts(int row)
    {
        Span<double> parts = [0, 0, 0, 0, 0, 0];
        for (int i = 0; i < _sources.Length; i++) parts[i] = _sources[i].Values[row];
        double seconds = parts[0] < 100 ? double.NaN : Calendar.FromParts(parts);
        return !double.IsNaN(seconds) ? seconds : throw _sources[0].Error(row,
            $"{string.Join('+', parts[.._sources.Length].ToArray().Select(Wording.Number))} is not a date. " +
            "Join the columns in the order YEAR+MONTH+DAY, with the year in full.");
    }
}
