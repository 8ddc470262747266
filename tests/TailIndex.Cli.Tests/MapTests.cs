using System.Text.Json.Nodes;

namespace TailIndex.Cli.Tests;

/// <summary>Gridded data in, and maps out as xarray and GDAL open them.</summary>
public class MapTests : CommandTest
{
    private const string Plane = "estimate ~/s.csv --y v --h 4 --k 12";

    public MapTests()
    {
        var random = new Random(1);
        Create("s.csv", "kind,lat,lon,a,b,date,v\n" + string.Concat(Enumerable.Range(0, 900).Select(i =>
        {
            (double north, double east) = (40 + 20 * random.NextDouble(), 30 * random.NextDouble() - 10 + i % 2);
            (string kind, double v) = (i % 2 == 0 ? "fire" : "gale", Math.Pow(random.NextDouble(), -0.5));
            return FormattableString.Invariant($"{kind},{north},{east},{north},{east},{2000 + i % 3}-03-15,{v}\n");
        })));
    }

    [Theory]
    [InlineData("estimate --x lat,lon,time:day --metric chebyshev --h 0.1,0.1,30 --k 20 --grid 3 --time time")]
    [InlineData("risk --x lat,lon,time:day --p 0.01 --grid 2 --where lon<5.45 --where time:year=2020")]
    public void A_cube_gives_the_result_of_the_same_rows_as_CSV(string job)
    {
        SystemPython.Run("xarray, netCDF4", "cube.py", Folder);
        Assert.Equal(Succeed($"{job} ~/cube.csv --y pr").Output, Succeed($"{job} ~/cube.nc --y pr").Output);
    }

    [Theory]
    [InlineData(Plane + " --x lat,lon --grid 30:60:61,20:-10:45", "lat lon")]
    [InlineData("estimate ~/s.csv --y v --x date,a,b --h 9 --k 5 --grid 3,5,1", "date a b")]
    [InlineData(Plane + " --x a,b --point 50,5 --point 0,0 --by kind", "kind point")]
    [InlineData(Plane + " --x a --by kind,date:year", "group a")]
    [InlineData("check ~/s.csv --y v --x a --h 9 --k 50 --grid 40:60:3 --by date:year", "date_year a")]
    [InlineData("risk ~/s.csv --y v --x a,b --over a --p 0.01 --by kind", "kind b")]
    [InlineData("risk ~/s.csv --y v --x a --over a --p 0.01", "point")]
    public void Xarray_opens_a_map(string job, string dimensions) =>
        Assert.Equal(dimensions, (string?)Judge(job, "map.nc", "map.nc")["dimensions"]);

    [Fact]
    public void NetCDF_keeps_the_command_and_the_choices()
    {
        JsonNode found = Judge("estimate ~/s.csv --y v --x a,b --k 30 --where v>1 --grid 2", "map.nc", "map.nc");
        Assert.Matches("^tailindex estimate .*s.csv --y v --x a,b --k 30 --where 'v>1'", (string?)found["history"]);
        Assert.Equal((30, 2, "CF-1.8"), ((int)found["k"]!, found["h"]!.AsArray().Count, (string?)found["Conventions"]));
        Assert.StartsWith(
            "--h 4 --k 12", (string?)Judge($"{Plane} --x a --point 50 --by kind", "map.nc", "map.nc")["choices"]![1]);
    }

    [Theory]
    [InlineData("--x lat,lon --grid 30:60:601,-10:20:451", "lon lat", "4326")]
    [InlineData("--x lon,lat --grid 20:-10:290,60:30:41", "lon lat", "4326")]
    [InlineData("--x a,b --grid 40:60:17,-9:20:300 --by kind", "a b", "")]
    [InlineData("--x a,date:year,b --grid 5,1,7", "a b", "")]
    [InlineData("--x a,b --metric haversine --grid 60:40:5,7", "b a", "4326")]
    public void GDAL_finds_each_value_of_a_GeoTIFF_in_its_place(string points, string eastAndNorth, string system)
    {
        JsonNode found = Judge($"{Plane} {points}", "map.tif", "map.tif", eastAndNorth.Split(' '));
        Assert.Equal(system, (string?)found["epsg"]);
        Assert.Equal(points.Contains("--by") ? 16 : 8, found["bands"]!.AsArray().Count);
        Assert.StartsWith("tailindex estimate", (string?)found["history"]);
    }

    [Theory]
    [InlineData("rlat", "rlon", "--metric haversine")]
    [InlineData("grid_latitude", "grid_longitude", "")]
    [InlineData("south_north", "west_east", "")]
    [InlineData("projection_y_coordinate", "projection_x_coordinate", "")]
    public void A_models_own_axes_have_north_up_and_no_place_on_the_Earth(string up, string across, string flags)
    {
        Create("s.csv", File.ReadAllText(PathOf("s.csv")).Replace("lat,lon", $"{up},{across}"));
        JsonNode found = Judge($"{Plane} --x {up},{across} --grid 5,7 {flags}", "map.tif", "map.tif", across, up);
        Assert.Equal("", (string?)found["epsg"]);
    }

    [Theory]
    [InlineData("lon,lat", "nc", true), InlineData("lat,lon,a", "nc", true)]
    [InlineData("a,lat,lon", "nc", false), InlineData("lon,lat", "tif", false)]
    public void An_order_that_GDAL_would_misplace_draws_a_warning(string x, string format, bool warns) =>
        Assert.Equal(warns, Succeed($"{Plane} --x {x} --grid 3 --out ~/map.{format}").Error.Contains("GDAL"));

    [Theory]
    [InlineData("", true), InlineData("--period lon=360", false), InlineData("--metric haversine", false)]
    [InlineData("--where lon<300", false)]
    public void So_does_a_longitude_that_goes_round_the_globe_and_does_not_wrap(string flags, bool warns)
    {
        Create("g.csv", "lat,lon,v\n" + string.Concat(Enumerable.Range(0, 72).Select(i => $"0,{5 * i},{i + 1}\n")));
        string error = Succeed($"estimate ~/g.csv --y v --x lat,lon --h 20 --k 2 --point 0,0 {flags}").Error;
        Assert.Equal(warns, error.Contains("round the globe"));
    }

    [Fact]
    public void GDAL_places_NetCDF_too() => Assert.Equal(
        "4326", (string?)Judge(
            $"{Plane} --x lat,lon --grid 9,11", "map.nc", "NETCDF:map.nc:hill", "lon", "lat")["epsg"]);

    [Theory]
    [InlineData(Plane + " --x a --grid 5 --out ~/map.tif", "needs a --grid over two covariates")]
    [InlineData(Plane + " --x a,b --point 1,2 --out ~/map.tif", "write .nc")]
    [InlineData("select ~/s.csv --y v --x a --out ~/map.nc", "Cannot write this table")]
    public void A_result_that_is_no_such_map_is_refused_and_leaves_nothing(string line, string message)
    {
        Refuse(line, message);
        Assert.Single(Directory.GetFiles(Folder));
    }

    /// <summary>Writes the map, and a table at the points that the map has, and has the judge compare them.</summary>
    private JsonNode Judge(string job, string file, string opened, params string[] eastAndNorth)
    {
        string messages = Succeed($"{job} --out ~/{file}").Error;
        string? chosen =
            messages.Split('\n').FirstOrDefault(line => line.StartsWith("Chose --grid", StringComparison.Ordinal));
        Succeed($"{job} {chosen?["Chose ".Length..]} --out ~/map.csv");
        return JsonNode.Parse(
            SystemPython.Run("xarray, netCDF4, osgeo", "maps.py", Folder, [opened, "map.csv", .. eastAndNorth]))!;
    }
}
