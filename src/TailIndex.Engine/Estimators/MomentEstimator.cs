namespace TailIndex;

/// <summary>The moment estimator is no weighted sum of spacings: its tail model does all the work.</summary>
internal sealed class MomentEstimator() : Estimator("moment")
{
    internal override bool HasWeights => false;

    internal override ITailModel CreateModel() => new GeneralisedParetoTail();
}
