namespace TailIndex;

/// <summary>
/// The central quantiles of γ̂/γ. In a Pareto tail the spacings C(i)/γ are independent unit exponentials E(i), so
/// the pivot is Σ c(i)·E(i) with c = w/Σw, whatever γ. It is skewed, which is why γ̂ ± 1.96 se covers too seldom.
/// </summary>
internal sealed class Pivot(double level)
{
    /// <summary>Below this excess kurtosis, four cumulants place a 95% quantile within 0.001 deviations.</summary>
    private const double NearlyNormal = 0.1;

    /// <summary>Beyond this the exact gamma law costs more and differs by less than 1e-8.</summary>
    private const int LargestExactK = 4096;

    private readonly double _tail = (1 - level) / 2;
    private readonly double _z = -SpecialFunctions.NormalQuantile((1 - level) / 2);

    /// <summary>For any weights that sum to 1.</summary>
    public (double Low, double High) Quantiles(ReadOnlySpan<double> weights, PowerSums powers)
    {
        bool equal = !weights.ContainsAnyExcept(weights[0]);
        return equal || ExcessKurtosis(powers) < NearlyNormal
            ? Quantiles(weights.Length, equal, powers)
            : (Saddlepoint(weights, powers, -_z), Saddlepoint(weights, powers, _z));
    }

    /// <summary>For weights that are equal, or so many that the pivot is nearly normal.</summary>
    public (double Low, double High) Quantiles(int k, bool equal, PowerSums powers) =>
        equal && k <= LargestExactK
            ? (SpecialFunctions.GammaQuantile(k, _tail) / k, SpecialFunctions.GammaQuantile(k, _tail, upper: true) / k)
            : (CornishFisher(powers, -_z), CornishFisher(powers, _z));

    private static double Skewness(PowerSums powers) => 2 * powers.Cubes / (powers.Squares * Math.Sqrt(powers.Squares));

    private static double ExcessKurtosis(PowerSums powers) => 6 * powers.Fourths / (powers.Squares * powers.Squares);

    private static double CornishFisher(PowerSums powers, double z)
    {
        double skewness = Skewness(powers), cube = z * z * z;
        double corrected = z + skewness * (z * z - 1) / 6 + ExcessKurtosis(powers) * (cube - 3 * z) / 24
            - skewness * skewness * (2 * cube - 5 * z) / 36;
        return 1 + Math.Sqrt(powers.Squares) * corrected;
    }

    /// <summary>
    /// Solves r*(s) = z for the saddlepoint s, where r* is Barndorff-Nielsen's normal score and the cumulant function
    /// is K(s) = −Σ log(1 − s·c). The quantile is K′(s). Newton's steps are kept within a shrinking bracket.
    /// </summary>
    private static double Saddlepoint(ReadOnlySpan<double> weights, PowerSums powers, double z)
    {
        (double least, double greatest) = Kernels.Extremes.Of(weights);
        double below = least < 0 ? 1 / least : double.NegativeInfinity, above = 1 / greatest;
        double s = Math.Clamp(z / Math.Sqrt(powers.Squares), below / 2, above / 2), quantile = 1;
        for (int step = 0; step < 200; step++)
        {
            double legendre = 0, curvature = 0;
            quantile = 0;
            foreach (double c in weights)
            {
                double tilted = c / (1 - s * c);
                quantile += tilted;
                curvature += tilted * tilted;
                legendre += s * tilted + Math.Log(1 - s * c);
            }

            double u = s * Math.Sqrt(curvature);
            bool central = Math.Abs(u) < 1e-3;
            double r = central ? u : Math.CopySign(Math.Sqrt(2 * legendre), s);
            double miss = r + (central ? Skewness(powers) / 6 : Math.Log(u / r) / r) - z;
            if (Math.Abs(miss) < 1e-7) break;
            if (miss > 0) above = s;
            else below = s;
            s -= miss / Math.Sqrt(curvature) * (central ? 1 : r / u);
            if (!(s > below && s < above)) s = (below + above) / 2;
        }
        return quantile;
    }
}
