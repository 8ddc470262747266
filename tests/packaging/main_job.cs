// The main job, from a new project that has the package TailIndex.Engine.
using System.Globalization;
using TailIndex;

CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
string[][] rows = [.. File.ReadLines(args[0]).Skip(1).Select(line => line.Split(','))];
double[] Column(int at) => [.. rows.Select(row => double.Parse(row[at]))];

var sample = new Sample([Column(0), Column(1)], Column(2));
var estimator = new TailEstimator(sample, new EstimateOptions { Bandwidth = [0.15], K = 30 });
Console.WriteLine(estimator.Estimate([0.25, 0.5]).Gamma);
