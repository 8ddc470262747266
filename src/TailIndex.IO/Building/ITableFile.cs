namespace TailIndex.IO;

/// <summary>A file in one of the formats that hold a table.</summary>
internal interface ITableFile
{
    /// <summary>Shows the table its columns with <see cref="TableBuilder.Bind"/>, and adds its rows.</summary>
    void ReadInto(TableBuilder table, InputFile file);
}

/// <summary>The cells of one row of a text table.</summary>
internal interface IRow
{
    /// <summary>Blank beyond the end of the row.</summary>
    ReadOnlySpan<char> this[int column] { get; }

    /// <summary>A cell with any quotes inside it restored, as a name needs them.</summary>
    ReadOnlySpan<char> Label(int column);
}

/// <summary>What a file says of its columns.</summary>
/// <param name="Names">Null if it has no header.</param>
/// <param name="Width">How many there are.</param>
/// <param name="Unit">What places in the file are called: line, row or cell.</param>
/// <param name="MayLabel">Whether a column looks like a few names that recur.</param>
internal sealed record FileColumns(string[]? Names, int Width, string Unit, Func<int, bool> MayLabel)
{
    /// <summary>It may be a long table, with several quantities in one column.</summary>
    public bool IsLong { get; init; } = true;

    /// <summary>The character between cells, which hints at the decimal mark.</summary>
    public char Separator { get; init; } = ',';
}
