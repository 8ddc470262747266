namespace TailIndex.IO;

/// <summary>One column of a batch of rows to be written.</summary>
internal abstract record OutputColumn(string Name, int Length);

/// <summary>Numbers; NaN is undefined.</summary>
internal sealed record NumberColumn(string Name, ReadOnlyMemory<double> Values) : OutputColumn(Name, Values.Length);

/// <summary>Counts; a negative one is undefined.</summary>
internal sealed record CountColumn(string Name, ReadOnlyMemory<int> Values) : OutputColumn(Name, Values.Length);

/// <summary>Text: each row's code is an index into the labels.</summary>
internal sealed record LabelColumn(string Name, ReadOnlyMemory<int> Codes, IReadOnlyList<string> Labels)
    : OutputColumn(Name, Codes.Length)
{
    /// <summary>One label for each row.</summary>
    public LabelColumn(string name, IReadOnlyList<string> rows)
        : this(name, Enumerable.Range(0, rows.Count).ToArray(), rows)
    {
    }
}
