using System.Runtime.CompilerServices;
using TailIndex.Kernels;

namespace TailIndex;

/// <summary>
/// The windows of one batch of points, for one thread, whatever space they lie in. A subclass loads the points and
/// finds their observations; this class settles each window's k.
/// </summary>
internal abstract class WindowBatch(Ranking ranking, WindowRule rule)
{
    /// <summary>Stands for an m or a k that is not known.</summary>
    public const int Undefined = -1;

    private int[] _m = [], _k = [], _wanted = [], _whole = [];
    private bool[] _invalid = [];
    private double[] _radius = [];

    public Ranking Ranking { get; } = ranking;

    public WindowRule Rule { get; } = rule;

    /// <summary>The number of points. The arrays may be longer.</summary>
    public int Count { get; private set; }

    public int[] M => _m;

    /// <summary>k as it is reported.</summary>
    public int[] K => _k;

    /// <summary>k as a backend takes it: 0 for a point that is invalid, or known already to have too few.</summary>
    public int[] Wanted => _wanted;

    public bool[] IsInvalid => _invalid;

    /// <summary>Empty unless the rule asks for neighbours; then NaN until a subclass fills it in.</summary>
    public double[] Radius => _radius;

    /// <summary>At least the largest of <see cref="Wanted"/>.</summary>
    public int LargestK { get; private set; }

    /// <summary>Whether k can differ from point to point.</summary>
    public bool KVaries { get; private set; }

    /// <summary>Whether all the points are one window, and are selected in order of rising k.</summary>
    public virtual bool IsPath => false;

    /// <inheritdoc cref="IBackendWorker.Select"/>
    public abstract void Select(int[] k, IRankSink sink, WorkMonitor monitor);

    /// <summary>Hands the sink all the ranks of each wanted window. The windows must have been counted.</summary>
    public void SelectWhole(IRankSink sink, WorkMonitor monitor)
    {
        int largestK = LargestK;
        Span<int> whole = Scratch.Take(ref _whole, Count);
        for (int i = 0; i < whole.Length; i++)
        {
            whole[i] = _wanted[i] > 0 ? _m[i] - 1 : 0;
            LargestK = Math.Max(LargestK, whole[i]);
        }
        Select(_whole, sink, monitor);
        LargestK = largestK;
    }

    /// <inheritdoc cref="IBackendWorker.Sum"/>
    public virtual void Sum(int[] k, CoefficientTable coefficients, WindowSums sums, WorkMonitor monitor) =>
        Select(k, new SummingSink(Ranking, k, coefficients, sums), monitor);

    /// <summary>Makes room for some points, all valid so far.</summary>
    protected void Begin(int count)
    {
        Count = count;
        Scratch.Take(ref _m, count);
        Scratch.Take(ref _k, count);
        Scratch.Take(ref _wanted, count);
        Scratch.Take(ref _invalid, count).Clear();
        if (Rule.Neighbors is not null) Scratch.Take(ref _radius, count).Fill(double.NaN);
    }

    /// <summary>Settles k, once <see cref="M"/> is filled in if the rule counts windows.</summary>
    /// <param name="ownK">The points' own k, or empty.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected void ChooseK(ReadOnlySpan<int> ownK)
    {
        Span<int> m = _m.AsSpan(0, Count), k = _k.AsSpan(0, Count), wanted = _wanted.AsSpan(0, Count);
        bool counted = Rule.CountsWindows;
        int n = Ranking.Count, largest = 0;
        KVaries = !ownK.IsEmpty || Rule.K is null;
        if (!counted) m.Fill(Undefined);

        if (!ownK.IsEmpty) ownK.CopyTo(k);
        else if (Rule.K is int fixedK) k.Fill(fixedK);
        else for (int i = 0; i < k.Length; i++) k[i] = WindowRule.KOf(Rule.KFraction.GetValueOrDefault(), m[i]);

        ReadOnlySpan<bool> invalid = _invalid.AsSpan(0, Count);
        if (!KVaries && !counted && !invalid.Contains(true))
        {
            wanted.Fill(LargestK = Rule.K < n ? Rule.K.GetValueOrDefault() : 0);
            return;
        }
        for (int i = 0; i < k.Length; i++)
        {
            wanted[i] = k[i] < (counted ? m[i] : n) ? k[i] : 0;
            if (invalid[i]) (m[i], k[i], wanted[i]) = (Undefined, Undefined, 0);
            if (wanted[i] > largest) largest = wanted[i];
        }
        LargestK = largest;
    }

    /// <summary>Asks for every valid window's best, even where it has too few for an estimate.</summary>
    public void WantAll()
    {
        for (int i = 0; i < Count; i++)
        {
            _wanted[i] = _invalid[i] ? 0 : Math.Clamp(_k[i], 1, Ranking.Count);
            LargestK = Math.Max(LargestK, _wanted[i]);
        }
    }

    /// <summary>Forms the sums on the host, for windows that no backend serves.</summary>
    private sealed class SummingSink(Ranking ranking, int[] wanted, CoefficientTable table, WindowSums sums) : IRankSink
    {
        public void Accept(int point, ReadOnlySpan<int> ranks)
        {
            int k = wanted[point];
            if (ranks.Length <= k)
            {
                (sums.Status[point], sums.Threshold[point]) = (PointStatus.TooFewPoints, double.NaN);
                return;
            }
            double threshold = sums.Threshold[point] = ranking.Responses[ranks[k]];
            sums.Status[point] = Ranking.StatusOf(ranking.Responses[ranks[0]], threshold);
            for (int series = 0; series < table.Series; series++)
            {
                ReadOnlySpan<double> row = table.Values.AsSpan(table.Offset(k) + series * table.Stride(k), k);
                double sum = 0, logThreshold = ranking.Logs[ranks[k]];
                for (int i = 0; i < k; i++) sum += row[i] * (ranking.Logs[ranks[i]] - logThreshold);
                sums.Sums[series * sums.Capacity + point] = sum;
            }
        }
    }
}
