using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace TailIndex.Kernels;

/// <summary>
/// The coordinates of a tree of two or three axes again, in 16 bits each across their node's box. Counting one window
/// is bound by memory, and these settle nearly every block from a quarter of the bytes.
/// </summary>
/// <remarks>
/// A coordinate is a signed number of steps from the middle of the box. A word holds the second axis in its upper half
/// and the first in its lower; a third axis has the upper half of a word to itself. A block starts at
/// <c>Start * WordsFor(axes)</c>, one column of <c>Length</c> words after another. Stacks have none, and padding holds
/// anything.
/// </remarks>
internal static unsafe class Sketch
{
    /// <summary>The steps from one side of a box to the other.</summary>
    public const int Steps = 2 * short.MaxValue;

    public static int WordsFor(int axes) => axes is 2 or 3 ? axes - 1 : 0;

    /// <summary>
    /// Writes a node's block. Each coordinate goes to the nearest step, if the box's width is finite.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Draw(double* block, int length, double* box, int axes, uint* words)
    {
        for (int i = 0; i < length; i += Vector128<uint>.Count)
        {
            Vector128<uint> first = StepsOf(block + i, box, axes), second = StepsOf(block + length + i, box + 1, axes);
            (second << 16 | first << 16 >> 16).Store(words + i);
            if (axes > 2) (StepsOf(block + 2 * length + i, box + 2, axes) << 16).Store(words + length + i);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<uint> StepsOf(double* four, double* side, int axes)
    {
        // Dividing first keeps the thinnest boxes from overflowing. The sum leaves an integer in the low bits.
        Vector128<double> low = Vector128.Create(*side), span = Vector128.Create(side[axes] - *side);
        Vector128<double> rounder = Vector128.Create(1.5 * (1L << 52) - Steps / 2);
        return Vector128.Narrow(
            ((Vector128.Load(four) - low) / span * Steps + rounder).AsUInt64(),
            ((Vector128.Load(four + 2) - low) / span * Steps + rounder).AsUInt64());
    }
}
