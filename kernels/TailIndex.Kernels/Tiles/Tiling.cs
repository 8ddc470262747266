using System.Runtime.CompilerServices;

namespace TailIndex.Kernels;

/// <summary>Cuts a batch into ever smaller tiles, on demand and depth first.</summary>
internal sealed unsafe class Tiling
{
    private readonly double _surface;
    private readonly PinnedBuffer<double> _periods, _sharedScale;
    private readonly Arrangement _grid, _mesh, _list;
    private Tile[] _tiles = [];

    public Tiling(Geometry geometry)
    {
        int axes = Axes = geometry.Axes;
        (_periods, _sharedScale) = (new(axes), new(axes));
        geometry.Periods.CopyTo(_periods.Span);
        (_grid, _mesh, _list) = (new GridArrangement(axes), new MeshArrangement(axes), new ListArrangement(axes));
        Arrangement = _list;
        // Sliding a ball by its diameter sweeps this many times its volume.
        _surface = geometry.Norm switch
        {
            Norm.Chebyshev => 1,
            Norm.Manhattan => axes,
            _ => Math.Sqrt((2 * axes + 1) / Math.PI),
        };
    }

    public int Axes { get; }

    public double* Periods => _periods.Start;

    public Arrangement Arrangement { get; private set; }

    /// <inheritdoc cref="Arrangement.RecordLength"/>
    public int RecordLength { get; private set; }

    /// <summary>The tile of the whole batch.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Tile Start(Batch batch)
    {
        Arrangement = batch.IsGrid ? _grid : batch.RowLength > 0 ? _mesh : _list;
        Arrangement.Start(batch);
        RecordLength = Arrangement.RecordLength;
        Tile root = TileAt(0, 0);
        for (int axis = 0; axis < Axes; axis++)
        {
            root.LeastScale[axis] = root.GreatestScale[axis] = _sharedScale.Start[axis] = batch.Scales[axis][0];
            root.From[axis] = 0;
            root.To[axis] = axis < Arrangement.Rank ? Arrangement.Lengths[axis] : 1;
        }
        Measure(root, int.MaxValue);
        return root;
    }

    /// <summary>
    /// Halves a tile of two or more points. The halves last until another tile of its depth is split.
    /// </summary>
    /// <param name="tile">The tile.</param>
    /// <param name="betweenRows">Leaves the last index whole.</param>
    /// <param name="mostBounded">A half with more points will only be split again, and may go without bounds.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (Tile First, Tile Second) Split(Tile tile, bool betweenRows = false, int mostBounded = int.MaxValue)
    {
        (int index, int middle) = Arrangement.Cut(tile, Arrangement.Rank - (betweenRows ? 1 : 0));
        Tile first = TileAt(tile.Depth + 1, 0), second = TileAt(tile.Depth + 1, 1);
        for (int axis = 0; axis < Axes; axis++)
        {
            first.From[axis] = second.From[axis] = tile.From[axis];
            first.To[axis] = second.To[axis] = tile.To[axis];
            first.LeastScale[axis] = first.GreatestScale[axis] = _sharedScale.Start[axis];
            second.LeastScale[axis] = second.GreatestScale[axis] = _sharedScale.Start[axis];
        }
        first.To[index] = second.From[index] = middle;
        Measure(first, mostBounded);
        Measure(second, mostBounded);
        return (first, second);
    }

    /// <inheritdoc cref="Arrangement.Points"/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double* Points(Tile tile) => Arrangement.Points(tile);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int PositionOf(double* record) => (int)*(long*)(record + RecordLength - 1);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Region RegionOf(double* record) =>
        new(record, record, RecordLength > Axes + 1 ? record + Axes : _sharedScale.Start, _periods.Start, Axes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Tile TileAt(int depth, int half)
    {
        if (2 * depth >= _tiles.Length) Deepen(depth);
        return _tiles[2 * depth + half];
    }

    private void Deepen(int depth) =>
        _tiles = [.. _tiles, new Tile(Axes, _periods.Start, depth), new Tile(Axes, _periods.Start, depth)];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Measure(Tile tile, int mostBounded)
    {
        int count = 1;
        for (int axis = 0; axis < Axes; axis++) count *= tile.Length(axis);

        // Only a mesh is cut without them, and has to read all its points for them.
        if ((tile.Count = count) > mostBounded && Arrangement == _mesh) return;

        Arrangement.Bound(tile);
        double spread = 1;
        for (int axis = 0; axis < Axes; axis++) spread *= 1 + _surface * tile.Excess(axis);
        tile.Spread = spread;
    }
}
