using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace TailIndex;

/// <summary>A = L·Lᵀ for a symmetric positive-definite A: all that a Gaussian likelihood or posterior needs.</summary>
internal sealed class Cholesky
{
    /// <summary>Rows are found this many at a time, so that each earlier row is loaded once for them all.</summary>
    private const int Block = 4;

    /// <summary>Each ends in zeros, up to whole vectors and to the length of the others in its block.</summary>
    private readonly double[][] _rows;

    /// <summary>Factors the matrix with the given entries, which is asked only for those with column ≤ row.</summary>
    public Cholesky(int size, Func<int, int, double> entry)
    {
        _rows = new double[size + Block][];
        for (int first = 0; first < size; first += Block)
        {
            int length = (first + Block + Vector<double>.Count - 1) & -Vector<double>.Count;
            for (int i = first; i < first + Block; i++) _rows[i] = new double[length];
            FindRows(first, Math.Min(first + Block, size), entry);
        }
        LogDeterminant = Enumerable.Range(0, size).Sum(i => 2 * Math.Log(_rows[i][i]));
    }

    /// <summary>log det A.</summary>
    public double LogDeterminant { get; }

    /// <summary>The dot product.</summary>
    public static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b) => TensorPrimitives.Dot(a, b);

    /// <summary>L⁻¹·v, so that uᵀ·A⁻¹·v is the dot product of u and v whitened.</summary>
    public double[] Whiten(double[] vector)
    {
        double[] result = new double[vector.Length];
        for (int i = 0; i < result.Length; i++)
            result[i] = (vector[i] - Dot(_rows[i].AsSpan(0, i), result.AsSpan(0, i))) / _rows[i][i];
        return result;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FindRows(int first, int end, Func<int, int, double> entry)
    {
        Span<double> dots = stackalloc double[Block];
        for (int j = 0; j < end; j++)
        {
            // The entries from column j on are still zero, so whole vectors give the products of those before it.
            ReadOnlySpan<Vector<double>> earlier = Vectors(j);
            ReadOnlySpan<Vector<double>> a = Vectors(first)[..earlier.Length], b = Vectors(first + 1)[..earlier.Length];
            ReadOnlySpan<Vector<double>> c = Vectors(first + 2)[..earlier.Length];
            ReadOnlySpan<Vector<double>> d = Vectors(first + 3)[..earlier.Length];
            Vector<double> withA = default, withB = default, withC = default, withD = default;
            for (int v = 0; v < earlier.Length; v++)
            {
                Vector<double> x = earlier[v];
                (withA, withB, withC, withD) = (withA + x * a[v], withB + x * b[v], withC + x * c[v], withD + x * d[v]);
            }
            (dots[0], dots[1], dots[2], dots[3]) =
                (Vector.Sum(withA), Vector.Sum(withB), Vector.Sum(withC), Vector.Sum(withD));
            for (int i = Math.Max(first, j); i < end; i++)
            {
                double rest = entry(i, j) - dots[i - first];
                _rows[i][j] = j < i ? rest / _rows[j][j] : Math.Sqrt(rest);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ReadOnlySpan<Vector<double>> Vectors(int row) =>
        MemoryMarshal.Cast<double, Vector<double>>(_rows[row].AsSpan());
}
