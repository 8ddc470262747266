namespace TailIndex;

/// <summary>
/// Integrals over the open interval (0, 1), of functions that may jump, or be unbounded at either end.
/// </summary>
internal static class Quadrature
{
    private const double Tolerance = 1e-14, NegligibleEnd = 1e-8;
    private const int PanelsToZero = 1000, PanelsToOne = 52, Pieces = 8, MostSplits = 1_000_000;

    /// <summary>The integral, or NaN if it diverges or the function is undefined somewhere.</summary>
    /// <remarks>
    /// Panels halve in width towards each end, so a power or a logarithm is smooth on every one of them. Simpson's
    /// rule looks at a panel's edges, which is why no jump can hide from its error estimate.
    /// </remarks>
    public static double Integrate(Func<double, double> f)
    {
        double size = Enumerable.Range(0, 256).Average(i => Math.Abs(f((i + 0.5) / 256)));
        int splits = 0;
        return Half(PanelsToZero, distance => distance) + Half(PanelsToOne, distance => 1 - distance);

        double Half(int panels, Func<double, double> at)
        {
            double sum = 0, panel = 0;
            for (int j = 1; j <= panels; j++)
            {
                double step = Math.ScaleB(1, -j - 1) / Pieces;
                panel = 0;
                for (int piece = Pieces; piece < 2 * Pieces; piece++)
                {
                    double a = at(piece * step), b = at((piece + 1) * step);
                    panel += Simpson(a, b, f(a), f((a + b) / 2), f(b));
                }
                sum += panel;
                size = Math.Max(size, Math.Abs(sum));
            }
            return double.IsFinite(sum) && Math.Abs(panel) <= NegligibleEnd * size ? sum : double.NaN;
        }

        double Simpson(double a, double b, double fa, double middle, double fb)
        {
            double c = (a + b) / 2, left = f((a + c) / 2), right = f((c + b) / 2), width = Math.Abs(b - a);
            double coarse = width / 6 * (fa + 4 * middle + fb);
            double fine = width / 12 * (fa + 4 * left + 2 * middle + 4 * right + fb);
            if (!(Math.Abs(fine - coarse) > Tolerance * Math.Max(size, Math.Abs(fine))))
                return fine + (fine - coarse) / 15;
            // A pole inside the interval exhausts either the splits or the digits of s.
            if (++splits > MostSplits || c == a || c == b) return double.NaN;
            return Simpson(a, c, fa, left, middle) + Simpson(c, b, middle, right, fb);
        }
    }
}
