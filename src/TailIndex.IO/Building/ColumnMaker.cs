using System.Globalization;

namespace TailIndex.IO;

/// <summary>Makes the columns that were asked for from the finished cells of the rows that are kept.</summary>
internal sealed class ColumnMaker(ColumnBuilder[] builders, ReadOptions options, List<string> notes)
{
    /// <summary>Some column took its dates from <c>--dates excel</c> or the like.</summary>
    public bool CountedDates { get; private set; }

    private bool IsData => options.PointNames is null;

    /// <summary>
    /// Makes one of the requested columns. Those after the response, such as a time, are no covariates.
    /// </summary>
    public Column MakeRequested(ColumnChoice choice, int[]? kept, int place)
    {
        Column column = Make(choice, kept, local: false, lenient: place > options.Response);
        if (column.Kind != ColumnKind.Number || place == options.Response) return column;
        if (Singles.Restore(column.Values))
        {
            notes.Add($"Column {Wording.Quote(column.Name)} has been through single precision. Its values were read " +
                "as the short decimals that they stand for.");
        }
        if (IsData && choice.Kind is null && HoldsMonths(builders[choice.Sources[0]]))
        {
            notes.Add(
                $"Warning: {Wording.Quote(column.Name)} was read as plain numbers, in which January is 89 after " +
                "December. If it holds months like 202003, put :date, :year or :month after its name.");
        }
        return column;
    }

    /// <summary>The values that a condition is tested on.</summary>
    public Column MakeCompared(ColumnChoice choice, int[]? kept, bool local) => Make(choice, kept, local);

    /// <summary>Each row's group, as a place among labels that are in numerical order or else alphabetical.</summary>
    public Column MakeGroups(ColumnChoice choice, int[]? kept)
    {
        IReadOnlyList<string>? texts = builders[choice.Sources[0]].Labels?.Texts;
        Column column = Make(texts is null ? choice : choice with { Kind = ColumnKind.Number }, kept, local: true);
        (double Value, string Label)[] groups = [.. column.Values.Distinct().Select(value => (value,
            texts?[(int)value] ?? (column.Kind == ColumnKind.Date
                ? Calendar.Text(value * Calendar.SecondsPerDay, column.Calendar) : Wording.Number(value))))];
        static double Number(string label) =>
            double.TryParse(label, CultureInfo.InvariantCulture, out double number) ? number : double.PositiveInfinity;
        groups = [.. groups.OrderBy(group => Number(group.Label)).ThenBy(group => group.Label, StringComparer.Ordinal)];

        Dictionary<double, int> places = groups.Index().ToDictionary(group => group.Item.Value, group => group.Index);
        foreach (ref double value in column.Values.AsSpan()) value = places[value];
        return new Column(column.Name, column.Values, ColumnKind.Number)
        {
            Labels = [.. groups.Select(group => group.Label)],
            LabelNumbers = groups.All(group => Wording.Number(Number(group.Label)) == group.Label)
                ? [.. groups.Select(group => Number(group.Label))] : null,
        };
    }

    private Column Make(ColumnChoice choice, int[]? kept, bool local, bool lenient = false)
    {
        ColumnBuilder[] sources = [.. choice.Sources.Select(at => builders[at])];
        ColumnKind kind = choice.Kind ?? DefaultKind(choice, sources[0]);
        double[] values = GC.AllocateUninitializedArray<double>(kept?.Length ?? sources[0].Values.Length);
        if (kind == ColumnKind.Number)
        {
            if (sources[0].HoldsDates)
                throw new InputException($"Column {Wording.Quote(choice.Name)} holds dates, not numbers.");
            Span<double> all = sources[0].Values;
            if (kept is null) all.CopyTo(values);
            else for (int i = 0; i < values.Length; i++) values[i] = all[kept[i]];
            return new Column(choice.Name, values, kind) { Unit = sources[0].Unit };
        }

        // Without a suffix, numbers are dates only because they look like 20200315.
        var dates =
            new DateCovariate(sources, kind, choice.Kind is null ? null : options.Dates) { IsLenient = lenient };
        CountedDates |= dates.IsCount;
        for (int i = 0; i < values.Length; i++) values[i] = dates.At(kept?[i] ?? i, local);
        if (IsData && dates.DoubtOfUnit() is { } doubt) notes.Add(doubt);
        if (kind != ColumnKind.Date && dates.ClockNote(choice.Name) is { } clock) notes.Add(clock);
        if (kind == ColumnKind.Hour && IsData && !values.AsSpan().ContainsAnyExcept(0))
            notes.Add($"Warning: {Wording.Quote(choice.Name)} has no times of day, so every hour is 0.");
        string suffix = kind == ColumnKind.Date ? "" : $"_{kind.ToString().ToLowerInvariant()}";
        return new Column(choice.Name + suffix, values, kind) { Calendar = dates.Calendar };
    }

    private ColumnKind DefaultKind(ColumnChoice choice, ColumnBuilder source)
    {
        if (source.HoldsDates) return ColumnKind.Date;

        // As numbers, 20191231 and 20200101 would be 8870 days apart.
        static bool IsDay(double value, CalendarKind calendar) =>
            !double.IsNaN(Calendar.FromDigits(value, calendar, out DatePrecision known)) && known == DatePrecision.Day;

        // A model's 30 February is a date too, which is then refused with the flag that reads it.
        bool IsDate(double value) =>
            value is (> 1.6e7 and < 2.3e7) or (> 1.85e11 and < 2.2e11) or (> 1.85e13 and < 2.2e13)
            && (IsDay(value, source.Calendar) || (value < 2.3e7 && IsDay(value, CalendarKind.Days360)));
        if (source.Any(value => !IsDate(value)) || !source.Any(IsDate)) return ColumnKind.Number;
        notes.Add($"Read column {Wording.Quote(choice.Name)} as dates like 20200315. " +
            "If it holds plain numbers, put :number after its name.");
        return ColumnKind.Date;
    }

    private static bool HoldsMonths(ColumnBuilder source) =>
        !source.Any(value => !(Calendar.IsYear(Math.Floor(value / 100)) && value % 100 is >= 1 and <= 12))
        && source.Any(value => value % 100 == 12) && source.Any(value => value % 100 == 1);
}
