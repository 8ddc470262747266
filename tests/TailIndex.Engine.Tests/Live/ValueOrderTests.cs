using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using TailIndex.Kernels;

namespace TailIndex.Tests;

public class ValueOrderTests
{
    [Fact]
    public void Every_width_keeps_and_sorts_the_largest_at_every_length()
    {
        Check<Lanes1, double>();
        Check<Lanes128, Vector128<double>>();
        if (Avx2.IsSupported) Check<Lanes256, Vector256<double>>();
        if (Avx512F.IsSupported) Check<Lanes512, Vector512<double>>();
    }

    private static unsafe void Check<TLanes, TVector>() where TLanes : struct, ILanes<TVector> where TVector : unmanaged
    {
        var random = new Random(1);
        var best = new LargestValues<TLanes, TVector>();
        for (int count = 0; count <= 600; count++)
        {
            int distinct = random.GetItems([1, 3, 50, int.MaxValue], 1)[0], wanted = 1 + random.Next(count + 2);
            double[] values = [.. Enumerable.Range(0, count).Select(_ => random.Next(distinct) - 1.0)];
            if (count % 3 == 0) Array.Sort(values);
            best.Begin(wanted);
            foreach (double value in values.Where(value => value > best.Floor))
            {
                *best.End = value;
                best.Extend(best.End + 1);
            }
            best.Cut();
            best.Sort();
            Assert.Equal(values.OrderDescending().Take(wanted), new Span<double>(best.Values, best.Count).ToArray());
        }
    }
}
