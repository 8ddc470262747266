namespace TailIndex;

/// <summary>SplitMix64. Unlike <see cref="Random"/>, a seed gives the same stream in every version of .NET.</summary>
internal sealed class SeededRandom(ulong seed)
{
    private const ulong Increment = 0x9E3779B97F4A7C15;
    private ulong _state = Mix(seed);

    /// <summary>Scrambles 64 bits; also a hash.</summary>
    public static ulong Mix(ulong bits)
    {
        bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9;
        bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EB;
        return bits ^ (bits >> 31);
    }

    /// <summary>Maps random bits to a uniform number strictly between 0 and 1.</summary>
    public static double ToUniform(ulong bits) => ((bits >> 12) + 0.5) / (1L << 52);

    /// <summary>Uniform, and strictly between 0 and 1.</summary>
    public double NextUniform() => ToUniform(Mix(_state += Increment));
}
