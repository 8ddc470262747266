using System.Text.RegularExpressions;

namespace TailIndex.IO;

/// <summary>What the names of columns say about places on the Earth.</summary>
internal static partial class Geography
{
    /// <summary>Such as lat, Latitude, nav_lat, XLAT, decimalLatitude or "lat (deg)".</summary>
    public static bool IsLatitude(string name) => Words(name).Any(word => word is "lat" or "lats" or "xlat" or "latitude");

    public static bool IsLongitude(string name) =>
        Words(name).Any(word => word is "lon" or "lons" or "long" or "lng" or "xlon" or "xlong" or "longitude");

    /// <summary>Whether the names or units of a latitude and a longitude say that they are the other way round.</summary>
    public static bool LookSwapped(Column latitude, Column longitude)
    {
        // Positive for what looks like a latitude, and negative for a longitude.
        static int Northward(Column column) =>
            (IsLatitude(column.Name) || column.Unit.EndsWith("north", StringComparison.Ordinal) ? 1 : 0)
            - (IsLongitude(column.Name) || column.Unit.EndsWith("east", StringComparison.Ordinal) ? 1 : 0);
        return Northward(latitude) < Northward(longitude);
    }

    /// <summary>Whether the first of two columns runs from south to north, and the second from west to east.</summary>
    public static bool IsNorthThenEast(string first, string second) =>
        (IsLatitude(first) && IsLongitude(second))
        || (first.ToLowerInvariant(), second.ToLowerInvariant()) is ("y", "x") or ("northing", "easting") or ("rlat", "rlon");

    private static IEnumerable<string> Words(string name) =>
        Word().Matches(name).Select(word => word.Value.ToLowerInvariant());

    [GeneratedRegex("[A-Z]?[a-z]+|[A-Z]+")]
    private static partial Regex Word();
}
