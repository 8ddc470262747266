using TailIndex.Kernels;

namespace TailIndex.Tests;

public class ResponseSortTests
{
    private static readonly Dictionary<string, Func<double, double>> Kinds = new()
    {
        ["heavy"] = u => Math.Pow(u, -2),
        ["both signs"] = u => Math.Tan(Math.PI * (u - 0.5)),
        ["tied"] = u => Math.Round(20 * u - 10),
        // A few far values use up the prefix, and leave the others to a second round, or a third.
        ["nearly equal"] = u => u < 0.01 ? -1e300 : 1 + Math.Floor(u * 5000) * 3e-16,
        ["nested"] = u => u < 0.01 ? -1e300 : u < 0.02 ? 1 + u * 1e-5 : 1 + Math.Floor(u * 3) * 3e-16,
    };

    /// <summary>The lengths lie on both sides of each change of method.</summary>
    public static MatrixTheoryData<string, int> Cases => new([.. Kinds.Keys], [1, 25, 1023, 1024, 65_536, 65_537]);

    [Theory, MemberData(nameof(Cases))]
    public void The_order_is_that_of_a_stable_sort(string kind, int length)
    {
        var random = new SeededRandom(1);
        double[] y = [.. Enumerable.Range(0, length).Select(_ => Kinds[kind](random.NextUniform()))];
        IEnumerable<int> rows = Enumerable.Range(0, length);
        Assert.Equal([.. rows.OrderByDescending(row => y[row])], ResponseSort.Descending(y, sign: 1));
        Assert.Equal([.. rows.OrderBy(row => y[row])], ResponseSort.Descending(y, sign: -1));
    }
}
