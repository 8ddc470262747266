namespace TailIndex.IO;

/// <summary>
/// Which of a file's columns are in use, and for what. Its choices name places in <see cref="Builders"/>, which the
/// first file creates and later ones fill on, wherever they keep those columns.
/// </summary>
internal sealed class ColumnPlan
{
    // Every use of a builder, in an order that is the same for all files.
    private readonly int[] _uses;
    private readonly bool _named;

    public ColumnPlan(
        InputFile file, FileColumns found, IReadOnlyList<string> columns, ReadOptions options, RowPlaces places,
        ColumnPlan? first)
    {
        ColumnChoice Find(string request) => new ColumnRequests(file, [request], null).Choose(found)[0];
        static bool IsPlain(ColumnChoice choice) => choice is { Kind: null, Sources.Length: 1 };

        ColumnChoice[] requested = new ColumnRequests(file, columns, options.PointNames).Choose(found);
        ColumnChoice[] groups = [.. options.By.Select(Find)];
        (Condition Condition, ColumnChoice Choice)[] conditions = [.. options.Where.Select(c => (c, Find(c.Column)))];
        var byCell = conditions.ToLookup(each => each.Condition.MatchesCells && IsPlain(each.Choice));
        Tests = [.. byCell[true].Select(each => (each.Choice.Sources[0], each.Condition))];

        (int Source, bool IsLabel)[] uses =
        [
            .. requested.Concat(byCell[false].Select(each => each.Choice)).SelectMany(c => c.Sources)
                .Select(at => (at, false)),
            .. groups.SelectMany(choice => choice.Sources.Select(at => (at, IsPlain(choice)))),
        ];
        (int Source, bool IsLabel)[] distinct = first is null ? [.. uses.Distinct().Order()]
            : [.. first.Builders.Select((_, i) => uses.ElementAtOrDefault(Array.IndexOf(first._uses, i)))];
        _uses = [.. uses.Select(use => Array.IndexOf(distinct, use))];
        _named = found.Names is not null;
        Sources = [.. distinct.Select(use => use.Source)];

        // A code's column need not be in use, and a file of points need not have it.
        int SourceOf(CellCode code) => options.PointNames is null ? Find(code.Column!).Sources[0] : -1;
        ColumnBuilder Create((int Source, bool IsLabel) use) => new(file.NameOf(use.Source, found.Names), places, new(
            (requested.Any(choice => choice.Sources is [_, var second, ..] && second == use.Source) ? MonthNames : [])
                .Concat(options.Codes.Where(code => code.Column is null || SourceOf(code) == use.Source))
                .Where(code => !use.IsLabel || double.IsNaN(code.Value)).OrderBy(code => code.Column is not null),
            use.IsLabel), options)
        {
            Labels = use.IsLabel ? new LabelSet() : null,
        };
        Builders = first?.Builders ?? [.. distinct.Select(Create)];
        if (first is not null) RequireSame(first, file, found);

        ColumnChoice Placed(ColumnChoice choice, bool isLabel = false) =>
            choice with { Sources = [.. choice.Sources.Select(at => Array.IndexOf(distinct, (at, isLabel)))] };
        Requested = [.. requested.Select(choice => Placed(choice))];
        Groups = [.. groups.Select(choice => Placed(choice, IsPlain(choice)))];
        Comparisons = [.. byCell[false].Select(each => (each.Condition, Placed(each.Choice)))];
    }

    /// <summary>In YEAR+MONTH, the month may be a name.</summary>
    private static IEnumerable<CellCode> MonthNames => DateText.Months.SelectMany((name, i) =>
        new[] { name, name[..3] }.Select(spelling => new CellCode(null, spelling, i + 1) { IsImplied = true }));

    public ColumnBuilder[] Builders { get; }

    /// <summary>The file's column for each builder: see <see cref="InputFile.Constant"/>.</summary>
    public int[] Sources { get; }

    public ColumnChoice[] Requested { get; }

    public ColumnChoice[] Groups { get; }

    /// <summary>Conditions that one cell of the file's column answers, before the rest of its row is read.</summary>
    public (int Source, Condition Condition)[] Tests { get; }

    /// <summary>Conditions on numbers and dates, which only a whole column of text can settle.</summary>
    public (Condition Condition, ColumnChoice Choice)[] Comparisons { get; }

    /// <summary>A column that is asked for by number could be another quantity in the next file.</summary>
    private void RequireSame(ColumnPlan first, InputFile file, FileColumns found)
    {
        const string Cure = "Files that are read together need the same columns; give them by name.";
        if (!_uses.SequenceEqual(first._uses))
            throw new InputException($"{file.Name} does not have the columns of the first file. {Cure}");
        for (int i = 0; _named && first._named && i < Sources.Length; i++)
        {
            string name = file.NameOf(Sources[i], found.Names);
            if (ColumnRequests.Fold(name) == ColumnRequests.Fold(Builders[i].Name)) continue;
            throw new InputException($"{file.Name} has {Wording.Quote(name)} where the first file has " +
                $"{Wording.Quote(Builders[i].Name)}. {Cure}");
        }
    }
}
