namespace TailIndex.Tests;

public class CrewTests
{
    [Fact]
    public void Every_item_is_done_once_also_in_crews_within_crews()
    {
        int[] done = new int[40 * 25];
        Crew.For(40, 5, outer => Crew.For(25, 3, inner => Interlocked.Increment(ref done[25 * outer + inner])));
        Assert.All(done, count => Assert.Equal(1, count));
    }

    [Fact]
    public void Items_run_at_once_and_a_helpers_exception_reaches_the_caller()
    {
        using var both = new Barrier(2);
        int caller = Environment.CurrentManagedThreadId;
        Assert.Throws<FormatException>(() => Crew.For(2, threads: 2, _ =>
        {
            Assert.True(both.SignalAndWait(TimeSpan.FromMinutes(1)));
            if (Environment.CurrentManagedThreadId != caller) throw new FormatException();
        }));
    }
}
