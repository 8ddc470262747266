namespace TailIndex.Tests;

public class TickKeyTests
{
    // Windows drift by a few ranks or jump, and their sizes cross a power of two. Many ranks share each tick.
    [Theory]
    [InlineData(2)]
    [InlineData(16)]
    [InlineData(128)]
    public void Amended_keys_equal_sorted_ones(int size)
    {
        var random = new Random(size);
        int[] ticks = [.. Enumerable.Range(0, 4 * size).Select(_ =>
            random.Next(size) | (random.Next(size) == 0 ? Timeline.Tied : 0))];
        var keys = new TickKeys();
        SortedSet<int> window = [.. Enumerable.Range(0, size)];
        for (int step = 0; step < 2000; step++)
        {
            for (int changes = random.Next(step % 50 == 0 ? 60 : 8); changes > 0; changes--)
            {
                if (window.Count > size - 1 + random.Next(2) && window.Count > 1)
                    window.Remove(window.ElementAt(random.Next(window.Count)));
                else window.Add(random.Next(ticks.Length));
            }
            int bits = int.Log2(window.Count) + 1;
            int[] expected = [.. window.Select((rank, i) => (ticks[rank] & int.MaxValue) << bits | i).Order()];
            Assert.Equal(expected, keys.Sort([.. window], ticks, bits)[..window.Count].ToArray());
            Assert.Equal(window.Any(rank => ticks[rank] < 0), keys.MayTie);
        }
    }
}
