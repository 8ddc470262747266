namespace TailIndex;

/// <summary>Findings for a choice at the edge of its candidates, where a better one may lie beyond.</summary>
/// <remarks>
/// Nothing lies beyond the top of a search: its largest h spans the data, and its largest k takes most of a window. A
/// flat Pareto tail rightly ends up there, so that edge is no finding.
/// </remarks>
internal static class EdgeFindings
{
    public static IEnumerable<Finding> OfBandwidth(Sample sample, IReadOnlyList<Edge> edges, bool wasSearched) =>
        edges.Select((edge, axis) => Of(
            "h_at_edge", edges.Count > 1 ? $"h for {sample.NameOf(axis)}" : "h", edge, wasSearched,
            tooSmall: "estimates may be noisier than they need be",
            tooLarge: "windows may blur the variation of the tail",
            searchAdvice: "the search goes no lower, so try a smaller one yourself")).OfType<Finding>();

    public static Finding? OfK(Edge edge, bool wasSearched) => Of(
        "k_at_edge", "k", edge, wasSearched,
        tooSmall: "estimates may be noisier than they need be",
        tooLarge: "estimates may be biased by the body, mostly upwards",
        searchAdvice: "the tail may not be heavy, so compare with the moment estimator");

    private static Finding? Of(
        string code, string name, Edge edge, bool wasSearched, string tooSmall, string tooLarge, string searchAdvice)
    {
        if (edge == Edge.None || (edge == Edge.Largest && wasSearched)) return null;
        (string extreme, string harm, string advice) = edge == Edge.Largest
            ? ("largest", tooSmall, "try larger ones too")
            : ("smallest", tooLarge, wasSearched ? searchAdvice : "try smaller ones too");
        return new(code, 1, $"The best {name} is at the edge of the candidates (the {extreme}), so {harm}; {advice}.");
    }
}
