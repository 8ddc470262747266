namespace TailIndex.IO;

/// <summary>
/// The columns that a NetCDF file offers: its variables, and the dimensions that have none of their name.
/// </summary>
internal sealed class Catalogue
{
    private readonly NetCdfVariable[] _variables;
    private readonly NetCdfDimension[] _dimensions, _bare;

    public Catalogue(NetCdfVariable[] variables)
    {
        _variables = variables;
        _dimensions = [.. variables.SelectMany(OwnDimensions).Distinct()];
        _bare = Array.FindAll(_dimensions, dimension => variables.All(variable => variable.Name != dimension.Name));
        Names = [.. variables.Select(variable => variable.Name), .. _bare.Select(dimension => dimension.Name)];
    }

    public string[] Names { get; }

    public NetCdfColumn Column(int place, bool asDates)
    {
        if (place >= _variables.Length) return new IndexColumn(_bare[place - _variables.Length]);
        NetCdfVariable variable = _variables[place];
        if (variable.Dimensions.Distinct().Count() < variable.Dimensions.Length)
            throw new NotSupportedException($"variable {Wording.Quote(variable.Name)} has one dimension twice");
        return variable.Type is null or NetCdfType.Char
            ? new TextColumn(variable, OwnDimensions(variable)) : new NumberVariable(variable, asDates);
    }

    /// <summary>
    /// The column itself if it lies along the rows, or as a ragged array leads it there; otherwise null.
    /// </summary>
    public NetCdfColumn? Along(NetCdfDimension[] rows, NetCdfColumn? column)
    {
        // Observations may belong to profiles, and those to stations.
        const int MostLinks = 2;
        for (int links = 0; column is not null && links <= MostLinks; links++)
        {
            if (column.Dimensions.All(rows.Contains)) return column;
            NetCdfColumn ofStations = column;
            column = column.Dimensions.Length == 1
                ? _variables.Select(link => Linked(ofStations, link)).OfType<RaggedColumn>()
                    .OrderByDescending(linked => rows.Contains(linked.Dimensions[0])).FirstOrDefault()
                : null;
        }
        return null;
    }

    private RaggedColumn? Linked(NetCdfColumn column, NetCdfVariable link)
    {
        if (link is not { Dimensions: [var own], Type: not (null or NetCdfType.Char) }) return null;
        var numbers = new NumberVariable(link, asDates: false);
        if (link.Text("instance_dimension") == column.Dimensions[0].Name)
            return new(column, numbers, own, linkCounts: false);
        return own == column.Dimensions[0] && link.Text("sample_dimension") is { } name
            && Array.Find(_dimensions, dimension => dimension.Name == name) is { } observations
                ? new(column, numbers, observations, linkCounts: true) : null;
    }

    /// <summary>The last dimension of characters spells a string, unless numbers lie along it too.</summary>
    private NetCdfDimension[] OwnDimensions(NetCdfVariable variable) =>
        variable is { Type: NetCdfType.Char, Dimensions: [.. var others, var last] }
        && !_variables.Any(other => other.Type != NetCdfType.Char && other.Dimensions.Contains(last))
            ? others : variable.Dimensions;
}
