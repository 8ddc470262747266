namespace TailIndex.Kernels;

/// <summary>
/// The operations of one vector width. Kernels are written once over this interface, and the compiler makes a copy for
/// each width with every call inlined. A comparison gives one bit per lane, the first lane lowest.
/// </summary>
/// <typeparam name="TVector">A vector of doubles, which the rank operations read as twice as many integers.</typeparam>
internal unsafe interface ILanes<TVector> where TVector : unmanaged
{
    /// <summary>The number of doubles in a vector.</summary>
    static abstract int Count { get; }

    static abstract TVector Broadcast(double value);

    static abstract TVector Add(TVector left, TVector right);

    static abstract TVector Subtract(TVector left, TVector right);

    static abstract TVector Multiply(TVector left, TVector right);

    static abstract TVector Divide(TVector left, TVector right);

    /// <summary>left · right + addend, fused where the processor can. Not for the ball test.</summary>
    static abstract TVector MultiplyAdd(TVector left, TVector right, TVector addend);

    static abstract TVector Abs(TVector value);

    static abstract TVector Sqrt(TVector value);

    /// <summary>By way of single precision, so within a relative 1e-7, in a half to a quarter of the time.</summary>
    static abstract TVector RoughSqrt(TVector value);

    /// <summary>Where either is NaN, the result is NaN or <paramref name="right"/>, as the processor likes.</summary>
    static abstract TVector Min(TVector left, TVector right);

    /// <inheritdoc cref="Min"/>
    static abstract TVector Max(TVector left, TVector right);

    static abstract double Sum(TVector value);

    /// <summary>In each lane, its sum with all the lanes before it.</summary>
    static abstract TVector RunningSums(TVector value);

    /// <summary>The last lane, in them all.</summary>
    static abstract TVector BroadcastLast(TVector value);

    /// <summary>The lanes where value ≤ limit, which a NaN never is.</summary>
    static abstract uint AtMost(TVector value, TVector limit);

    /// <summary><paramref name="then"/> in the lanes where value ≤ limit, and zero elsewhere.</summary>
    static abstract TVector WhereAtMost(TVector value, TVector limit, TVector then);

    /// <summary>The same, with NaN elsewhere.</summary>
    static abstract TVector WhereAtMostElseNaN(TVector value, TVector limit, TVector then);

    /// <summary>Adds a term to the total in the lanes where value ≤ limit.</summary>
    static abstract TVector AddWhereAtMost(TVector value, TVector limit, TVector total, TVector term);

    /// <summary>Adds 1 in those lanes. Counts must lie between 2^52 and 2^53, where their bits count too.</summary>
    static abstract TVector TallyAtMost(TVector value, TVector limit, TVector counts);

    /// <summary>The lanes where the low 32 bits of either are below the bound, read as a 64-bit integer.</summary>
    static abstract uint EitherLowHalfBelow(TVector left, TVector right, TVector bound);

    /// <summary>Zeroes all but the first <paramref name="count"/> lanes, whatever they hold; count ≥ 1.</summary>
    static abstract TVector KeepFirst(TVector value, int count);

    /// <summary>Copies the chosen of <see cref="Count"/> values, closed up. It may write all of them.</summary>
    static abstract void Compress(double* from, uint chosen, double* to);

    /// <summary>Moves the chosen lanes to the front. The others are left undefined.</summary>
    static abstract TVector Compress(TVector values, uint chosen);

    /// <inheritdoc cref="Compress(double*, uint, double*)"/>
    static abstract void Compress(int* from, uint chosen, int* to);

    /// <summary>Writes the numbers of the chosen lanes, counting from the first's. It may write eight.</summary>
    static abstract void ListLanes(uint chosen, int first, int* to);

    static abstract TVector MinRanks(TVector left, TVector right);

    static abstract TVector MaxRanks(TVector left, TVector right);

    /// <summary>The lanes, of twice <see cref="Count"/>, whose rank is below the cut.</summary>
    static abstract uint RanksBelow(TVector ranks, int cut);

    /// <summary>Swaps each lane i with lane i XOR <paramref name="flip"/>.</summary>
    static abstract TVector SwapRanks(TVector ranks, int flip);

    /// <summary>Takes <paramref name="set"/> in the lanes whose number has the given bit, else the other.</summary>
    static abstract TVector BlendRanks(TVector clear, TVector set, int bit);
}
