namespace TailIndex.IO;

/// <summary>What a map has to know before the rows of a result arrive, one for each point and in their order.</summary>
/// <param name="Covariates">The result's first columns.</param>
/// <param name="Points">A grid, or a list.</param>
/// <param name="IsSphere">The covariates are latitude and longitude, whatever they are called.</param>
internal sealed record MapLayout(IReadOnlyList<Column> Covariates, Points Points, bool IsSphere)
{
    // Finding them reads every row, which a table has no need of, and a map asks several times.
    private readonly Lazy<(int, int)?> _degrees = new(() => FindDegrees(Covariates, IsSphere));

    /// <summary>How the result came about, whatever the group: text or numbers by name.</summary>
    public IReadOnlyList<(string Name, object Value)> Origin { get; init; } = [];

    /// <summary>The settings that gave these rows, such as h and k, named like their flags.</summary>
    public IReadOnlyList<(string Name, object Value)> Choices { get; init; } = [];

    public IReadOnlyList<GroupKey> Group { get; init; } = [];

    /// <summary>Which covariates are the Earth's latitude and longitude in degrees, if any are.</summary>
    public (int Latitude, int Longitude)? Degrees => _degrees.Value;

    /// <summary>Two covariates as across and up. The first runs across unless they show otherwise.</summary>
    public int[] AcrossAndUp(int first, int second) =>
        IsSphere || Degrees == (first, second)
        || PlaceNames.RunUpThenAcross(Covariates[first].Name, Covariates[second].Name)
            ? [second, first] : [first, second];

    public static string Text(object value) => value switch
    {
        double[] numbers => string.Join(',', numbers.Select(Wording.Number)),
        _ => FormattableString.Invariant($"{value}"),
    };

    private static (int Latitude, int Longitude)? FindDegrees(IReadOnlyList<Column> covariates, bool isSphere)
    {
        if (covariates.Any(column => PlaceNames.IsRotated(column.Name))) return null;
        if (isSphere) return (0, 1);
        int Find(Func<string, bool> isNamed, string unit, double limit) => covariates.ToList().FindIndex(column =>
            (isNamed(column.Name) || column.Unit == unit) && column.Values.All(value => Math.Abs(value) <= limit));
        int north = Find(PlaceNames.IsLatitude, "degrees_north", 90);
        int east = Find(PlaceNames.IsLongitude, "degrees_east", 360);
        return north >= 0 && east >= 0 && north != east ? (north, east) : null;
    }
}

/// <summary>The label that the rows of a group have in one column.</summary>
/// <param name="Column">With all its labels.</param>
/// <param name="Place">Of this one among them.</param>
internal sealed record GroupKey(Column Column, int Place)
{
    public string Label => Column.Labels[Place];

    /// <summary>Null unless the column's labels are all numbers, spelt as results spell them.</summary>
    public double? Number => Column.LabelNumbers?[Place];

    public override string ToString() => $"{Column.Name}={Label}";
}
