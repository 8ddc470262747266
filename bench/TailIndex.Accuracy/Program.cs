using TailIndex.Accuracy;

// Every table is seeded, so its figures are the same on every run and with any number of threads.
Dictionary<string, Action> tables = new()
{
    ["tuning"] = () => TuningTable.Print("Development designs", TuningDesign.Development, seed: 1_000_000),
    ["held-out"] = () => TuningTable.Print("Held-out designs", TuningDesign.HeldOut, seed: 2_000_000),
    ["coverage"] = CoverageTable.PrintIndependent,
    ["runs"] = CoverageTable.PrintSeries,
    ["automatic"] = AutomaticCoverageTable.PrintAutomatic,
    ["capped"] = AutomaticCoverageTable.PrintCapped,
    ["rho"] = CoverageTable.PrintRho,
    ["risk"] = RiskTable.Print,
    ["risk-real"] = RealRiskTable.Print,
};

if (args.FirstOrDefault(name => !tables.ContainsKey(name)) is { } unknown)
{
    Console.Error.WriteLine($"There is no table '{unknown}'. Name any of {string.Join(", ", tables.Keys)}, or none.");
    return 2;
}
foreach (string name in args.Length > 0 ? args : [.. tables.Keys]) tables[name]();
return 0;
