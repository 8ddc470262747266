using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace TailIndex.Kernels.Gpu;

/// <summary>A pass over each window's k+1 largest responses.</summary>
internal abstract class ScanPass(Batch batch, int[] k) : Pass
{
    protected int[] K { get; } = k;

    /// <summary>
    /// Whether every point has the same k, which then is not 0, so that it need not be sent for each.
    /// </summary>
    protected bool IsUniform { get; } = k[0] != 0 && !k.AsSpan(0, batch.Count).ContainsAnyExcept(k[0]);

    protected int LargestK { get; } = batch.LargestK;

    /// <summary>A tile may be as wide as its region: one that folds little still fills a warp.</summary>
    public override Widths Widths(DeviceSample sample) =>
        new(RegionWidth / sample.Views.Axes, RegionWidth / sample.Views.Axes);

    public override PieceViews Shape(DeviceSample sample, Budget budget)
    {
        // The heap holds the nodes along a window's edge, which multiply with the axes, and those that k opens.
        // No two of them lie on one path from the root, so there are never more than there are leaves.
        int heap = (64 << Math.Min(sample.Views.Axes, 5)) + LargestK / 8;
        return new PieceViews
        {
            ListCapacity = (int)Math.Min(Math.Min(budget.LongestList, sample.Views.Count), 3L * LargestK + 64),
            HeapCapacity = Math.Min(heap, Math.Min(sample.Leaves, budget.LargestHeap)),
            Steps = Steps(sample, budget),
            KStep = IsUniform ? 0 : 1,
        };
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Send(Lane lane, Piece piece, ref PieceViews views)
    {
        Span<int> staged = lane.K.Stage(IsUniform ? 1 : piece.Count);
        for (int place = 0; place < staged.Length; place++) staged[place] = K[piece.PositionOf(place)];
        lane.K.Send(staged.Length);
    }

    public override void LaunchRound(Lane lane, DeviceSample sample, in PieceViews views)
    {
        lane.Launch(sample.Kernels.List, views.RegionCount, sample.Views, views);
        lane.Launch(sample.Kernels.Describe, views.RegionCount * Word.Length, sample.Views, views);
        lane.Launch(sample.Kernels.Classify, views.TileWords, sample.Views, views);
        LaunchPoints(lane, sample, views);
    }

    /// <summary>Queues the kernels that end a round, with a thread for each point.</summary>
    protected abstract void LaunchPoints(Lane lane, DeviceSample sample, in PieceViews views);
}

internal sealed class SelectPass(Batch batch, int[] k, IRankSink sink) : ScanPass(batch, k)
{
    public override PieceViews Shape(DeviceSample sample, Budget budget) =>
        base.Shape(sample, budget) with { SelectedStride = LargestK + 1 };

    public override void Fetch(Lane lane, in PieceViews views)
    {
        lane.Found.Fetch(views.Count);
        lane.Selected.Fetch(views.Count * views.SelectedStride);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Deliver(Lane lane, Piece piece)
    {
        for (int place = 0; place < piece.Count; place++)
        {
            int position = piece.PositionOf(place);
            if (K[position] == 0) continue;
            sink.Accept(position, lane.Selected.Fetched.Slice(place * (LargestK + 1), lane.Found.Fetched[place]));
        }
    }

    protected override void LaunchPoints(Lane lane, DeviceSample sample, in PieceViews views) =>
        lane.Launch(sample.Kernels.Select, views.Count, sample.Views, views);
}

internal sealed class SumPass(Batch batch, int[] k, CoefficientTable table, WindowSums sums) : ScanPass(batch, k)
{
    private bool Weighs => table.Series > (table.StartsWithOnes ? 1 : 0);

    public override PieceViews Shape(DeviceSample sample, Budget budget) => base.Shape(sample, budget) with
    {
        Series = table.Series,
        Folds = table.StartsWithOnes ? 1 : 0,
        WeightStep = table.OffsetByK is null ? 0 : 1,
    };

    public override void Send(Lane lane, Piece piece, ref PieceViews views)
    {
        base.Send(lane, piece, ref views);
        if (!Weighs || lane.WeightsOf == (table, table.Version)) return;

        lane.WeightsOf = default;
        int[] starts = table.OffsetByK ?? [0];
        Span<double> weights = lane.Weights.Stage(table.Values.Length);
        if (table.OffsetByK is null) WriteWeights(table.SharedStride, weights);
        for (int k = 1; k < starts.Length; k++)
        {
            if (starts[k] >= 0) WriteWeights(k, weights);
        }
        lane.Weights.Send(weights.Length);
        lane.WeightStarts.Send(starts);
        lane.WeightsOf = (table, table.Version);
    }

    public override void Fetch(Lane lane, in PieceViews views)
    {
        lane.Status.Fetch(views.Count);
        lane.Thresholds.Fetch(views.Count);
        lane.Sums.Fetch(views.Count * views.Series);
    }

    public override void Deliver(Lane lane, Piece piece)
    {
        int[]? k = IsUniform ? null : K;
        CopyOut(MemoryMarshal.Cast<byte, PointStatus>(lane.Status.Fetched), sums.Status, piece, k);
        CopyOut(lane.Thresholds.Fetched, sums.Threshold, piece, k);
        for (int series = 0; series < table.Series; series++)
            CopyOut(lane.Sums.Fetched[(series * piece.Count)..], sums.Sums.AsSpan(series * sums.Capacity), piece, k);
    }

    protected override void LaunchPoints(Lane lane, DeviceSample sample, in PieceViews views)
    {
        if (Weighs) lane.Launch(sample.Kernels.Weigh, views.Count, sample.Views, views);
        lane.Launch(sample.Kernels.Fold, views.Count, sample.Views, views);
    }

    /// <summary>
    /// A thread meets the threshold last, so it cannot form Σ a(i)·(L(i) − L(k)) as it goes. The same sum is
    /// Σ A(i)·(L(i) − L(i+1)), where A holds the running totals of a; compensation keeps them exact for any k.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void WriteWeights(int k, Span<double> weights)
    {
        int start = table.Offset(k);
        for (int series = 0; series < table.Series; series++)
        {
            ReadOnlySpan<double> row = table.Values.AsSpan(start + series * table.Stride(k), k);
            double total = 0, lost = 0;
            for (int i = 0; i < k; i++)
            {
                double term = row[i] - lost, next = total + term;
                lost = next - total - term;
                weights[start + i * table.Series + series] = total = next;
            }
        }
    }
}
