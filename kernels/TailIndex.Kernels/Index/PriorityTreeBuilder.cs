using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using static TailIndex.Kernels.PriorityTree;

namespace TailIndex.Kernels;

/// <summary>
/// Builds a <see cref="PriorityTree"/>. The columns start in rank order and every partition is stable, so each cell's
/// best observations are simply its first.
/// </summary>
internal sealed unsafe class PriorityTreeBuilder
{
    private readonly int _axes;
    private readonly double[][] _columns;
    private readonly int[] _ranks;
    private readonly double[] _spare;
    private readonly byte[] _goesRight;
    private readonly SplitChooser _chooser;
    private readonly List<TreeNode> _nodes = [default];
    private readonly PinnedBuffer<double> _blockCoordinates;
    private readonly PinnedBuffer<int> _blockRanks;
    private readonly CancellationToken _cancellation;
    private int _filled;

    public PriorityTreeBuilder(double[][] rankedCovariates, CancellationToken cancellation)
    {
        int n = rankedCovariates[0].Length;
        _axes = rankedCovariates.Length;
        _cancellation = cancellation;
        _columns = Array.ConvertAll(rankedCovariates, column =>
        {
            cancellation.ThrowIfCancellationRequested();
            return column.AsSpan().ToArray();
        });
        _ranks = [.. Enumerable.Range(0, n)];
        _spare = GC.AllocateUninitializedArray<double>(n);
        _goesRight = GC.AllocateUninitializedArray<byte>(n);
        _chooser = new SplitChooser(_columns);

        // Only leaves are padded, and there is one more leaf than there are inner nodes.
        long capacity = n + (Padding - 1L) * (n / NodeSize + 1);
        _blockCoordinates = new PinnedBuffer<double>(capacity * _axes);
        _blockRanks = new PinnedBuffer<int>(capacity);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public PriorityTree Build()
    {
        var cells = new Stack<(int Node, int From, int To)>();
        cells.Push((0, 0, _ranks.Length));
        while (cells.TryPop(out (int Node, int From, int To) cell))
        {
            _cancellation.ThrowIfCancellationRequested();
            if (cell.To - cell.From <= LeafSize || _chooser.IsOnePlace(cell.From, cell.To))
            {
                _nodes[cell.Node] = Keep(cell.From, cell.To);
                continue;
            }

            int rest = cell.From + NodeSize, children = _nodes.Count;
            _nodes.Add(default);
            _nodes.Add(default);
            _nodes[cell.Node] = Keep(cell.From, rest) with { Children = children, Size = cell.To - cell.From };
            int middle = _chooser.TryChoose(rest, cell.To, out int axis, out double pivot)
                ? Partition(rest, cell.To, axis, pivot)
                : (rest + cell.To) / 2;
            cells.Push((children + 1, middle, cell.To));
            cells.Push((children, rest, middle));
        }

        var nodes = new PinnedBuffer<TreeNode>(_nodes.Count);
        CollectionsMarshal.AsSpan(_nodes).CopyTo(nodes.Span);
        var sketches = new PinnedBuffer<uint>((long)_filled * Sketch.WordsFor(_axes));
        return new PriorityTree
        {
            Nodes = nodes,
            Boxes = MeasureBoxes(sketches),
            Coordinates = _blockCoordinates,
            Ranks = _blockRanks,
            Sketches = sketches,
        };
    }

    /// <summary>Copies a run of observations to a new block, and describes it as a leaf.</summary>
    private TreeNode Keep(int from, int to)
    {
        int count = to - from, length = (count + Padding - 1) / Padding * Padding, start = _filled;
        _filled += length;
        CopyPadded(_ranks.AsSpan(from, count), _blockRanks.Span.Slice(start, length), int.MaxValue);
        for (int axis = 0; axis < _axes; axis++)
        {
            Span<double> column = _blockCoordinates.Span.Slice(start * _axes + axis * length, length);
            CopyPadded(_columns[axis].AsSpan(from, count), column, double.NaN);
        }
        return new TreeNode { BestRank = _ranks[from], Start = start, Length = length, Size = count };
    }

    private static void CopyPadded<T>(ReadOnlySpan<T> from, Span<T> to, T padding)
    {
        from.CopyTo(to);
        to[from.Length..].Fill(padding);
    }

    /// <summary>Moves the observations above the pivot to the end, and returns where they start.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Partition(int from, int to, int axis, double pivot)
    {
        int count = to - from;
        fixed (byte* goesRight = _goesRight)
        fixed (double* spare = _spare, key = &_columns[axis][from])
        fixed (int* ranks = &_ranks[from])
        {
            for (int i = 0; i < count; i++) goesRight[i] = (byte)(key[i] > pivot ? 1 : 0);
            foreach (double[] column in _columns)
            {
                _cancellation.ThrowIfCancellationRequested();
                fixed (double* values = &column[from]) Partition((long*)values, (long*)spare, goesRight, count);
            }
            return from + Partition(ranks, (int*)spare, goesRight, count);
        }
    }

    /// <summary>Writes each value to both sides and advances one, so there is no branch to mispredict.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int Partition<T>(T* values, T* spare, byte* goesRight, int count) where T : unmanaged
    {
        nint right = 0;
        for (nint i = 0; i < count; i++)
        {
            T value = values[i];
            values[i - right] = value;
            spare[right] = value;
            right += goesRight[i];
        }
        new Span<T>(spare, (int)right).CopyTo(new Span<T>(values + count - right, (int)right));
        return count - (int)right;
    }

    /// <summary>Bounds each subtree, and sketches its block while that is in the cache.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private PinnedBuffer<double> MeasureBoxes(PinnedBuffer<uint> sketches)
    {
        var boxes = new PinnedBuffer<double>(2L * _axes * _nodes.Count);
        for (int index = _nodes.Count - 1; index >= 0; index--)
        {
            TreeNode node = _nodes[index];
            int own = node.Children == 0 ? node.Size : NodeSize;
            double* box = boxes.Start + 2L * _axes * index, children = boxes.Start + 2L * _axes * node.Children;
            for (int axis = 0; axis < _axes; axis++)
            {
                double* column = _blockCoordinates.Start + node.Start * _axes + axis * node.Length;
                (double low, double high) = Extremes.Of(new ReadOnlySpan<double>(column, own));
                if (node.Children != 0)
                {
                    low = Math.Min(low, Math.Min(children[axis], children[2 * _axes + axis]));
                    high = Math.Max(high, Math.Max(children[_axes + axis], children[3 * _axes + axis]));
                }
                box[axis] = low;
                box[_axes + axis] = high;
            }
            if (sketches.Length == 0 || node.IsStack) continue;
            uint* words = sketches.Start + (nint)node.Start * Sketch.WordsFor(_axes);
            Sketch.Draw(_blockCoordinates.Start + node.Start * _axes, node.Length, box, _axes, words);
        }
        return boxes;
    }
}
