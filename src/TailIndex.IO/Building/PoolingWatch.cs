using System.Runtime.CompilerServices;

namespace TailIndex.IO;

/// <summary>The labels that some rows have in one column, as long as there are few different ones.</summary>
internal sealed class LabelSample(bool namesQuantities)
{
    /// <summary>A column with more labels names the rows, not kinds of row.</summary>
    private const int MostLabels = 100;

    public bool NamesQuantities => namesQuantities;

    public LabelSet Labels { get; } = new();

    public List<(int Row, int Label)> Rows { get; } = [];

    public bool IsAlive => Labels.Texts.Count <= MostLabels;

    public void Add(int row, ReadOnlySpan<char> cell)
    {
        if (IsAlive && !cell.IsEmpty && cell is not "null") Rows.Add((row, Labels.PlaceOf(cell)));
    }
}

/// <summary>
/// Notices a long table, in which one column names the quantity and another holds the values of all of them.
/// </summary>
internal sealed class PoolingWatch
{
    private const int MostColumns = 6;

    /// <summary>All of a small table is sampled. The stride is prime, so that it meets every row of a cycle.</summary>
    private const int FirstRows = 4096, Stride = 211;

    /// <summary>Labels are far apart if their medians differ by this factor, and each has this many rows.</summary>
    private const int FarFactor = 5, FewestRows = 20;

    private static readonly string[] QuantityWords =
    [
        "metric", "variable", "var", "parameter", "param", "parm", "element", "quantity", "indicator", "measure",
        "measurement", "unit", "units", "field", "characteristic", "analyte", "determinand", "pollutant", "kpi",
        "datatype", "currency",
    ];

    private readonly Dictionary<string, LabelSample> _samples = [];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool Samples(int row) => row < FirstRows || row % Stride == 0;

    /// <summary>Picks the columns to watch among those of a file that are not in use.</summary>
    public (int Source, LabelSample Sample)[] Choose(InputFile file, FileColumns found, int[] used)
    {
        List<int> named = [], others = [];
        for (int at = -file.Constants.Count; at < found.Width; at++)
        {
            if (used.Contains(at)) continue;
            string name = file.NameOf(at, found.Names);
            if (NamesQuantities(name)) named.Add(at);
            else if (others.Count < MostColumns && (at < 0 || found.MayLabel(at) || NamesCodes(name))) others.Add(at);
        }
        return [.. named.Concat(others).Take(MostColumns).Select(at => (at, SampleOf(file.NameOf(at, found.Names))))];
    }

    /// <summary>Null unless some group's rows seem to be of several quantities.</summary>
    public string? Warning(Column[] columns, int response, Column[] groups, int[]? kept)
    {
        double[] y = columns[response].Values, x = columns[0].Values;
        foreach ((string name, LabelSample sample) in _samples.OrderByDescending(each => each.Value.NamesQuantities))
        {
            if (sample.Labels.Texts.Count < 2 || !(sample.IsAlive || sample.NamesQuantities)) continue;
            var rows = sample.Rows
                .Select(each => (Row: kept is null ? each.Row : Array.BinarySearch(kept, each.Row), each.Label))
                .Where(each => each.Row >= 0);
            foreach (var group in rows.GroupBy(each => string.Join(',', groups.Select(g => g.Values[each.Row]))))
            {
                Spread[] labels = [.. group.GroupBy(each => each.Label, each => each.Row).Select(label => new Spread(
                    sample.Labels.Texts[label.Key], [.. label.Select(row => Math.Abs(y[row])).Order()],
                    label.Min(row => x[row]), label.Max(row => x[row])))];

                // To keep the rows of one unit would cut the tail off, or keep nothing else.
                if (Quantity.AreUnitsOfOneKind([.. labels.Select(label => label.Label)]))
                {
                    return $"Warning: {Wording.Quote(columns[response].Name)} seems to mix units, since " +
                        $"{Wording.Quote(name)} is {labels[0]} in some rows and {labels[1]} in others. Convert the " +
                        "values to one unit, or put each unit in the cell of its value, as in 350ms.";
                }
                Spread[]? pair = sample.NamesQuantities && labels.Length > 1 ? labels[..2]
                    : (from low in labels from high in labels where low.IsFarBelow(high) select new[] { low, high })
                    .FirstOrDefault();
                if (pair is null) continue;
                string keep = Wording.Argument($"{name}={pair[0].Label}");
                return $"Warning: {Wording.Quote(columns[response].Name)} seems to pool different quantities, since " +
                    $"{Wording.Quote(name)} is {pair[0]} in some rows and {pair[1]} in others. Keep one with " +
                    $"--where {keep}, or estimate each with --by {Wording.Argument(name)}.";
            }
        }
        return null;
    }

    private LabelSample SampleOf(string name) =>
        _samples[name] = _samples.GetValueOrDefault(name) ?? new(NamesQuantities(name));

    /// <summary>Such as metric, MetricName, parameter_cd, or Prometheus's __name__.</summary>
    private static bool NamesQuantities(string column)
    {
        string name = column.Replace("_", "").Replace(" ", "").Replace(".", "").ToLowerInvariant();
        bool IsWordAndEnding(string word) => name.StartsWith(word, StringComparison.Ordinal)
            && name[word.Length..] is "" or "name" or "id" or "code" or "cd" or "type";
        return column == "__name__" || Array.Exists(QuantityWords, IsWordAndEnding);
    }

    /// <summary>Such as item_id or code, whose labels may be numbers.</summary>
    private static bool NamesCodes(string column) =>
        ColumnRequests.Fold(column).Split(' ')[^1] is "ID" or "CODE" or "CD" or "TYPE";

    /// <summary>
    /// The sizes of one label's responses in order, and the stretch of the first covariate that it covers.
    /// </summary>
    private sealed record Spread(string Label, double[] Sizes, double From, double To)
    {
        /// <summary>The two hardly overlap in size, yet lie side by side, so the windows hold both.</summary>
        public bool IsFarBelow(Spread other) =>
            Math.Min(Sizes.Length, other.Sizes.Length) >= FewestRows && From < other.To && other.From < To
            && At(0.5) > 0 && FarFactor * At(0.5) < other.At(0.5) && At(0.95) < other.At(0.05)

            // Labels that part the values without any overlap, as "small" and "large" do, were derived from them.
            && !(Sizes[^1] <= other.Sizes[0] && other.Sizes[0] < 2 * Sizes[^1]);

        public override string ToString() => $"{Wording.Quote(Label)} (median size {At(0.5):G4})";

        private double At(double share) => Sizes[(int)(share * Sizes.Length)];
    }
}
