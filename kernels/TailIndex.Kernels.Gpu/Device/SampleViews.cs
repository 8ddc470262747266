using ILGPU;

namespace TailIndex.Kernels.Gpu;

/// <summary>
/// A sample as the kernels see it. Observations lie in the order of the <see cref="PriorityTree"/>'s blocks, with no
/// padding; an index into that order is a seat.
/// </summary>
internal struct SampleViews
{
    public ArrayView<Node> Nodes;

    /// <summary>By node: the low corner of its subtree, then the high corner.</summary>
    public ArrayView<double> Boxes;

    /// <summary>
    /// By seat, then axis. A group of threads reads one observation at a time, so its axes share a line.
    /// </summary>
    public ArrayView<double> Coordinates;

    /// <summary>By seat.</summary>
    public ArrayView<double> Logs;

    /// <summary>By seat: the logarithm as a term of a <see cref="LogTotal"/>.</summary>
    public ArrayView<long> Terms;

    /// <summary>By seat.</summary>
    public ArrayView<int> Ranks;

    /// <summary>By rank.</summary>
    public ArrayView<int> Seats;

    /// <summary>By rank.</summary>
    public ArrayView<double> Responses;

    /// <summary>By axis; 0 where it is not periodic.</summary>
    public ArrayView<double> Periods;

    /// <inheritdoc cref="Geometry.Limit"/>
    public double Limit;

    public int Count, Axes;

    /// <summary>
    /// The most seats of a node that is not a stack, which is a leaf whose observations share one place.
    /// </summary>
    public int LeafSize;
}

internal struct Node
{
    /// <summary>The seats of the node's own observations, which are in ascending rank.</summary>
    public int Start, End;

    /// <summary>The first child, which the second follows; 0 in a leaf.</summary>
    public int Children;

    /// <summary>The number of observations in the subtree.</summary>
    public int Size;

    /// <summary>
    /// Where a depth-first walk goes when it skips the subtree, so that it needs no stack; −1 at the end.
    /// </summary>
    public int After;
}
