using System.Collections;

namespace TailIndex;

/// <summary>
/// A list that compares by its items. A record that keeps its lists in these gets value equality from the compiler, for
/// today's fields and for any that are added.
/// </summary>
internal readonly struct ValueList<T>(IReadOnlyList<T> items) : IEquatable<ValueList<T>>
{
    public IReadOnlyList<T> Items => items;

    public bool Equals(ValueList<T> other) =>
        ReferenceEquals(items, other.Items)
        || (items is not null && other.Items is not null && items.Count == other.Items.Count
            && items.Zip(other.Items).All(pair => Same(pair.First, pair.Second)));

    public override bool Equals(object? obj) => obj is ValueList<T> other && Equals(other);

    public override int GetHashCode() => items?.Count ?? 0;

    private static bool Same(object? a, object? b) => a is IEnumerable first and not string && b is IEnumerable second
        ? first.Cast<object>().SequenceEqual(second.Cast<object>())
        : Equals(a, b);
}

/// <summary>A column of data that compares by its values.</summary>
internal readonly struct ValueColumn<T>(ReadOnlyMemory<T> values) : IEquatable<ValueColumn<T>> where T : IEquatable<T>
{
    public ReadOnlyMemory<T> Values => values;

    public bool Equals(ValueColumn<T> other) => values.Span.SequenceEqual(other.Values.Span);

    public override bool Equals(object? obj) => obj is ValueColumn<T> other && Equals(other);

    public override int GetHashCode() => values.Length;
}
