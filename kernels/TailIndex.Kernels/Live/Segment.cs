namespace TailIndex.Kernels;

/// <summary>
/// Rows that arrived at about the same time. A plain segment is one page in order of arrival, which may still be
/// filling. In an indexed one, whole pages and their leaves are the cells of a k-d tree, and never change.
/// </summary>
internal sealed class Segment
{
    public List<PinnedBuffer<double>> Pages { get; } = [];

    /// <summary>The boxes of an indexed segment's pages, in blocks.</summary>
    public PinnedBuffer<double> Boxes { get; set; }

    public bool IsIndexed { get; set; }

    /// <summary>No row's number is less.</summary>
    public long FirstRow { get; set; }

    /// <summary>Every row's number is less, or will be when the page is full.</summary>
    public long EndRow { get; set; }

    /// <summary>The least time of a row; +∞ if rows have none.</summary>
    public double Earliest { get; set; }

    /// <summary>The greatest time of a row; +∞ if rows have none.</summary>
    public double Latest { get; set; }

    /// <summary>How many views and builds use it. Its pages are free when none does.</summary>
    public int Holders { get; set; }

    /// <summary>Widens the bounds of numbers and times to take in those of another segment.</summary>
    public void Cover(Segment other)
    {
        (FirstRow, EndRow) = (Math.Min(FirstRow, other.FirstRow), Math.Max(EndRow, other.EndRow));
        (Earliest, Latest) = (Math.Min(Earliest, other.Earliest), Math.Max(Latest, other.Latest));
    }
}
