using System.Runtime.CompilerServices;

namespace TailIndex.Kernels;

/// <summary>
/// The coordinates of a tree of two or three axes again, in 16 bits each across their node's box. Counting one window
/// is bound by memory, and these settle nearly every block from a quarter of the bytes.
/// </summary>
/// <remarks>
/// A word holds two axes, the earlier in its low half. A block starts at <c>Start * WordsFor(axes)</c>, one column of
/// <c>Length</c> words after another. Stacks have none, and padding holds anything.
/// </remarks>
internal static unsafe class Sketch
{
    /// <summary>The steps from one side of a box to the other.</summary>
    public const int Steps = ushort.MaxValue;

    public static int WordsFor(int axes) => axes is 2 or 3 ? axes - 1 : 0;

    /// <summary>
    /// Writes a node's block. Each coordinate goes to the nearest step, if the box's width is finite.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Draw(double* block, int length, double* box, int axes, uint* words)
    {
        for (int axis = 0; axis < axes; axis++, block += length)
        {
            double low = box[axis], perStep = Steps / (box[axes + axis] - low);
            ushort* halves = (ushort*)(words + axis / 2 * length) + axis % 2;
            for (nint i = 0; i < length; i++)
                halves[2 * i] = (ushort)double.ConvertToIntegerNative<int>((block[i] - low) * perStep + 0.5);
        }
    }
}
