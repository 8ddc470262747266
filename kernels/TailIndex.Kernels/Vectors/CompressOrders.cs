using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace TailIndex.Kernels;

/// <summary>
/// For each set of chosen lanes, the permutation that moves them to the front. They live as long as the process.
/// </summary>
internal static unsafe class CompressOrders
{
    /// <summary>Eight lane numbers, a byte each.</summary>
    public static readonly ulong* OfEight = (ulong*)NativeMemory.AlignedAlloc(256 * sizeof(ulong), 64);

    /// <summary>Four doubles, as pairs of 32-bit lanes.</summary>
    public static readonly Vector256<int>* OfFourPairs = (Vector256<int>*)NativeMemory.AlignedAlloc(16 * 32, 64);

    static CompressOrders()
    {
        for (int chosen = 0; chosen < 256; chosen++)
        {
            OfEight[chosen] = 0;
            byte* order = (byte*)(OfEight + chosen);
            for (int lane = 0, filled = 0; lane < 8; lane++)
            {
                if ((chosen >> lane & 1) != 0) order[filled++] = (byte)lane;
            }
            for (int half = 0; half < 8 && chosen < 16; half++)
                ((int*)(OfFourPairs + chosen))[half] = 2 * order[half / 2] + half % 2;
        }
    }
}
