// Times the writing of a square map with nothing to compute meanwhile, against a plain write of as many bytes.
// usage: TailIndex.Writing FOLDER [SIDE [EXTENSION...]]
using System.Diagnostics;
using System.Globalization;
using TailIndex;
using TailIndex.IO;

const int Repeats = 5, SlicePoints = 1 << 18;
string folder = args[0];
int side = args.Length > 1 ? int.Parse(args[1], CultureInfo.InvariantCulture) : 4000;
int sliceRows = SlicePoints / side * side;
var grid = new Grid([new GridAxis(40, 60, side), new GridAxis(0, 30, side)]);
var layout = new MapLayout([new("lat", [], ColumnKind.Number), new("lon", [], ColumnKind.Number)], grid, true);

// One slice of the columns of estimate serves for all. Its numbers are noise, which neither repeats nor compresses.
var random = new Random(1);
double[] Noise() => [.. Enumerable.Range(0, sliceRows).Select(_ => random.NextDouble())];
string[] names = ["threshold", "hill", "hill_se", "hill_lo", "hill_hi"];
double[][] coordinates = [new double[sliceRows], new double[sliceRows]], numbers = [.. names.Select(_ => Noise())];
int[] counts = [.. Noise().Select(share => (int)(1e4 * share))], statuses = new int[sliceRows];
for (int axis = 0; axis < 2; axis++) grid.Slice(0, sliceRows).CopyCoordinates(axis, coordinates[axis]);

Console.WriteLine("| Format | File, MB | Write, s | Plain write, s | Ratio |\n|---|--:|--:|--:|--:|");
foreach (string extension in args.Length > 2 ? args[2..] : ["nc", "tif", "parquet"])
{
    string path = Path.Combine(folder, $"map.{extension}");
    (double ours, double plain, long bytes) = (double.MaxValue, double.MaxValue, 0);
    for (int repeat = 0; repeat < Repeats; repeat++)
    {
        ours = Math.Min(ours, Seconds(() => WriteMap(path)));
        bytes = new FileInfo(path).Length;
        File.Delete(path);
        plain = Math.Min(plain, Seconds(() => WritePlain(path, bytes)));
        File.Delete(path);
    }
    Console.WriteLine($"| {extension} | {bytes >> 20} | {ours:F2} | {plain:F2} | {ours / plain:F1} |");
}

void WriteMap(string path)
{
    using var writer = new TableWriter(path, [], hasPoints: true);
    writer.Describe(layout);
    for (long first = 0; first < grid.Count; first += sliceRows)
    {
        int rows = (int)Math.Min(sliceRows, grid.Count - first);
        writer.StartWriting(
        [
            .. layout.Covariates.Zip(
                coordinates, (axis, values) => new NumberColumn(axis.Name, values.AsMemory(0, rows))),
            new CountColumn("m", counts.AsMemory(0, rows)),
            new CountColumn("k", counts.AsMemory(0, rows)),
            new LabelColumn("status", statuses.AsMemory(0, rows), ["ok"]),
            .. names.Zip(numbers, (name, values) => new NumberColumn(name, values.AsMemory(0, rows))),
        ]);
    }
    writer.Commit();
}

void WritePlain(string path, long bytes)
{
    byte[] block = new byte[1 << 20];
    random.NextBytes(block);
    using var file = new FileStream(path, FileMode.CreateNew, FileAccess.Write, FileShare.None, bufferSize: 0);
    for (; bytes > 0; bytes -= block.Length) file.Write(block, 0, (int)Math.Min(bytes, block.Length));
}

static double Seconds(Action work)
{
    var clock = Stopwatch.StartNew();
    work();
    return clock.Elapsed.TotalSeconds;
}
