using ILGPU;

namespace TailIndex.Kernels.Gpu;

/// <summary>
/// One thread per point reads its region's list, a <see cref="Word"/> at a time, until it has k+1 hits, which come
/// already sorted. None keeps its hits, so nothing here grows with k.
/// </summary>
internal static class ScanKernels<TShape> where TShape : struct, IDeviceShape
{
    /// <summary>
    /// Finds the threshold, the status and the plain sum. Until the word that holds the threshold, what a tile's
    /// windows share comes folded into one term, and the point adds only its hits on the rim.
    /// </summary>
    public static void Fold(Index1D slot, SampleViews sample, PieceViews piece)
    {
        var ball = new PointBall<TShape>(sample, piece, slot);
        int place = piece.Places[slot], k = piece.K[place * piece.KStep], found = piece.Found[place];
        if (k == 0 || found > k) return;

        LogTotal total = found > 0 ? piece.Totals[place] : default;
        int last = 0, words = Word.For(piece.Regions[ball.Region].Listed);
        for (int word = 0; word < words && found <= k; word++)
        {
            uint hits = ball.Hits(sample, piece, word);
            int first = ball.EntryOf(piece, word);
            if (found == 0 && hits != 0) piece.Thresholds[place] = ResponseOf(sample, piece, first + Word.First(hits));
            if (found + Word.Count(hits) <= k)
            {
                uint folded = piece.Folds != 0 ? piece.Words[ball.VerdictOf(piece, word)].Shared : hits;
                if (piece.Folds != 0) total.Add(piece.WordTotals[ball.VerdictOf(piece, word)]);
                found += Word.Count(folded);
                hits ^= folded;
            }
            for (; hits != 0 && found <= k; found++)
            {
                int i = Word.First(hits);
                hits ^= Word.Bit(i);
                last = first + i;
                total.Add(piece.ListTerms[last]);
            }
        }

        piece.Found[place] = found;
        piece.Totals[place] = total;
        if (found > k)
        {
            double threshold = ResponseOf(sample, piece, last);
            piece.Status[place] = (byte)Ranking.StatusOf(piece.Thresholds[place], threshold);
            piece.Thresholds[place] = threshold;
            if (piece.Folds != 0) piece.Sums[place] = total.ExcessOver(piece.ListTerms[last], found);
        }
        else if (!TryAskForMore(piece, ball.Region))
        {
            piece.Status[place] = (byte)PointStatus.TooFewPoints;
            piece.Thresholds[place] = double.NaN;
        }
    }

    /// <summary>
    /// Adds the weighted spacings of the other series, before <see cref="Fold"/> moves the point on. The order of the
    /// additions is that of the ranks, so the bits do not depend on regions, tiles, pieces or rounds.
    /// </summary>
    public static void Weigh(Index1D slot, SampleViews sample, PieceViews piece)
    {
        var ball = new PointBall<TShape>(sample, piece, slot);
        int place = piece.Places[slot], k = piece.K[place * piece.KStep], before = piece.Found[place];
        if (k == 0 || before > k) return;

        int words = Word.For(piece.Regions[ball.Region].Listed);
        double lastLog = 0;
        for (int series = piece.Folds; series < piece.Series; series += SeriesSums.AtOnce)
        {
            SeriesSums sums = new(piece, series, place, k, resumes: before > 0);
            if (before > 0) lastLog = piece.LastLogs[place];
            for (int word = 0, found = before; word < words && found <= k; word++)
            {
                int first = ball.EntryOf(piece, word);
                for (uint hits = ball.Hits(sample, piece, word); hits != 0 && found <= k; found++)
                {
                    int i = Word.First(hits);
                    hits ^= Word.Bit(i);
                    double log = sample.Logs[piece.Lists[first + i]];
                    if (found > 0) sums.Add(piece, found - 1, lastLog - log);
                    lastLog = log;
                }
            }
            sums.Store(piece);
        }
        piece.LastLogs[place] = lastLog;
    }

    /// <summary>Writes the ranks of the hits.</summary>
    public static void Select(Index1D slot, SampleViews sample, PieceViews piece)
    {
        var ball = new PointBall<TShape>(sample, piece, slot);
        int place = piece.Places[slot], k = piece.K[place * piece.KStep], found = piece.Found[place];
        if (k == 0 || found > k) return;

        int words = Word.For(piece.Regions[ball.Region].Listed);
        for (int word = 0; word < words && found <= k; word++)
        {
            int first = ball.EntryOf(piece, word);
            for (uint hits = ball.Hits(sample, piece, word); hits != 0 && found <= k; found++)
            {
                int i = Word.First(hits);
                hits ^= Word.Bit(i);
                piece.Selected[place * piece.SelectedStride + found] = sample.Ranks[piece.Lists[first + i]];
            }
        }
        piece.Found[place] = found;
        if (found <= k) TryAskForMore(piece, ball.Region);
    }

    private static double ResponseOf(in SampleViews sample, in PieceViews piece, int entry) =>
        sample.Responses[sample.Ranks[piece.Lists[entry]]];

    /// <summary>Threads that race here all write the same value, and none reads it.</summary>
    private static bool TryAskForMore(in PieceViews piece, int region)
    {
        if (piece.Regions[region].Next < 0) return false;
        piece.Asked[region] = piece.Round + 1;
        piece.LastRound[0] = piece.Round + 1;
        return true;
    }
}
