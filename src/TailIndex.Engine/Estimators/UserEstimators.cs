using System.Buffers;

namespace TailIndex;

/// <summary>An estimator that the user defines. Two are equal if their names and definitions are.</summary>
internal abstract class UserEstimator(string name) : Estimator(name)
{
    protected abstract object Definition { get; }

    public override bool Equals(object? obj) =>
        obj is UserEstimator other && Name == other.Name && Definition.Equals(other.Definition);

    public override int GetHashCode() => Name.GetHashCode(StringComparison.Ordinal);
}

internal sealed class FunctionEstimator(string name, Func<double, double> weight) : UserEstimator(name)
{
    public Func<double, double> Weight => weight;

    protected override object Definition => weight;

    internal override void Fill(Span<double> weights, double rho)
    {
        for (int i = 1; i <= weights.Length; i++) weights[i - 1] = weight((double)i / weights.Length);
    }
}

internal sealed class ListEstimator(string name, double[] list) : UserEstimator(name)
{
    protected override object Definition => new ValueColumn<double>(list);

    internal override void Fill(Span<double> weights, double rho)
    {
        if (weights.Length != list.Length)
            throw Guard.Invalid($"The estimator {Name} lists {list.Length} weights, but k is {weights.Length}.");
        list.CopyTo(weights);
    }
}

internal sealed class CombinedEstimator(string name, double alpha, Estimator first, Estimator second)
    : UserEstimator(name)
{
    public (double Alpha, Estimator First, Estimator Second) Parts => (alpha, first, second);

    internal override bool UsesRho => first.UsesRho || second.UsesRho;

    protected override object Definition => Parts;

    internal override void Fill(Span<double> weights, double rho)
    {
        double[] other = ArrayPool<double>.Shared.Rent(weights.Length);
        first.Fill(weights, rho);
        second.Fill(other.AsSpan(0, weights.Length), rho);
        for (int i = 0; i < weights.Length; i++) weights[i] = alpha * weights[i] + (1 - alpha) * other[i];
        ArrayPool<double>.Shared.Return(other);
    }
}
