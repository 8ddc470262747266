using ILGPU;

namespace TailIndex.Kernels.Gpu;

/// <summary>
/// A piece of a batch as the kernels see it. Its points are numbered in two ways. By slot, the points of a tile are
/// consecutive, so neighbouring threads read the same list. By place, they are in the order that the host wants back.
/// </summary>
/// <remarks>
/// Work is shared at two levels. A region, a fraction of h wide, walks the tree and lists observations. Each of its
/// tiles, of at most a warp of points, sorts that list into <see cref="Word"/>s, which leave its points few to test.
/// The struct is flat, with its views first, so that every device language lays it out alike.
/// </remarks>
internal struct PieceViews
{
    /// <summary>For a grid, the coordinates of one axis after another.</summary>
    public ArrayView<double> GridAxes;

    /// <summary>
    /// For a grid, whose tiles are products of runs of coordinates. Entries 0 to the number of axes say where each
    /// axis's runs begin in this view; a run is given by its start in <see cref="GridAxes"/>, and ends at the next.
    /// </summary>
    public ArrayView<int> GridRuns;

    /// <summary>By axis, then slot.</summary>
    public ArrayView<double> Points;

    /// <summary>By axis, then slot: the point in the frame of its <see cref="RegionAxis"/>.</summary>
    public ArrayView<float> PointOffsets, PointRatios;

    /// <summary>By axis, then by slot if <see cref="ScaleStep"/> is 1.</summary>
    public ArrayView<double> Scales;

    /// <summary>By place if <see cref="KStep"/> is 1; otherwise one for all.</summary>
    public ArrayView<int> K;

    /// <summary>By slot.</summary>
    public ArrayView<int> Places, TileOf;

    /// <summary>By tile: its first slot.</summary>
    public ArrayView<int> TileStarts;

    /// <summary>By tile.</summary>
    public ArrayView<int> RegionOf;

    /// <summary>By axis, then tile.</summary>
    public ArrayView<BoxAxis> TileBoxes;

    /// <summary>By word, then tile, so that neighbouring threads touch neighbouring memory.</summary>
    public ArrayView<Word> Words;

    /// <summary>As <see cref="Words"/>, when <see cref="Folds"/> is 1: the logarithms of the shared entries.</summary>
    public ArrayView<LogTotal> WordTotals;

    /// <summary>By region, then axis.</summary>
    public ArrayView<RegionAxis> RegionAxes;

    public ArrayView<RegionState> Regions;

    /// <summary>By region: the last round for which one of its points asked for candidates.</summary>
    public ArrayView<int> Asked;

    /// <summary>By region, <see cref="ListCapacity"/> entries: their seats.</summary>
    public ArrayView<int> Lists;

    /// <summary>By entry, then axis.</summary>
    public ArrayView<float> ListOffsets;

    /// <summary>By entry, when selecting: its term of a <see cref="LogTotal"/>.</summary>
    public ArrayView<long> ListTerms;

    /// <summary>
    /// When counting, by region, one for each word of its list: stretches of seats from the front, and stacks from the
    /// back.
    /// </summary>
    public ArrayView<Stretch> Stretches;

    /// <summary>When selecting, by level of the heap, then region.</summary>
    public ArrayView<long> Heaps;

    /// <summary>From <see cref="WeightStarts"/> on: by spacing, then series.</summary>
    public ArrayView<double> Weights;

    /// <summary>By k if <see cref="WeightStep"/> is 1; otherwise one for all.</summary>
    public ArrayView<int> WeightStarts;

    /// <summary>By place: how many observations of the window have been met.</summary>
    public ArrayView<int> Found;

    /// <summary>By place: the sum of their logarithms.</summary>
    public ArrayView<LogTotal> Totals;

    /// <summary>By place: the logarithm of the last response met.</summary>
    public ArrayView<double> LastLogs;

    /// <summary>By place. Until the threshold is met, it holds the largest response.</summary>
    public ArrayView<double> Thresholds;

    /// <summary>By place.</summary>
    public ArrayView<byte> Status;

    /// <summary>By series, then place.</summary>
    public ArrayView<double> Sums;

    /// <summary>By place, <see cref="SelectedStride"/> ranks.</summary>
    public ArrayView<int> Selected;

    /// <summary>One value: the last round that any thread has asked for.</summary>
    public ArrayView<int> LastRound;

    public int Count, TileCount, RegionCount, IsGrid, ScaleStep, KStep, WeightStep, Series, SelectedStride;

    public int ListCapacity, HeapCapacity;

    /// <summary>1 if series 0 is the plain sum, which is folded; otherwise 0.</summary>
    public int Folds;

    /// <summary>After about this many tests a region's thread stops, to go on in the next round.</summary>
    public int Steps;

    /// <summary>Counts from 0.</summary>
    public int Round;

    /// <summary>Whether the pass selects, as opposed to counting.</summary>
    public readonly bool Selects => HeapCapacity > 0;

    /// <summary>The room in all the regions' lists.</summary>
    public readonly int Entries => RegionCount * ListCapacity;

    /// <summary>The room in <see cref="Words"/>.</summary>
    public readonly int TileWords => TileCount * Word.For(ListCapacity);

    public readonly double Scale(int axis, int slot) => Scales[ScaleStep == 0 ? axis : axis * Count + slot];
}

/// <summary>What a region's thread leaves for its tiles and points, and for itself in the next round.</summary>
internal struct RegionState
{
    /// <summary>The length of this round's list.</summary>
    public int Listed;

    /// <summary>
    /// Observations inside every window of the region: so far when selecting, in this round when counting.
    /// </summary>
    public int Shared;

    /// <summary>The largest k+1 of the region.</summary>
    public int Wanted;

    /// <summary>The size of the heap.</summary>
    public int Pending;

    /// <summary>
    /// When counting, the next node. When selecting, the next rank of a plain scan once the heap has overflowed, and
    /// 0 before. It is −1 when nothing is left.
    /// </summary>
    public int Next;

    /// <summary>When counting, how many of each this round has in <see cref="PieceViews.Stretches"/>.</summary>
    public int Stretches, Stacks;
}

/// <summary>Consecutive seats: at most a word's worth of a node, or the whole of a stack.</summary>
internal struct Stretch
{
    public int Start, Length;
}
