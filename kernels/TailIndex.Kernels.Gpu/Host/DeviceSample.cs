using System.Diagnostics;
using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using ILGPU;
using ILGPU.Runtime;

namespace TailIndex.Kernels.Gpu;

/// <summary>A sample's copy on a device, which frees its buffers when it is collected.</summary>
internal sealed class DeviceSample
{
    private readonly DeviceRuntime _runtime;
    private readonly long _bytes;
    private readonly List<MemoryBuffer> _buffers = [];

    /// <exception cref="NotSupportedException">The sample does not fit.</exception>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public DeviceSample(DeviceRuntime runtime, SampleIndex index)
    {
        int n = index.Ranking.Count, axes = index.Geometry.Axes;
        if (LackOfRoom(runtime.Budget, index) is string lack)
        {
            throw new NotSupportedException(
                $"{runtime.Accelerator.Name} cannot be used: {lack}. Use the simd backend.");
        }
        // The collector cannot see device memory, and would otherwise let the copies of dead samples pile up.
        GC.AddMemoryPressure(_bytes = BytesFor(n, axes));
        (_runtime, Geometry, Kernels) = (runtime, index.Geometry, KernelSet.For(index.Geometry));

        PriorityTree tree = index.Tree;
        var nodes = new Node[tree.Nodes.Length];
        double[] coordinates = new double[n * axes], logs = new double[n];
        long[] terms = new long[n];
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
                terms[seat] = LogTotal.TermOf(logs[seat]);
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
            Terms = Send(terms),
            Ranks = Send(ranks),
            Seats = Send(seats),
            Responses = Send(index.Ranking.Responses),
            Periods = Send(Array.ConvertAll(index.Geometry.Periods, period => double.IsFinite(period) ? period : 0)),
            Limit = index.Geometry.Limit,
            Count = n,
            Axes = axes,
            LeafSize = PriorityTree.LeafSize,
        };
        RootBox = tree.Boxes.Span[..(2 * axes)].ToArray();
    }

    ~DeviceSample()
    {
        if (_bytes > 0) GC.RemoveMemoryPressure(_bytes);
        _buffers.ForEach(Disposal.Free);
    }

    public SampleViews Views { get; }

    public Geometry Geometry { get; }

    public KernelSet Kernels { get; }

    public int Leaves { get; }

    /// <summary>The low corner of all the covariates, then the high corner.</summary>
    public double[] RootBox { get; }

    /// <summary>An upper bound: there are at most two nodes for each full block.</summary>
    public static long BytesFor(long rows, int axes) =>
        rows * (32 + 8L * axes) + (2 * rows / PriorityTree.NodeSize + 1) * (20 + 16L * axes) + 8L * axes;

    /// <summary>Why a sample does not fit, or null. Its coordinates are its largest buffer.</summary>
    public static string? LackOfRoom(Budget budget, SampleIndex index)
    {
        long rows = index.Ranking.Count, all = BytesFor(rows, index.Geometry.Axes);
        long largest = 8 * rows * index.Geometry.Axes;
        return all > budget.SampleBytes
            ? $"the sample needs {Mebibytes(all)}, and its free memory has room for {Mebibytes(budget.SampleBytes)}"
            : largest > budget.LargestBuffer
            ? $"the sample needs a buffer of {Mebibytes(largest)}, and its largest is {Mebibytes(budget.LargestBuffer)}"
            : null;

        static string Mebibytes(long bytes) => FormattableString.Invariant($"{bytes / 1048576.0:0.#} MiB");
    }

    [SuppressMessage("Usage", "CA1816", Justification = "A buffer's own finalizer would mark it as freed.")]
    private ArrayView<T> Send<T>(T[] values) where T : unmanaged
    {
        long start = Stopwatch.GetTimestamp();
        MemoryBuffer buffer = _runtime.Accelerator.AllocateRaw(values.Length, Unsafe.SizeOf<T>());
        _buffers.Add(buffer);
        GC.SuppressFinalize(buffer);
        ArrayView<T> view = buffer.AsArrayView<T>(0, values.Length);
        view.CopyFromCPU(values);
        _runtime.Traffic.Record(start, sent: buffer.LengthInBytes);
        return view;
    }
}
