using System.Runtime.CompilerServices;
using TailIndex.Kernels;

namespace TailIndex.Risk;

/// <summary>The rows in one <see cref="Risk.Frame"/>, binned for each replicate and ready for any window.</summary>
internal sealed class FramedRows
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public FramedRows(Frame frame, WeightedRows rows, double room, CancellationToken cancellation)
    {
        (Frame, Source, Room) = (frame, rows, room);
        (int count, int replicates, byte[] folds) = (rows.Rows.Count, rows.Rows.Replicates, rows.Rows.Folds);
        FrameValues values = frame.At(rows.Rows.Places);
        (Bins, HeldOut, HeldOutSpread) = (new Bins[replicates], new double[count], new double[count]);
        double[] z = new double[count];
        (ResponseSort.Buffers sorted, int[] order) = (new(count), new int[count]);
        bool zIsShared = frame == Frame.Plain && rows.Guessed.Length == 0;
        for (int replicate = 0; replicate < replicates; replicate++)
        {
            cancellation.ThrowIfCancellationRequested();
            for (int row = 0, i = replicate; row < count; row++, i += replicates)
            {
                (double level, double spread) = values.At(i);
                z[row] = (rows.Height(row, replicate) - level) / spread;
                if (folds[row] == replicate) (HeldOut[row], HeldOutSpread[row]) = (z[row], spread);
            }
            if (replicate == 0 || !zIsShared) ResponseSort.Descending(z, sign: 1, sorted, cancellation);
            int kept = 0;
            foreach (int row in sorted.Rows)
            {
                order[kept] = row;
                kept += folds[row] != replicate ? 1 : 0;
            }
            Bins[replicate] = new Bins(z, rows.Weights, order.AsSpan(0, kept));
        }
    }

    public Frame Frame { get; }

    public WeightedRows Source { get; }

    /// <summary>See <see cref="RiskRows.Room"/>.</summary>
    public double Room { get; }

    /// <summary>By replicate.</summary>
    public Bins[] Bins { get; }

    /// <summary>By row, its z in the replicate that leaves it out.</summary>
    public double[] HeldOut { get; }

    public double[] HeldOutSpread { get; }
}
