namespace TailIndex;

/// <summary>
/// The few functions that inference needs, to about 1e-12. They live here so that the engine has no dependency; the
/// tests compare them with Math.NET.
/// </summary>
internal static class SpecialFunctions
{
    private const double EulerGamma = 0.57721566490153286;

    /// <summary>1 + 1/2 + … + 1/n.</summary>
    public static double Harmonic(int n)
    {
        if (n >= 32)
        {
            double inverse = 1.0 / n, square = inverse * inverse;
            return Math.Log(n) + EulerGamma + inverse / 2
                - square * (1.0 / 12 - square * (1.0 / 120 - square * (1.0 / 252 - square / 240)));
        }
        double sum = 0;
        for (int i = n; i >= 1; i--) sum += 1.0 / i;
        return sum;
    }

    /// <summary>log Γ(x) for x &gt; 0, by Stirling's series after shifting x up.</summary>
    public static double LogGamma(double x)
    {
        double product = 1;
        for (; x < 16; x++) product *= x;
        double square = 1 / (x * x);
        double series =
            (1.0 / 12 - square * (1.0 / 360 - square * (1.0 / 1260 - square * (1.0 / 1680 - square / 1188)))) / x;
        return (x - 0.5) * Math.Log(x) - x + 0.5 * Math.Log(2 * Math.PI) + series - Math.Log(product);
    }

    /// <summary>The chance that a gamma variable of unit scale is below x or, if upper, above it.</summary>
    /// <remarks>A χ² variable with ν degrees of freedom is twice one of shape ν/2.</remarks>
    public static double GammaProbability(double shape, double x, bool upper = false)
    {
        if (x <= 0) return upper ? 1 : 0;
        if (double.IsPositiveInfinity(x)) return upper ? 0 : 1;
        double front = Math.Exp(shape * Math.Log(x) - x - LogGamma(shape));
        if (x < shape + 1)
        {
            double term = 1 / shape, sum = term;
            for (int i = 1; term > sum * 1e-17; i++) sum += term *= x / (shape + i);
            return upper ? 1 - front * sum : front * sum;
        }

        var fraction = new ContinuedFraction(x + 1 - shape);
        for (int i = 1; fraction.Extend(-i * (i - shape), x + 1 - shape + 2 * i);) i++;
        return upper ? front / fraction.Value : 1 - front / fraction.Value;
    }

    /// <summary>The inverse of <see cref="GammaProbability"/>, for 0 &lt; p &lt; 1.</summary>
    public static double GammaQuantile(double shape, double p, bool upper = false)
    {
        // Newton's method on log P against log x, where both tails are concave: it converges from any start.
        double logX = Math.Log(shape), logGamma = LogGamma(shape), stride = 3 / Math.Sqrt(shape);
        for (int i = 0; i < 500; i++)
        {
            double x = Math.Exp(logX), chance = GammaProbability(shape, x, upper);
            double slope = Math.Exp(shape * logX - x - logGamma) / chance * (upper ? -1 : 1);
            double step = Math.Clamp(Math.Log(p / chance) / slope, -stride, Math.Min(stride, 1));
            logX += step;
            if (Math.Abs(step) < 1e-9) break;
        }
        return Math.Exp(logX);
    }

    /// <summary>The chance that a standard normal variable is below z.</summary>
    public static double NormalProbability(double z)
    {
        double tail = GammaProbability(0.5, z * z / 2, upper: true) / 2;
        return z < 0 ? tail : 1 - tail;
    }

    /// <summary>The inverse of <see cref="NormalProbability"/>, for 0 &lt; p &lt; 1.</summary>
    public static double NormalQuantile(double p) =>
        p == 0.5 ? 0 : Math.CopySign(Math.Sqrt(2 * GammaQuantile(0.5, 2 * Math.Min(p, 1 - p), upper: true)), p - 0.5);

    /// <summary>The p-quantile of Student's t with a whole number of degrees of freedom, for 0 &lt; p &lt; 1.</summary>
    public static double StudentQuantile(int freedom, double p)
    {
        // With t = √freedom·tan θ, the density of θ is proportional to cos^(freedom − 1) θ. Its integral from 0 follows
        // by parts, two powers at a time, and is concave, so Newton's steps from 0 rise to the root.
        double target = Math.Abs(2 * p - 1), angle = 0;
        for (int i = 0; i < 200; i++)
        {
            (double sin, double cos) = Math.SinCos(angle);
            (double inside, double density) = freedom % 2 == 0 ? (sin, cos) : (2 * angle / Math.PI, 2 / Math.PI);
            for (int known = 2 - freedom % 2; known < freedom; known += 2)
                (inside, density) = (inside + density * sin * cos / known, density * cos * cos * (known + 1) / known);
            double step = (target - inside) / density;
            if (!(step > 1e-15 * angle)) break;
            angle += step;
        }
        return Math.CopySign(Math.Sqrt(freedom) * Math.Tan(angle), p - 0.5);
    }

    /// <summary>b₀ + a₁/(b₁ + a₂/(b₂ + …)), by Lentz's method.</summary>
    internal struct ContinuedFraction(double first)
    {
        private const double Tiny = 1e-300;
        private double _numerator = first == 0 ? Tiny : first, _denominator;

        public double Value { get; private set; } = first == 0 ? Tiny : first;

        /// <summary>Takes the next a and b, and says whether the value still moved.</summary>
        public bool Extend(double a, double b)
        {
            _denominator = 1 / NotZero(b + a * _denominator);
            _numerator = NotZero(b + a / _numerator);
            Value *= _numerator * _denominator;
            return Math.Abs(_numerator * _denominator - 1) > 1e-15;
        }

        private static double NotZero(double value) => value == 0 ? Tiny : value;
    }
}
