namespace TailIndex.Risk;

/// <summary>Turns held-out losses into each candidate's weight at a chance p.</summary>
/// <remarks>
/// A loss divided by the tail index is in units of log-likelihood, and divided by the effect of runs it is in units of
/// evidence. Within a frame a candidate weighs prior·exp(−loss/temperature), and so does a frame by its best candidate.
/// The prior favours wide windows and, as p falls, large k. The temperatures are high: the best candidate of a few
/// hundred is mostly the luckiest, and an average of many does much better.
/// </remarks>
/// <param name="sample">Its size.</param>
/// <param name="entries">The candidates, of which the first is in the plain frame.</param>
/// <param name="judged">The chances at which the losses were taken.</param>
/// <param name="gamma">The typical tail index.</param>
/// <param name="runEffect">The variance of a count of exceedances over that for independent rows.</param>
internal sealed class Weighing(RiskRows sample, List<Entry> entries, double[] judged, double gamma, double runEffect)
{
    // The constants of this class were set together on simulated and real samples. The optimum is flat: halving or
    // doubling one moved the held-out loss on rivers at p = 0.001 by about 1%.
    private const double Temperature = 5.5, FrameTemperature = 3.5;

    /// <summary>A candidate's prior is m^WidthPower · k^(PowerPerDepth·log(0.01/p)).</summary>
    private const double WidthPower = 0.5, PowerPerDepth = 0.09;

    /// <summary>
    /// A plain window mixes scales, which makes Weissman's quantile overshoot, and runs blunt the losses that would
    /// show it. Its prior is therefore divided by the effect of runs to the power OvershootPerDepth·log(0.01/p).
    /// </summary>
    private const double OvershootPerDepth = 0.2;

    /// <summary>
    /// The plain frame's prior is 1 until the effect of runs passes this, and then grows with it, by up to as much
    /// again: the fewer events a sample really has, the more it pays to pull the tail towards that of all rows.
    /// </summary>
    private const double LongRuns = 3;

    /// <summary>The prior of each other frame. They are much alike, so the three count as about two.</summary>
    private const double OtherFramePrior = 0.7;

    /// <summary>
    /// The error of a fitted shape grows as the square of the depth, so Weissman's prior gains a factor, which grows
    /// likewise from 1 at p = 0.01 to this at p = 0.0001.
    /// </summary>
    private const double WeissmanGain = 2;

    /// <summary>
    /// Losses in the tail count by a bell curve in log p, of this width, around the chance in question.
    /// </summary>
    private const double BellWidth = 2;

    /// <summary>Below p = 0.0025 the bell goes only as deep as where about so many events are expected.</summary>
    private const double LeastEvents = 25;

    /// <summary>
    /// Losses at chances so many times the bell's centre are left out, lest their sheer number decide.
    /// </summary>
    private const double ShallowestRatio = 25;

    /// <summary>
    /// How many judged chances' worth of loss counts for one p, in the body and at the start of the tail.
    /// </summary>
    private const double BodyTotal = 2, TailTotal = 2.7;

    /// <summary>Below this p the weights stay as they are, so that a curve ends at its candidates' own slope.</summary>
    private const double LastChance = 1e-6;

    /// <summary>A window with less weight than this is not worth fitting again.</summary>
    private const double Negligible = 0.002;

    /// <summary>By entry, then candidate. They add up to 1.</summary>
    public double[][] At(double p)
    {
        p = Math.Max(p, LastChance * sample.Room);
        double[] emphasis = Emphasis(p);
        double[][] scores = [.. entries.Select(entry => Scores(entry, emphasis))];
        double[][] weights = new double[entries.Count][];
        int[][] frames = [.. Enumerable.Range(0, entries.Count).GroupBy(e => entries[e].Rows).Select(g => g.ToArray())];
        double[] best = Array.ConvertAll(frames, members => members.Min(e => scores[e].Min()));
        foreach ((int frame, int[] members) in frames.Index())
        {
            foreach (int e in members)
            {
                weights[e] = [.. scores[e].Select((score, c) =>
                    Prior(entries[e], c, p) * Math.Exp((best[frame] - score) / Temperature))];
            }
            double behind = (best[frame] - best.Min()) / (FrameTemperature * Math.Sqrt(runEffect));
            double framePrior = frame == 0 ? Math.Clamp(runEffect / LongRuns, 1, LongRuns) : OtherFramePrior;
            Rescale(weights.Pick(members), framePrior * Math.Exp(-behind));
        }
        Rescale(weights, 1);
        foreach (double[] window in weights.Where(window => window.Sum() < Negligible)) Array.Clear(window);
        Rescale(weights, 1);
        return weights;
    }

    private static double ShareOf(int candidate) => WindowTails.Shares[candidate / WindowTails.Laws];

    private static void Rescale(double[][] weights, double total)
    {
        double factor = total / weights.Sum(window => window.Sum());
        foreach (double[] window in weights)
        {
            foreach (ref double weight in window.AsSpan()) weight *= factor;
        }
    }

    private double Prior(Entry entry, int candidate, double p)
    {
        double reach = Math.Max(0, Math.Log(0.01 * sample.Room / p)), rows = entry.Window.Share;
        double prior = Math.Pow(rows, WidthPower) * Math.Pow(rows * ShareOf(candidate), PowerPerDepth * reach);
        if (candidate % WindowTails.Laws != 0) return prior;
        prior *= Math.Pow(WeissmanGain, Math.Pow(Math.Min(reach / Math.Log(100), 1), 2));
        return entry.Rows.Frame == Frame.Plain ? prior * Math.Pow(runEffect, -OvershootPerDepth * reach) : prior;
    }

    /// <summary>By candidate; infinite where a typical window has too small a k.</summary>
    private double[] Scores(Entry entry, double[] emphasis)
    {
        double rows = entry.Window.Share * sample.Count * sample.Room;
        double[] scores = new double[WindowTails.Candidates];
        for (int c = 0; c < scores.Length; c++)
        {
            if (c >= WindowTails.Laws && rows * ShareOf(c) < Contest.LeastTypicalK) scores[c] = double.PositiveInfinity;
            else for (int i = 0; i < judged.Length; i++) scores[c] += entry.Losses[c * judged.Length + i] * emphasis[i];
        }
        return scores;
    }

    /// <summary>What the loss at each of the judged chances is multiplied by.</summary>
    private double[] Emphasis(double p)
    {
        double edge = judged[Contest.FirstInTail];
        double[] weights = p > edge ? InBody(p) : InTail(p);
        // Runs thin out as the level rises: their effect beyond 1 falls about as √p.
        return [.. weights.Zip(judged, (weight, at) => weight / gamma / (1 + (runEffect - 1) * Math.Sqrt(at / edge)))];
    }

    /// <summary>The two judged chances around p share the say.</summary>
    private double[] InBody(double p)
    {
        double[] depths = Array.ConvertAll(judged, at => -Math.Log(at));
        return [.. judged.Select(one =>
            BodyTotal * Polyline.At(depths, Array.ConvertAll(judged, at => at == one ? 1.0 : 0), -Math.Log(p)))];
    }

    /// <summary>Deeper losses rest on fewer rows and differ less, so the bell is raised as it moves down.</summary>
    private double[] InTail(double p)
    {
        double edge = judged[Contest.FirstInTail];
        double centre = Math.Max(p, Math.Min(LeastEvents * Math.Sqrt(runEffect) / sample.Count, edge / 8));
        double shallowest = Math.Min(edge, ShallowestRatio * Math.Max(centre, judged[^1]));
        double[] bell = Array.ConvertAll(
            judged, at => at > shallowest ? 0 : Math.Exp(-0.5 * Math.Pow(Math.Log(at / centre) / BellWidth, 2)));
        double size = bell.Zip(judged, (weight, at) => weight * Math.Pow(at / edge, 0.25)).Sum();
        return Array.ConvertAll(bell, weight => TailTotal * weight / size);
    }
}
