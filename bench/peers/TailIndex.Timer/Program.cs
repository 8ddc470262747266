// The engine's side of bench/peers/run, through the public API alone.
// usage: TailIndex.Timer FOLDER THREADS count|no-count simd|scalar
// Prints NAME=VALUE figures, times in seconds, and writes the answers at the points of check.f64 to engine.f64.

using System.Diagnostics;
using System.Globalization;
using System.Runtime.InteropServices;
using TailIndex;
using TailIndex.Timer;

const int SliceLength = 1 << 20;

string folder = args[0];
var job = Job.Read(folder);
ReadOnlyMemory<double>[] x = job.ReadColumns(folder, "x.f64");
double[] y = Job.ReadDoubles(folder, "y.f64");
Points points = job.ReadPoints(folder);
long[] checkedPoints = Array.ConvertAll(Job.ReadDoubles(folder, "check.f64"), position => (long)position);

long before = GC.GetTotalMemory(forceFullCollection: true);
Sample sample = null!;
Print("first_build", Best(1, () => sample = new Sample(x, y, job.SampleOptions())));
Print("build", Best(2, () => sample = new Sample(x, y, job.SampleOptions())));
Print("bytes", (GC.GetTotalMemory(forceFullCollection: true) - before) / (double)y.Length);
GC.KeepAlive(x);

var estimator = new TailEstimator(sample, job.EstimateOptions() with
{
    Threads = int.Parse(args[1], CultureInfo.InvariantCulture),
    CountWindow = args[2] == "count",
    Backend = args[3] == "simd" ? Backend.Simd : Backend.Scalar,
});
double[] answers = new double[checkedPoints.Length * (2 + job.Estimators)];
if (job.Single) TimeSingleCalls();
else TimeSlices();
File.WriteAllBytes(Path.Combine(folder, "engine.f64"), MemoryMarshal.AsBytes(answers.AsSpan()));

void TimeSlices()
{
    var table = new EstimateTable(estimator.Columns, (int)Math.Min(points.Count, SliceLength));
    long allocated = 0;
    Print("point", Best(points.Count > 2 * SliceLength ? 1 : 9, EstimateAll) / points.Count);
    Print("allocated", allocated / (double)points.Count);
    Print("held", GC.GetTotalMemory(forceFullCollection: true) - before);
    GC.KeepAlive(table);

    void EstimateAll()
    {
        allocated = -GC.GetTotalAllocatedBytes();
        int next = 0, filled = 0;
        for (long first = 0; first < points.Count; first += SliceLength)
        {
            estimator.Estimate(points.Slice(first, Math.Min(SliceLength, points.Count - first)), table);
            for (; next < checkedPoints.Length && checkedPoints[next] < first + table.Count; next++)
            {
                int row = (int)(checkedPoints[next] - first);
                answers[filled++] = table.M[row];
                answers[filled++] = table["threshold"][row];
                for (int e = 0; e < job.Estimators; e++) answers[filled++] = table[table.Columns[1 + 4 * e]][row];
            }
        }
        allocated += GC.GetTotalAllocatedBytes();
    }
}

void TimeSingleCalls()
{
    double[] column = new double[points.Count], rows = new double[points.Count * job.Axes];
    for (int axis = 0; axis < job.Axes; axis++)
    {
        points.CopyCoordinates(axis, column);
        for (int i = 0; i < column.Length; i++) rows[i * job.Axes + axis] = column[i];
    }
    PointEstimate At(long i) => estimator.Estimate(rows.AsSpan((int)i * job.Axes, job.Axes));

    Print("point", Best(9, () => { for (int i = 0; i < points.Count; i++) At(i); }) / points.Count);
    double[] latencies = new double[points.Count];
    long allocated = GC.GetAllocatedBytesForCurrentThread();
    for (int i = 0; i < latencies.Length; i++)
    {
        long start = Stopwatch.GetTimestamp();
        At(i);
        latencies[i] = (Stopwatch.GetTimestamp() - start) / (double)Stopwatch.Frequency;
    }
    Print("allocated", (GC.GetAllocatedBytesForCurrentThread() - allocated) / (double)points.Count);
    Array.Sort(latencies);
    foreach ((string name, double share) in new[] { ("p50", 0.5), ("p99", 0.99), ("p999", 0.999) })
        Print(name, latencies[(int)(share * latencies.Length)]);
    answers = [.. checkedPoints.Select(At).SelectMany(e => new[] { e.M, e.Threshold, e.Gamma })];
}

static double Best(int repeats, Action work) => Enumerable.Range(0, repeats).Min(_ =>
{
    GC.Collect();
    long start = Stopwatch.GetTimestamp();
    work();
    return Stopwatch.GetElapsedTime(start).TotalSeconds;
});

static void Print(string name, double value) =>
    Console.WriteLine(string.Create(CultureInfo.InvariantCulture, $"{name}={value:R}"));
