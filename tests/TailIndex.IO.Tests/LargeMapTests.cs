namespace TailIndex.IO.Tests;

/// <summary>
/// Maps beyond the 4 GB of the usual formats. The files are sparse, so they take neither time nor room.
/// </summary>
public sealed class LargeMapTests : IDisposable
{
    private const int Side = 24_000;

    private static readonly MapLayout Layout = new(
        [new("lat", [], ColumnKind.Number), new("lon", [], ColumnKind.Number)],
        new Grid([new GridAxis(0, 1, Side), new GridAxis(0, 1, Side)]), IsSphere: true);

    private readonly string _folder = Directory.CreateTempSubdirectory("tailindex-").FullName;

    public LargeMapTests() => Assert.SkipWhen(OperatingSystem.IsWindows(), "Files are not sparse by themselves.");

    public void Dispose() => Directory.Delete(_folder, recursive: true);

    [Fact]
    public void NetCDF_becomes_CDF_5()
    {
        using (FileStream file = File.Create(Path.Combine(_folder, "map.nc")))
        {
            var writer = new NetCdfMapWriter(file);
            writer.Begin(Layout);
            writer.Write([new NumberColumn("a", new[] { 1.5 }), new NumberColumn("b", new[] { 2.5 })]);
            writer.Finish();
        }
        Assert.Equal($"NETCDF3_64BIT_DATA {Side} 2.5", Judge("map.nc"));
    }

    [Fact]
    public void GeoTIFF_becomes_BigTIFF()
    {
        const long Far = 5L << 30;
        var raster = new Raster(Layout);
        using (FileStream file = File.Create(Path.Combine(_folder, "map.tif")))
        {
            file.Position = Far;
            file.Write(BitConverter.GetBytes(2.5));
            TiffBand band = new("b", [], [.. Enumerable.Repeat(Far, raster.TilesPerBand)]);
            new TiffDirectory(raster, [band], Layout).Write(file, Far + (1 << 20));
        }
        Assert.Equal($"GTiff {Side} 2.5", Judge("map.tif"));
    }

    private string Judge(string name) => SystemPython.Run("netCDF4, osgeo", "first_cell.py", _folder, name).Trim();
}
