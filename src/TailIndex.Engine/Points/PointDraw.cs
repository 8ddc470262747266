namespace TailIndex;

/// <summary>A few points that stand for many. The same points always give the same draw.</summary>
internal static class PointDraw
{
    /// <summary>
    /// All the points if there are few, and otherwise a spread of them; copied, with their own h and k.
    /// </summary>
    public static PointList From(Points points, int most)
    {
        long[] drawn = [.. Positions(points.Count, most)];
        var coordinates = new ReadOnlyMemory<double>[points.Dimensions];
        for (int axis = 0; axis < coordinates.Length; axis++)
        {
            double[] column = new double[drawn.Length];
            for (int i = 0; i < drawn.Length; i++) points.Copy(axis, drawn[i], column.AsSpan(i, 1));
            coordinates[axis] = column;
        }
        return points.Whole is PointList list
            ? new(coordinates, Array.ConvertAll(list.Bandwidth, Pick), list.K.IsEmpty ? default : Pick(list.K))
            : new(coordinates);

        ReadOnlyMemory<T> Pick<T>(ReadOnlyMemory<T> column) =>
            Array.ConvertAll(drawn, point => column.Span[(int)(points.Offset + point)]);
    }

    /// <summary>
    /// The distinct places of observations that have the smallest hashes: a random draw that ignores the order of rows.
    /// </summary>
    public static PointList From(Sample sample, int most, CancellationToken cancellation = default)
    {
        SortedList<ulong, int> drawn = [];
        ulong cut = ulong.MaxValue;
        for (int rank = 0; rank < sample.Count; rank++)
        {
            cancellation.CheckAt(rank);
            ulong hash = sample.HashOfPlace(rank, seed: 1);
            if (hash > cut || !drawn.TryAdd(hash, rank) || drawn.Count <= most) continue;
            drawn.RemoveAt(most);
            cut = drawn.GetKeyAtIndex(most - 1);
        }
        return List([.. drawn.Values.Select(sample.PlaceOf)]);
    }

    /// <summary>
    /// One position from each of some equal runs, at random: a fixed stride could follow a grid's line.
    /// </summary>
    public static IEnumerable<long> Positions(long count, int most)
    {
        var random = new SeededRandom(0);
        long runs = Math.Min(count, most);
        for (long run = 0; run < runs; run++)
        {
            long start = (long)((Int128)run * count / runs), end = (long)((Int128)(run + 1) * count / runs);
            yield return start + (long)(random.NextUniform() * (end - start));
        }
    }

    /// <summary>The coordinates of one point.</summary>
    public static double[] At(this Points points, long position)
    {
        double[] point = new double[points.Dimensions];
        for (int axis = 0; axis < point.Length; axis++) points.Copy(axis, position, point.AsSpan(axis, 1));
        return point;
    }

    /// <summary>A list of one or more points, each given by its coordinates.</summary>
    public static PointList List(params double[][] points) => new([.. points[0].Select((_, axis) =>
        (ReadOnlyMemory<double>)points.Select(point => point[axis]).ToArray())]);
}
