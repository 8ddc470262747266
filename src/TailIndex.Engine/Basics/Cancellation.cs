using System.Runtime.CompilerServices;

namespace TailIndex;

/// <summary>Lets long loops stop within a moment.</summary>
internal static class Cancellation
{
    /// <summary>A loop over rows covers this many in about a millisecond.</summary>
    private const int RowsBetweenChecks = 1 << 16;

    /// <summary>For a tight loop over rows: looks at the token once in a while.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void CheckAt(this CancellationToken cancellation, int row)
    {
        if (row % RowsBetweenChecks == 0) cancellation.ThrowIfCancellationRequested();
    }

    /// <summary>The same items, with a look at the token before each.</summary>
    public static IEnumerable<T> Until<T>(this IEnumerable<T> items, CancellationToken cancellation)
    {
        foreach (T item in items)
        {
            cancellation.ThrowIfCancellationRequested();
            yield return item;
        }
    }
}
