using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using TailIndex.Kernels;

namespace TailIndex.Benchmarks;

/// <summary>
/// The steps inside a query, at the widest vectors. The dot product is the floor of an estimate with weights.
/// </summary>
public unsafe class StepKernels
{
    private const int Candidates = 300, Sets = 256;

    private readonly PinnedBuffer<double> _logs = new(256), _coefficients = new(256);
    private readonly PinnedBuffer<int> _ranks = new(2 * Candidates), _spare = new(2 * Candidates);
    private readonly int[][] _sets = new int[Sets][];
    private int _next;

    [GlobalSetup]
    public void Setup()
    {
        _coefficients.Span.Fill(1.0 / GridData.K);
        GridData.Sample.Index.Ranking.Logs.AsSpan(0, _logs.Length).CopyTo(_logs.Span);
        // Many sets, so that the branch predictor cannot learn one.
        var random = new Random(1);
        for (int set = 0; set < Sets; set++)
        {
            _sets[set] = [.. Enumerable.Range(0, Candidates).Select(i => 100 * i + random.Next(100))];
            random.Shuffle(_sets[set]);
        }
    }

    [Benchmark]
    public double DotProduct() =>
        Avx512F.IsSupported ? DotProduct<Lanes512, Vector512<double>>()
        : Avx2.IsSupported ? DotProduct<Lanes256, Vector256<double>>()
        : DotProduct<Lanes128, Vector128<double>>();

    [Benchmark]
    public int SelectAndSort() =>
        Avx512F.IsSupported ? SelectAndSort<Lanes512, Vector512<double>>()
        : Avx2.IsSupported ? SelectAndSort<Lanes256, Vector256<double>>()
        : SelectAndSort<Lanes128, Vector128<double>>();

    [Benchmark]
    public int SpanSort()
    {
        NextSet().Sort();
        return _ranks.Start[GridData.K];
    }

    private double DotProduct<TLanes, TVector>() where TLanes : struct, ILanes<TVector> where TVector : unmanaged =>
        SpacingSum<TLanes, TVector>.Dot(_logs.Start, ref *_coefficients.Start, GridData.K);

    private int SelectAndSort<TLanes, TVector>() where TLanes : struct, ILanes<TVector> where TVector : unmanaged
    {
        int cut = int.MaxValue;
        int kept = RankOrder<TLanes, TVector>.KeepBest(_ranks.Start, NextSet().Length, GridData.K + 1, 24, ref cut);
        RankOrder<TLanes, TVector>.Sort(_ranks.Start, kept, _spare.Start);
        return _ranks.Start[GridData.K];
    }

    private Span<int> NextSet()
    {
        _sets[_next++ & (Sets - 1)].CopyTo(_ranks.Span);
        return _ranks.Span[..Candidates];
    }
}
