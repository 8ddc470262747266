namespace TailIndex;

/// <summary>
/// Finds a ball's observations in order of rank, so that a search can stop at the (k+1)-th. Every observation x knows
/// its distance to a few landmarks p. As |d(x, p) − d(t, p)| ≤ d(x, t) ≤ d(x, p) + d(t, p), these settle most
/// observations without a call to the user's distance, which is what costs.
/// </summary>
internal sealed class LandmarkIndex<T>
{
    private const int MostLandmarks = 16;

    /// <summary>
    /// Bounds give way by this share of their terms: enough for a distance computed in single precision.
    /// </summary>
    private const double Slack = 1e-5;

    private readonly T[] _covariates;
    private readonly int[] _rows;
    private readonly Func<T, T, double> _distance;

    /// <summary>The landmarks' ranks, and for each the distance to every observation, by rank.</summary>
    private readonly List<(int Rank, double[] Distances)> _landmarks = [];

    public LandmarkIndex(IReadOnlyList<T> covariates, int[] rows, Func<T, T, double> distance, bool triangleInequality)
    {
        (_covariates, _rows, _distance) = (Array.ConvertAll(rows, row => covariates[row]), rows, distance);
        // A bad covariate must be refused here, or it would make every point look invalid.
        for (int rank = 0; rank < rows.Length; rank++)
        {
            if (double.IsNaN(Distance(rank, _covariates[rank])))
                throw Guard.Invalid($"The distance of row {rows[rank]} (counting from 0) from itself is NaN.");
        }
        if (!triangleInequality) return;

        // Each landmark is the observation farthest from those before it: outlying ones give the tightest bounds.
        double[] nearest = new double[rows.Length];
        Array.Fill(nearest, double.PositiveInfinity);
        for (int next = 0; _landmarks.Count < Math.Min(MostLandmarks, Math.Log2(rows.Length)) && nearest[next] > 0;)
        {
            double[] distances = new double[rows.Length];
            for (int rank = 0; rank < rows.Length; rank++)
            {
                distances[rank] = Distance(rank, _covariates[next]);
                nearest[rank] = Math.Min(nearest[rank], distances[rank]);
            }
            _landmarks.ForEach(earlier => CheckTriangles(earlier, (next, distances)));
            _landmarks.Add((next, distances));
            next = Array.IndexOf(nearest, nearest.Max());
        }
    }

    /// <summary>Lists the best <paramref name="wanted"/> ranks within <paramref name="radius"/> of a point.</summary>
    /// <returns>
    /// The size of the ball if <paramref name="count"/> is set, otherwise the number listed; null if a distance is NaN.
    /// </returns>
    public int? Search(T point, double radius, int wanted, bool count, List<int> ranks)
    {
        Span<Shell> shells = stackalloc Shell[_landmarks.Count];
        for (int i = 0; i < shells.Length; i++)
        {
            double distance = Distance(_landmarks[i].Rank, point);
            if (double.IsNaN(distance)) return null;
            shells[i] = new Shell(distance, radius);
        }

        ranks.Clear();
        int found = 0;
        for (int rank = 0; rank < _covariates.Length && (count || found < wanted); rank++)
        {
            if (Settle(rank, shells) is not bool inside)
            {
                double distance = Distance(rank, point);
                if (double.IsNaN(distance)) return null;
                inside = distance <= radius;
            }
            if (inside && ++found <= wanted) ranks.Add(rank);
        }
        return found;
    }

    /// <summary>Whether an observation is in the ball, if a landmark can tell.</summary>
    private bool? Settle(int rank, ReadOnlySpan<Shell> shells)
    {
        for (int i = 0; i < shells.Length; i++)
        {
            double distance = _landmarks[i].Distances[rank];
            if (distance < shells[i].Inner || distance > shells[i].Outer) return false;
            if (distance < shells[i].Core) return true;
        }
        return null;
    }

    private double Distance(int rank, T point)
    {
        double distance = _distance(_covariates[rank], point);
        return distance < 0
            ? throw Guard.Invalid($"A distance from row {_rows[rank]} (counting from 0) is {distance}, below zero.")
            : distance;
    }

    /// <summary>
    /// Pruning with a distance that is none would lose observations silently, and these triangles are free.
    /// </summary>
    private void CheckTriangles((int Rank, double[] Distances) p, (int Rank, double[] Distances) q)
    {
        double side = p.Distances[q.Rank];
        for (int rank = 0; rank < _rows.Length; rank++)
        {
            double a = p.Distances[rank], b = q.Distances[rank];
            if (2 * Math.Max(side, Math.Max(a, b)) > (side + a + b) * (1 + Slack))
            {
                const string Advice = "Is the distance squared? If that is meant, give triangleInequality: false.";
                string rows = $"Rows {_rows[p.Rank]}, {_rows[q.Rank]} and {_rows[rank]} (counting from 0)";
                throw Guard.Invalid($"{rows} are {side}, {a} and {b} apart, which no triangle is. {Advice}");
            }
        }
    }

    /// <summary>
    /// Seen from a landmark, the ball lies between Inner and Outer, and holds all that is nearer than Core.
    /// </summary>
    private readonly struct Shell(double centre, double radius)
    {
        public double Inner { get; } = centre - radius - Slack * (centre + radius);

        public double Outer { get; } = (centre + radius) * (1 + Slack);

        public double Core { get; } = radius - centre - Slack * radius;
    }
}
