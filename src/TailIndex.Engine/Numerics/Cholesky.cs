using System.Numerics.Tensors;

namespace TailIndex;

/// <summary>A = L·Lᵀ for a symmetric positive-definite A: all that a Gaussian likelihood or posterior needs.</summary>
internal sealed class Cholesky
{
    private readonly double[][] _rows;

    /// <summary>Factors the matrix with the given entries, which is asked only for those with column ≤ row.</summary>
    public Cholesky(int size, Func<int, int, double> entry)
    {
        _rows = new double[size][];
        for (int i = 0; i < size; i++)
        {
            double[] row = _rows[i] = new double[i + 1];
            for (int j = 0; j <= i; j++)
            {
                double rest = entry(i, j) - Dot(row.AsSpan(0, j), _rows[j].AsSpan(0, j));
                row[j] = j < i ? rest / _rows[j][j] : Math.Sqrt(rest);
            }
            LogDeterminant += 2 * Math.Log(row[i]);
        }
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
}
