namespace TailIndex.Kernels.Gpu;

/// <summary>A point's sums of a few consecutive series, each in a register.</summary>
internal struct SeriesSums
{
    /// <summary>How many series one reading of a list serves.</summary>
    public const int AtOnce = 4;

    private readonly int _more, _at, _row;
    private double _first, _second, _third, _fourth;

    /// <summary>Starts from zero, unless it <paramref name="resumes"/> what an earlier round stored.</summary>
    public SeriesSums(in PieceViews piece, int series, int place, int k, bool resumes)
    {
        _more = piece.Series - series - 1;
        _at = series * piece.Count + place;
        _row = piece.WeightStarts[k * piece.WeightStep] + series;
        _first = resumes ? piece.Sums[_at] : 0;
        _second = resumes && _more > 0 ? piece.Sums[_at + piece.Count] : 0;
        _third = resumes && _more > 1 ? piece.Sums[_at + 2 * piece.Count] : 0;
        _fourth = resumes && _more > 2 ? piece.Sums[_at + 3 * piece.Count] : 0;
    }

    /// <summary>Adds spacing i, counted from 0.</summary>
    public void Add(in PieceViews piece, int i, double spacing)
    {
        int weight = _row + i * piece.Series;
        _first += piece.Weights[weight] * spacing;
        if (_more == 0) return;
        _second += piece.Weights[weight + 1] * spacing;
        if (_more > 1) _third += piece.Weights[weight + 2] * spacing;
        if (_more > 2) _fourth += piece.Weights[weight + 3] * spacing;
    }

    public readonly void Store(in PieceViews piece)
    {
        piece.Sums[_at] = _first;
        if (_more > 0) piece.Sums[_at + piece.Count] = _second;
        if (_more > 1) piece.Sums[_at + 2 * piece.Count] = _third;
        if (_more > 2) piece.Sums[_at + 3 * piece.Count] = _fourth;
    }
}
