using System.Runtime.CompilerServices;

namespace TailIndex.Kernels;

/// <summary>Finds the radii of a batch. Points that lie close together share one walk of the tree.</summary>
/// <remarks>
/// A radius changes no faster than its point moves, so the last tile foretells those of the next, and one thin rim
/// holds them all. A point whose guess fails is searched for alone, and corrects the guesses of the rest.
/// </remarks>
internal sealed unsafe class TileRadiusSearch<TLanes, TVector, TShape> : IRadiusSearch
    where TLanes : struct, ILanes<TVector>
    where TVector : unmanaged
    where TShape : struct, IShape
{
    // The row `neighbors` of bench/peers/run judges these.

    /// <summary>Fewer points do not repay a tile's walk; more would widen its rim by more than they save.</summary>
    private const int FewestPoints = 4, MostPoints = 16;

    /// <summary>The sum of a tile's sides, in radii, beyond which its rim holds much of a window.</summary>
    private const double WidestTile = 0.5;

    /// <summary>After a walk that fails, as it does among stations, this many points go alone.</summary>
    private const int Pause = 256;

    /// <summary>Radii whose squares keep all their digits.</summary>
    private const double LeastRadius = 1e-140, GreatestRadius = 1e140;

    /// <summary>
    /// A gap round a period errs by 1.1e-16 of that period, however small it is. A triangle has three.
    /// </summary>
    private const double WrapError = 4e-16;

    private readonly Tiling _tiling;
    private readonly BandSearch<TLanes, TVector, TShape> _alone;
    private readonly SharedRim<TLanes, TVector, TShape> _rim;
    private readonly RadiusTrend _trend;
    private readonly PinnedBuffer<double> _middle;
    private double[] _radii = [];
    private int[] _m = [];
    private int _paused;
    private bool _sharesScales;
    private WorkMonitor _monitor = WorkMonitor.None;

    public TileRadiusSearch(SampleIndex index, int neighbors)
    {
        (_tiling, _middle) = (new(index.Geometry), new(index.Geometry.Axes));
        (_alone, _rim, _trend) = (new(index, neighbors), new(index, neighbors), new(_tiling));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run(Batch batch, double[] radii, int[] m, WorkMonitor monitor)
    {
        (_radii, _m, _monitor, _sharesScales) = (radii, m, monitor, !batch.HasScalePerPoint);
        Visit(_tiling.Start(batch));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Visit(Tile tile)
    {
        double sides = 0;
        for (int axis = 0; axis < _tiling.Axes; axis++) sides += 2 * tile.Excess(axis);
        bool close = _sharesScales && sides <= WidestTile * _trend.Radius;
        if (tile.Count > MostPoints || (tile.Count >= FewestPoints && !close))
        {
            (Tile first, Tile second) = _tiling.Split(tile);
            Visit(first);
            Visit(second);
            return;
        }

        double* points = _tiling.Points(tile);
        for (int done = 0; done < tile.Count; done++)
        {
            if (tile.Count - done >= FewestPoints && _paused == 0)
                done += FindInRim(tile, points + done * _tiling.RecordLength, tile.Count - done);
            if (done < tile.Count) FindAlone(points + done * _tiling.RecordLength);
        }
        if (tile.Count >= FewestPoints) _trend.Fit(points, tile.Count, _radii);
        _monitor.Advance(tile.Count);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FindAlone(double* point)
    {
        int position = _tiling.PositionOf(point);
        (_radii[position], _m[position]) = (_alone.Find(_tiling.RegionOf(point), _trend.At(point), _monitor), -1);
        _trend.Anchor(point, _radii[position]);
        _paused = Math.Max(_paused - 1, 0);
    }

    /// <summary>Finds the radii of a tile's remaining points until a guess fails, and returns how many.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int FindInRim(Tile tile, double* point, int count)
    {
        double stretch = 1 + _trend.Margin, worst = 0;
        (Region centre, double least, double greatest) = Enclose(tile, point, count, stretch);

        // A difference that has lost many digits would outgrow the walk's slack.
        if (!(least > LeastRadius && least > greatest / 16 && greatest < GreatestRadius)) return 0;
        if (!_rim.TryGather(centre, least, greatest))
        {
            _paused = Pause;
            _trend.Missed(0);
            return 0;
        }

        int done = 0;
        for (; done < count; done++, point += _tiling.RecordLength)
        {
            int position = _tiling.PositionOf(point);
            double guess = _trend.At(point);
            Region at = _tiling.RegionOf(point);
            if (!_rim.TryFind(at, guess / stretch, guess * stretch, out _radii[position], out _m[position])) break;
            worst = Math.Max(worst, Math.Abs(_radii[position] / guess - 1));
        }
        _trend.Missed(done < count ? _trend.Margin : worst);
        return done;
    }

    /// <summary>
    /// Two balls round a tile's centre. By the triangle inequality, those that are guessed for its remaining points,
    /// shrunk or stretched, lie between them.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (Region Centre, double Least, double Greatest) Enclose(Tile tile, double* point, int count, double stretch)
    {
        double* middle = _middle.Start;
        double wrapError = 0;
        for (int axis = 0; axis < _tiling.Axes; axis++)
        {
            middle[axis] = tile.Low[axis] / 2 + tile.High[axis] / 2;
            double period = _tiling.Periods[axis];
            if (double.IsFinite(period)) wrapError += WrapError * period * tile.LeastScale[axis];
        }
        Region centre = new(middle, middle, tile.LeastScale, _tiling.Periods, _tiling.Axes);

        double least = double.PositiveInfinity, greatest = 0;
        for (int i = 0; i < count; i++)
        {
            double* other = point + i * _tiling.RecordLength;
            double guess = _trend.At(other), away = new Ball<Lanes1, double, TShape>(centre).Total<Exact>(other, 1);
            away = (TShape.Norm == Norm.Euclidean ? Math.Sqrt(away) : away) + wrapError;
            (least, greatest) = (Math.Min(least, guess / stretch - away), Math.Max(greatest, guess * stretch + away));
        }
        return (centre, least, greatest);
    }
}
