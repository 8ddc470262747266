using System.Numerics;
using System.Runtime.CompilerServices;

namespace TailIndex.Risk;

/// <summary>The weighted mean of all candidates' heights, at any places and in every replicate.</summary>
internal sealed class Blend
{
    /// <summary>
    /// The shares of rows above a frame's level. A spread from the first is nearer to the tail index, and one from the
    /// second is less noisy.
    /// </summary>
    private static readonly double[] LevelShares = [0.05, 0.2];

    private readonly Part[] _parts;
    private readonly int _replicates;

    private Blend(Part[] parts, int replicates) => (_parts, _replicates) = (parts, replicates);

    /// <summary>The typical tail index: the mean excess of height over the level.</summary>
    public double Gamma { get; private init; }

    /// <summary>The variance of a count of exceedances over that for independent rows.</summary>
    public double RunEffect { get; private init; }

    public static Blend Fit(RiskRows sample, Completion complete, Workers workers, IProgress<double>? progress)
    {
        RowSet all = complete.Rows;
        CancellationToken cancellation = workers.Cancellation;
        Frame[] spreads = workers.Map(LevelShares, share =>
            Frame.OfLevel(sample, all, share * sample.Room, cancellation).WithSpread(sample, all, [], cancellation));
        Frame level = spreads[0] with { LogSpread = null };
        Frame[] frames = [Frame.Plain, level, .. spreads];
        progress?.Report(0.3);

        var rows = WeightedRows.Of(complete, frames[^1]);
        FramedRows[] framed = workers.Map(frames, f => new FramedRows(f, rows, sample.Room, cancellation));
        var contest = new Contest(sample, rows, framed, workers);
        List<Entry> entries = contest.Run();
        progress?.Report(0.8);

        (double gamma, double runEffect) = Excesses.Measure(level.Standardise(all), all.Blocks, sample.Room);
        var weighing = new Weighing(sample, entries, contest.Chances, gamma, runEffect);
        double[][][] weights = workers.Map(DepthScale.Chances, weighing.At);
        Part?[] parts = workers.Map([.. entries.Index()], entry =>
            Part.Of(entry.Item, rows.Rows, Array.ConvertAll(weights, byEntry => byEntry[entry.Index])));
        return new([.. parts.OfType<Part>()], all.Replicates) { Gamma = gamma, RunEffect = runEffect };
    }

    /// <summary>
    /// By point: a curve for each replicate, and then at each depth the weighted variance of the candidates.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[] At(double[][] places)
    {
        int points = places[0].Length, nodes = DepthScale.Count, run = (_replicates + 1) * nodes;
        double[] result = new double[points * run], z = new double[result.Length];
        foreach (IGrouping<Frame, Part> frame in _parts.GroupBy(part => part.Frame))
        {
            FrameValues values = frame.Key.At(places);
            foreach (Part part in frame)
            {
                Array.Clear(z);
                part.Lattice.AddAt(places, part.Field, z);
                for (int point = 0; point < points; point++)
                    Add(part.Weights, values, point, z.AsSpan(point * run, run), result.AsSpan(point * run, run));
            }
        }
        for (int end = run; end <= result.Length; end += run)
        {
            for (int i = end - nodes; i < end; i++) result[i] = Math.Max(result[i] - Math.Pow(result[i - nodes], 2), 0);
        }
        return result;
    }

    /// <summary>Adds weight·(level + spread·z) to each replicate's curve, and the mean square after them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Add(double[] weights, FrameValues frame, int point, Span<double> z, Span<double> sums)
    {
        (int i, double level, double spread) = (0, 0, 0);
        for (int replicate = 0; replicate < _replicates; replicate++)
        {
            (level, spread) = frame.At(point * _replicates + replicate);
            for (int node = 0; node < weights.Length; node++, i++) sums[i] += weights[node] * (level + spread * z[i]);
        }
        for (int node = 0; node < weights.Length; node++, i++)
        {
            double height = level + spread * z[i - weights.Length];
            sums[i] += weights[node] * (height * height + spread * spread * z[i]);
        }
    }

    /// <summary>The candidates of one window in one frame, already averaged.</summary>
    /// <param name="Frame">Turns z into height.</param>
    /// <param name="Lattice">The window's knots.</param>
    /// <param name="Weights">By depth, the candidates' total weight.</param>
    /// <param name="Field">By knot: their mean z for each replicate, and then their variance, by depth.</param>
    private sealed record Part(Frame Frame, Lattice Lattice, double[] Weights, double[] Field)
    {
        /// <summary>From the weights by depth and candidate. Null if they are all 0.</summary>
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public static Part? Of(Entry entry, RowSet rows, double[][] weights)
        {
            double[] totals = Array.ConvertAll(weights, byCandidate => byCandidate.Sum());
            if (totals.Max() == 0) return null;
            Lattice lattice = entry.Window.Lattice;
            int nodes = DepthScale.Count, run = (rows.Replicates + 1) * nodes;
            // The smallest shares of a narrow window have too few rows, and no weight.
            int candidates = 1 + weights.Max(byCandidate => byCandidate.AsSpan().LastIndexOfAnyExcept(0));
            double[] shares = new double[candidates * nodes], field = new double[lattice.Size * run];
            for (int i = 0; i < shares.Length; i++)
            {
                (int candidate, int node) = Math.DivRem(i, nodes);
                if (totals[node] > 0) shares[i] = weights[node][candidate] / totals[node];
            }

            var fitter = new WindowFitter(entry.Rows, entry.Window, DepthScale.Chances, candidates);
            for (int replicate = 0; replicate < rows.Replicates; replicate++)
            {
                double[] z = fitter.Quantiles(replicate);
                for (int knot = 0; knot < lattice.Size; knot++)
                {
                    Average(shares, z.AsSpan(knot * WindowTails.Candidates * nodes, shares.Length),
                        field.AsSpan(knot * run + replicate * nodes, nodes), field.AsSpan((knot + 1) * run - nodes));
                }
            }
            return new(entry.Rows.Frame, lattice, totals, field);
        }

        /// <summary>From shares and values by candidate and depth. The 40 depths fill whole vectors.</summary>
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private static void Average(Span<double> shares, Span<double> z, Span<double> means, Span<double> variances)
        {
            Span<Vector<double>> weights = shares.Vectors(), values = z.Vectors();
            for (int first = 0, stride = means.Vectors().Length; first < stride; first++)
            {
                Vector<double> mean = default, square = default;
                for (int i = first; i < values.Length; i += stride)
                    (mean, square) = (mean + weights[i] * values[i], square + weights[i] * values[i] * values[i]);
                (means.Vectors()[first], variances.Vectors()[first]) = (mean, square - mean * mean);
            }
        }
    }
}
