namespace TailIndex.IO;

/// <summary>
/// The edges that the columns of a space-aligned table keep to. A blank cell leaves no trace there but a gap, so only
/// their positions can tell which columns the other cells of its row are in.
/// </summary>
internal sealed class Alignment
{
    // −1 for an edge that is ragged.
    private readonly (int Start, int End)[] _edges;

    private Alignment((int Start, int End)[] edges) => _edges = edges;

    /// <summary>Null unless every column has a straight edge.</summary>
    public static Alignment? Of(TextDialect dialect)
    {
        int width = dialect.Width;
        (int Start, int End)[][] full = [.. dialect.Data.Select(row => row.Extents).Where(row => row.Length == width)];
        if (full.Length < 2) return null;
        (int Start, int End)[] edges = [.. full[0].Select((edge, i) => (
            full.All(row => row[i].Start == edge.Start) ? edge.Start : -1,
            full.All(row => row[i].End == edge.End) ? edge.End : -1))];
        return edges.Contains((-1, -1)) ? null : new Alignment(edges);
    }

    /// <summary>For each column, which of the row's cells is in it, or −1; null if a cell is out of line.</summary>
    public int[]? Place(IReadOnlyList<(int Start, int End)> cells)
    {
        int[] found = new int[_edges.Length];
        int next = 0;
        for (int column = 0; column < _edges.Length; column++)
        {
            bool here = next < cells.Count
                && (cells[next].Start == _edges[column].Start || cells[next].End == _edges[column].End);
            found[column] = here ? next++ : -1;
        }
        return next == cells.Count ? found : null;
    }
}
