using static TailIndex.Native.Boundary;

namespace TailIndex.Native;

// The structs of tailindex.h that describe the caller's room for results.

internal unsafe struct TableStruct
{
    public nuint Size, Capacity, ColumnCount;
    public int* M, K;
    public PointStatus* Status;
    public double* Values;
    public nuint Rows;

    /// <summary>Takes a table for a call, which leaves it empty unless it succeeds.</summary>
    public static ref TableStruct Emptied(TableStruct* pointer)
    {
        ref TableStruct table = ref Sized(pointer, "table");
        table.Rows = 0;
        return ref table;
    }

    public readonly double* Column(int column) => Values + (nuint)column * Capacity;

    /// <summary>Refuses an unfit table. Room comes first, so that an empty table can ask for the size.</summary>
    public void Check(int columns, long rows)
    {
        if (rows > Array.MaxLength)
            throw new ArgumentException($"A call takes at most {Array.MaxLength} points, not {rows}; go in blocks.");
        if (rows > Count(Capacity, "table"))
        {
            Rows = (nuint)rows;
            throw new TooSmallException($"The table has room for {Capacity} rows, but the results have {rows}.");
        }
        if ((nuint)columns > ColumnCount)
            throw new ArgumentException($"The table has room for {ColumnCount} columns, but the plan has {columns}.");
        if (rows == 0) return;
        NotNull(M, "table->m");
        NotNull(K, "table->k");
        NotNull(Status, "table->status");
        NotNull(Values, "table->values");
    }

    /// <summary>The caller's buffers, for the engine to write into directly.</summary>
    public EstimateTable Wrap(IReadOnlyList<string> columns, long points)
    {
        Check(columns.Count, points);
        nuint rows = (nuint)points;
        var values = new Memory<double>[columns.Count];
        for (int column = 0; column < values.Length; column++) values[column] = Memory(Column(column), rows, "table");
        return new(columns, Memory(M, rows, "table"), Memory(K, rows, "table"), Memory(Status, rows, "table"), values);
    }
}

internal unsafe struct SelectionStruct
{
    /// <summary>Up to k_at_edge, as in version 0.1.0. The fields beyond exist only if the size says so.</summary>
    private const int FirstSize = 80;

    public nuint Size, Capacity;
    public double* H;
    public int* K;
    public double* KFraction, Score;
    public nuint HWidth, Rows, Tried;
    public int HAtEdge, KAtEdge;
    public double Widen;
    public FindingStruct* Findings;
    public nuint FindingsCapacity, FindingsCount;

    /// <summary>Refuses missing buffers before the work rather than after it.</summary>
    public static ref SelectionStruct Emptied(SelectionStruct* pointer)
    {
        if (Widened(pointer, "selection", FirstSize) is { FindingsCapacity: > 0 } whole)
            NotNull(whole.Findings, "selection->findings");
        ref SelectionStruct room = ref *pointer;
        room.Rows = room.Tried = 0;
        if (Count(room.Capacity, "selection") == 0)
            throw new ArgumentException("selection->capacity must be at least 1.");
        NotNull(room.H, "selection->h");
        NotNull(room.K, "selection->k");
        NotNull(room.KFraction, "selection->k_fraction");
        NotNull(room.Score, "selection->score");
        return ref room;
    }

    public void Fill(Selection selection)
    {
        (HWidth, Tried) = ((nuint)selection.Best.Bandwidth.Count, (nuint)selection.Candidates.Count);
        HAtEdge = selection.BandwidthEdges.Any(edge => edge != Edge.None) ? 1 : 0;
        KAtEdge = selection.KEdge != Edge.None ? 1 : 0;
        double* h = H;
        foreach (Candidate pair in selection.Candidates.Take((int)Capacity))
        {
            foreach (double value in pair.Bandwidth) *h++ = value;
            (K[Rows], KFraction[Rows], Score[Rows]) = (pair.K ?? 0, pair.KFraction ?? 0, pair.Score);
            Rows++;
        }
        if (Size == FirstSize) return;
        Widen = selection.Options.Widening;
        FindingsCount = FindingStruct.Write(selection.Findings, Findings, FindingsCapacity);
    }
}
