using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using TailIndex.Kernels;

namespace TailIndex.Tests;

public unsafe class RankOrderTests
{
    [Fact]
    public void Scalar() => SelectsAndSortsEveryLength<Lanes1, double>();

    [Fact]
    public void Vectors_of_128_bits() => SelectsAndSortsEveryLength<Lanes128, Vector128<double>>();

    [Fact]
    public void Avx2_vectors()
    {
        Assert.SkipUnless(Avx2.IsSupported, "this processor lacks AVX2");
        SelectsAndSortsEveryLength<Lanes256, Vector256<double>>();
    }

    [Fact]
    public void Avx512_vectors()
    {
        Assert.SkipUnless(Avx512F.IsSupported, "this processor lacks AVX-512");
        SelectsAndSortsEveryLength<Lanes512, Vector512<double>>();
    }

    private static void SelectsAndSortsEveryLength<TLanes, TVector>()
        where TLanes : struct, ILanes<TVector>
        where TVector : unmanaged
    {
        var random = new Random(5);
        PinnedBuffer<int> ranks = new(21_000), spare = new(21_000);
        foreach (int count in Enumerable.Range(1, 300).Concat([8191, 8193, 20_000]))
        {
            // Ranks spread geometrically are the worst case for interpolation.
            int[] sorted =
                [.. Enumerable.Range(0, count).Select(i => count % 2 == 0 ? 3 * i : i + (1 << (30 * i / count)))];
            sorted.CopyTo(ranks.Span);
            random.Shuffle(ranks.Span[..count]);
            int wanted = count > 300 ? count - 1 : 1 + random.Next(count), slack = random.Next(3), cut = int.MaxValue;

            int kept = RankOrder<TLanes, TVector>.KeepBest(ranks.Start, count, wanted, slack, ref cut);
            RankOrder<TLanes, TVector>.Sort(ranks.Start, kept, spare.Start);

            Assert.InRange(kept, wanted, wanted + slack);
            Assert.Equal(sorted.Where(rank => rank < cut), ranks.Span[..kept].ToArray());
        }
        GC.KeepAlive(spare);
    }
}
