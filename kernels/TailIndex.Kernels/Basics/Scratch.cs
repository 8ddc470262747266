namespace TailIndex.Kernels;

internal static class Scratch
{
    /// <summary>The first <paramref name="length"/> items of a reused array. Growing it drops its contents.</summary>
    public static Span<T> Take<T>(ref T[] array, int length)
    {
        if (array.Length < length) array = new T[Grown(array.Length, length)];
        return array.AsSpan(0, length);
    }

    /// <summary>A capacity for <paramref name="needed"/> items that makes repeated growth cheap.</summary>
    public static int Grown(int capacity, int needed) =>
        Math.Max(needed, (int)Math.Min(capacity * 3L / 2, Array.MaxLength));
}
