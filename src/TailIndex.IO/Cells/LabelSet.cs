namespace TailIndex.IO;

/// <summary>The different texts that a column has shown, in the order of their first appearance.</summary>
internal sealed class LabelSet
{
    private readonly List<string> _texts = [];
    private readonly Dictionary<string, int>.AlternateLookup<ReadOnlySpan<char>> _places =
        new Dictionary<string, int>().GetAlternateLookup<ReadOnlySpan<char>>();

    public IReadOnlyList<string> Texts => _texts;

    /// <summary>Without the stops and padding that creep in at the end of a name.</summary>
    public static ReadOnlySpan<char> Loose(ReadOnlySpan<char> text) => text.TrimEnd(".\0 ");

    public int PlaceOf(ReadOnlySpan<char> text)
    {
        if (_places.TryGetValue(text, out int place)) return place;
        _texts.Add(text.ToString());
        return _places.Dictionary[_texts[^1]] = _texts.Count - 1;
    }
}
