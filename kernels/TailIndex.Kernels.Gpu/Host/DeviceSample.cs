using System.Diagnostics;
using System.Runtime.CompilerServices;
using ILGPU;
using ILGPU.Runtime;

namespace TailIndex.Kernels.Gpu;

/// <summary>A sample's copy on a device. Its buffers free themselves when it is collected.</summary>
internal sealed class DeviceSample
{
    private readonly DeviceRuntime _runtime;
    private readonly long _bytes;

    /// <exception cref="NotSupportedException">The sample does not fit.</exception>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public DeviceSample(DeviceRuntime runtime, SampleIndex index)
    {
        int n = index.Ranking.Count, axes = index.Geometry.Axes;
        long bytes = BytesFor(n, axes);
        if (bytes > runtime.Budget.SampleBytes)
        {
            throw new NotSupportedException(
                $"The sample needs {bytes >> 20} MiB on {runtime.Accelerator.Name}, which has room for "
                + $"{runtime.Budget.SampleBytes >> 20} MiB. Use the simd backend.");
        }
        // The collector cannot see device memory, and would otherwise let the copies of dead samples pile up.
        GC.AddMemoryPressure(_bytes = bytes);
        _runtime = runtime;

        PriorityTree tree = index.Tree;
        var nodes = new Node[tree.Nodes.Length];
        double[] coordinates = new double[n * axes], logs = new double[n];
        int[] ranks = new int[n], seats = new int[n];
        nodes[0].After = -1;
        for (int id = 0, seat = 0; id < nodes.Length; id++)
        {
            TreeNode from = tree.Nodes.Span[id];
            int own = from.Children == 0 ? from.Size : PriorityTree.NodeSize;
            nodes[id] = nodes[id] with { Start = seat, End = seat + own, Children = from.Children, Size = from.Size };
            if (from.Children != 0)
                (nodes[from.Children].After, nodes[from.Children + 1].After) = (from.Children + 1, nodes[id].After);

            ReadOnlySpan<double> block = tree.Coordinates.Span[(from.Start * axes)..];
            tree.Ranks.Span.Slice(from.Start, own).CopyTo(ranks.AsSpan(seat));
            for (int i = 0; i < own; i++, seat++)
            {
                (seats[ranks[seat]], logs[seat]) = (seat, index.Ranking.Logs[ranks[seat]]);
                for (int axis = 0; axis < axes; axis++) coordinates[seat * axes + axis] = block[axis * from.Length + i];
            }
        }

        Leaves = (nodes.Length + 1) / 2;
        Views = new SampleViews
        {
            Nodes = Send(nodes),
            Boxes = Send(tree.Boxes.Span.ToArray()),
            Coordinates = Send(coordinates),
            Logs = Send(logs),
            Ranks = Send(ranks),
            Seats = Send(seats),
            Responses = Send(index.Ranking.Responses),
            Periods = Send(Array.ConvertAll(index.Geometry.Periods, period => double.IsFinite(period) ? period : 0)),
            Limit = index.Geometry.Limit,
            Count = n,
            Axes = axes,
            Norm = (int)index.Geometry.Norm,
            LeafSize = PriorityTree.LeafSize,
        };
        RootBox = tree.Boxes.Span[..(2 * axes)].ToArray();
    }

    ~DeviceSample()
    {
        if (_bytes > 0) GC.RemoveMemoryPressure(_bytes);
    }

    public SampleViews Views { get; }

    public int Leaves { get; }

    /// <summary>The low corner of all the covariates, then the high corner.</summary>
    public double[] RootBox { get; }

    /// <summary>An upper bound: there are at most two nodes for each full block.</summary>
    public static long BytesFor(long rows, int axes) =>
        rows * (24 + 8L * axes) + (2 * rows / PriorityTree.NodeSize + 1) * (20 + 16L * axes) + 8L * axes;

    private ArrayView<T> Send<T>(T[] values) where T : unmanaged
    {
        long start = Stopwatch.GetTimestamp();
        MemoryBuffer1D<T, Stride1D.Dense> buffer = _runtime.Accelerator.Allocate1D(values);
        _runtime.Traffic.Record(start, sent: buffer.LengthInBytes);
        return buffer.View;
    }
}
