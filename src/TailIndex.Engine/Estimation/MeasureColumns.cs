namespace TailIndex;

/// <summary>Where a risk measure lies among an estimator's columns, and so in the values of one point.</summary>
public readonly record struct MeasureColumns
{
    internal MeasureColumns(IntervalSlots slots) => (Value, Lower, Upper) = slots;

    /// <summary>The position of the measure itself.</summary>
    public int Value { get; }

    /// <summary>The position of the lower end of its interval.</summary>
    public int Lower { get; }

    /// <summary>The position of the upper end.</summary>
    public int Upper { get; }
}
