namespace TailIndex.Kernels;

/// <summary>
/// A k-d tree in which every node keeps the best-ranked observations of its cell for itself and passes the rest to its
/// children. The largest responses of any region therefore sit near the root, and a search stops at a depth that
/// follows k/m, however large the window and whatever the trend in Y.
/// </summary>
/// <remarks>
/// A node's own observations are one block, in ascending rank, padded to whole vectors with NaN coordinates, which fail
/// every test. Its ranks start at <c>Ranks[Start]</c>, and its coordinates at <c>Coordinates[Start * axes]</c>, one
/// column of <c>Length</c> values after another.
/// </remarks>
internal sealed class PriorityTree
{
    /// <summary>How many observations an inner node keeps.</summary>
    public const int NodeSize = 64;

    /// <summary>The most that a leaf keeps, unless they all lie at one place.</summary>
    public const int LeafSize = 2 * NodeSize;

    /// <summary>Blocks are padded to a multiple of this, the widest vector of doubles.</summary>
    public const int Padding = 8;

    /// <summary>The root is first, and children come after their parents.</summary>
    public required PinnedBuffer<TreeNode> Nodes { get; init; }

    /// <summary>For each node, the tight bounds of its whole subtree: the low corner, then the high corner.</summary>
    public required PinnedBuffer<double> Boxes { get; init; }

    public required PinnedBuffer<double> Coordinates { get; init; }

    public required PinnedBuffer<int> Ranks { get; init; }

    /// <summary>The words of the <see cref="Sketch"/>, if the tree has one.</summary>
    public required PinnedBuffer<uint> Sketches { get; init; }
}

internal struct TreeNode
{
    /// <summary>The best (lowest) rank in the subtree, which is the first of the node's own.</summary>
    public int BestRank;

    /// <summary>Where the node's block starts, in observations.</summary>
    public int Start;

    /// <summary>The block's length, with its padding.</summary>
    public int Length;

    /// <summary>The first child, which the second follows; 0 in a leaf.</summary>
    public int Children;

    /// <summary>The number of observations in the subtree.</summary>
    public int Size;

    /// <summary>Whether this is a long leaf whose observations share one place, such as a station.</summary>
    public readonly bool IsStack => Length > PriorityTree.LeafSize;
}
