namespace TailIndex.Kernels;

/// <summary>Marks the ways to measure from an observation to a region of points.</summary>
internal interface IGap;

/// <summary>Measures to a region that is a single point: the ball test itself.</summary>
internal readonly struct Exact : IGap;

/// <summary>Measures a lower bound of the distance to every point of a region.</summary>
internal readonly struct Nearest : IGap;

/// <summary>Measures an upper bound of the distance to every point of a region.</summary>
internal readonly struct Farthest : IGap;
