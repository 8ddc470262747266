namespace TailIndex;

/// <summary>What the names of covariates say about places on the Earth.</summary>
internal static class PlaceNames
{
    /// <summary>Such as lat, Latitude, nav_lat, XLAT, decimalLatitude or "lat (deg)".</summary>
    public static bool IsLatitude(string name) => Has(name, "lat", "lats", "xlat", "latitude");

    public static bool IsLongitude(string name) =>
        Has(name, "lon", "lons", "long", "lng", "xlon", "xlong", "longitude");

    /// <summary>Such as rlat or grid_latitude: degrees from a model's own pole, which are no place on a map.</summary>
    public static bool IsRotated(string name) =>
        Words(name) is ["grid", "latitude" or "longitude"] || Has(name, "rlat", "rlon", "rotated");

    /// <summary>Whether two axes of a map are named as up and then across, like y,x or rlat,rlon.</summary>
    public static bool RunUpThenAcross(string first, string second) =>
        (IsLatitude(first) || Has(first, "y", "yc", "yt", "rlat", "north", "northing"))
        && (IsLongitude(second) || Has(second, "x", "xc", "xt", "rlon", "east", "easting"));

    /// <summary>Whether the names of a latitude and a longitude show them to be the other way round.</summary>
    public static bool LookSwapped(string latitude, string longitude)
    {
        static int Northward(string name) => (IsLatitude(name) ? 1 : 0) - (IsLongitude(name) ? 1 : 0);
        return Northward(latitude) < Northward(longitude);
    }

    /// <summary>The same on weaker evidence from both names, such as x,y or slon,slat or east,north.</summary>
    public static bool MayBeSwapped(string latitude, string longitude)
    {
        static bool Hints(string name, string letter, params string[] parts) => Words(name).Any(
            word => word == letter || parts.Any(part => word.Contains(part, StringComparison.Ordinal)));
        return Hints(latitude, "x", "lon", "lng", "east", "evlo", "stlo", "laenge", "länge")
            && Hints(longitude, "y", "lat", "north", "evla", "stla", "breite");
    }

    private static bool Has(string name, params string[] words) => Words(name).Any(words.Contains);

    /// <summary>In lower case. A capital after a small letter starts a word.</summary>
    private static string[] Words(string name) => string.Concat(name.Select((c, i) =>
        !char.IsLetter(c) ? " " : char.IsUpper(c) && i > 0 && char.IsLower(name[i - 1]) ? $" {c}" : $"{c}"))
        .ToLowerInvariant().Split(' ');
}
