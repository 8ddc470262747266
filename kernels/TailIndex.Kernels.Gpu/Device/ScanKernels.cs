using System.Runtime.CompilerServices;
using ILGPU;

namespace TailIndex.Kernels.Gpu;

/// <summary>
/// One thread per point reads its tile's list until it has k+1 hits, which come already sorted. The threads of a tile
/// read the same words at the same time, and none keeps its hits, so nothing here grows with k.
/// </summary>
internal static class ScanKernels
{
    /// <summary>How many series one reading of the list serves, each in a register.</summary>
    public const int SeriesAtOnce = 4;

    /// <summary>
    /// Adds weighted spacings as they come. The order of the additions is that of the ranks, so the bits do not depend
    /// on tiles, pieces or rounds.
    /// </summary>
    public static void Sum(Index1D slot, SampleViews sample, PieceViews piece)
    {
        int place = piece.Places[slot], k = piece.K[place * piece.KStep], before = piece.Found[place];
        int tile = piece.TileOf[slot];
        if (k == 0 || before > k || piece.Asked[tile] < piece.Round) return;
        var ball = new PointBall(sample, piece, slot);
        int start = tile * piece.ListCapacity, end = start + piece.Tiles[tile].Listed;

        int found = 0, firstSeat = 0, lastSeat = 0;
        double lastLog = 0;
        for (int series = 0; series < piece.Series; series += SeriesAtOnce)
        {
            int more = piece.Series - series - 1, at = series * piece.Count + place;
            int row = piece.WeightStarts[k * piece.WeightStep] + series;
            double sum0 = 0, sum1 = 0, sum2 = 0, sum3 = 0;
            found = before;
            if (found > 0)
            {
                lastLog = piece.LastLogs[place];
                sum0 = piece.Sums[at];
                if (more > 0) sum1 = piece.Sums[at + piece.Count];
                if (more > 1) sum2 = piece.Sums[at + 2 * piece.Count];
                if (more > 2) sum3 = piece.Sums[at + 3 * piece.Count];
            }

            for (int i = start; i < end && found <= k; i++)
            {
                int seat = piece.Lists[i];
                if (!ball.Holds(sample, piece, seat)) continue;
                double log = sample.Logs[seat], spacing = lastLog - log;
                if (found > 0)
                {
                    int weight = row + (found - 1) * piece.Series;
                    sum0 += piece.Weights[weight] * spacing;
                    if (more > 0) sum1 += piece.Weights[weight + 1] * spacing;
                    if (more > 1) sum2 += piece.Weights[weight + 2] * spacing;
                    if (more > 2) sum3 += piece.Weights[weight + 3] * spacing;
                }
                else
                {
                    firstSeat = seat;
                }
                lastLog = log;
                lastSeat = seat;
                found++;
            }

            piece.Sums[at] = sum0;
            if (more > 0) piece.Sums[at + piece.Count] = sum1;
            if (more > 1) piece.Sums[at + 2 * piece.Count] = sum2;
            if (more > 2) piece.Sums[at + 3 * piece.Count] = sum3;
        }

        piece.Found[place] = found;
        piece.LastLogs[place] = lastLog;
        if (before == 0) piece.Thresholds[place] = sample.Responses[sample.Ranks[firstSeat]];
        if (found > k)
        {
            double threshold = sample.Responses[sample.Ranks[lastSeat]];
            piece.Status[place] = (byte)Ranking.StatusOf(piece.Thresholds[place], threshold);
            piece.Thresholds[place] = threshold;
        }
        else if (!TryAskForMore(piece, tile))
        {
            piece.Status[place] = (byte)PointStatus.TooFewPoints;
            piece.Thresholds[place] = double.NaN;
        }
    }

    /// <summary>Writes the ranks of the hits.</summary>
    public static void Select(Index1D slot, SampleViews sample, PieceViews piece)
    {
        int place = piece.Places[slot], k = piece.K[place * piece.KStep], found = piece.Found[place];
        int tile = piece.TileOf[slot];
        if (k == 0 || found > k || piece.Asked[tile] < piece.Round) return;
        var ball = new PointBall(sample, piece, slot);
        int start = tile * piece.ListCapacity, end = start + piece.Tiles[tile].Listed;

        for (int i = start; i < end && found <= k; i++)
        {
            int seat = piece.Lists[i];
            if (!ball.Holds(sample, piece, seat)) continue;
            piece.Selected[place * piece.SelectedStride + found] = sample.Ranks[seat];
            found++;
        }
        piece.Found[place] = found;
        if (found <= k) TryAskForMore(piece, tile);
    }

    /// <summary>
    /// Threads that race here all write the same value, and one that reads it early or late acts alike.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool TryAskForMore(in PieceViews piece, int tile)
    {
        if (piece.Tiles[tile].Next < 0) return false;
        piece.Asked[tile] = piece.Round + 1;
        piece.LastRound[0] = piece.Round + 1;
        return true;
    }
}
