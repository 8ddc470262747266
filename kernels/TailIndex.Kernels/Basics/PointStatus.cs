namespace TailIndex;

/// <summary>Whether a point has an estimate and, if not, the first reason that applies.</summary>
public enum PointStatus : byte
{
    /// <summary>Every requested value is there.</summary>
    Ok = 0,

    /// <summary>The point has a NaN, an infinity or a latitude beyond ±90. Nothing is filled in.</summary>
    InvalidPoint = 1,

    /// <summary>1 ≤ k &lt; m does not hold. Only m and k are filled in.</summary>
    TooFewPoints = 2,

    /// <summary>The threshold is zero or negative, so it has no logarithm. m, k and threshold are filled in.</summary>
    NonpositiveThreshold = 3,

    /// <summary>The k+1 largest responses are equal. m, k and threshold are filled in.</summary>
    TiedTail = 4,

    /// <summary>An estimator is undefined at this k, as when its weights cancel. The others are filled in.</summary>
    KTooSmall = 5,

    /// <summary>A risk model has no data near the point. The values are filled in, from the nearest data.</summary>
    FarFromData = 6,
}
