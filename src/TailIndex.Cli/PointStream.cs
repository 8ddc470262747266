namespace TailIndex.Cli;

/// <summary>Computes a job's rows slice by slice, and hands each to the results.</summary>
/// <param name="job">Has the points.</param>
/// <param name="columns">The names of the values at each point.</param>
/// <param name="compute">Fills a table with the rows of some points.</param>
internal sealed class PointStream(
    Job job, IReadOnlyList<string> columns, Action<Points, EstimateTable, IProgress<double>?> compute)
{
    /// <summary>The engine names the columns. The status goes after those that describe the window.</summary>
    public static List<OutputColumn> Columns(EstimateTable table, StatusTally statuses)
    {
        List<OutputColumn> columns =
        [
            new CountColumn("m", table.MBuffer[..table.Count]),
            new CountColumn("k", table.KBuffer[..table.Count]),
            .. table.Columns.Select((name, i) => new NumberColumn(name, table.ValueBuffers[i][..table.Count])),
        ];
        columns.Insert(columns.FindIndex(column => column.Name == "threshold") + 1, statuses.Add(table.Status));
        return columns;
    }

    /// <summary>Shows each slice to <paramref name="observe"/>, and ends with a count of the bad points.</summary>
    public void Run(string doing, Results results, Terminal terminal, Action<NumberColumn[], EstimateTable> observe)
    {
        results.Describe(job.Data, job.Data.Covariates, job.Points, JobReport.Settings(job.Options));
        var slices = new PointSlices(job, columns.Count);
        var statuses = new StatusTally();

        // Two take turns: one is written while the other is filled.
        Buffers? filling = null, writing = null;
        using (ProgressBar bar = terminal.Progress(doing))
        {
            foreach ((Points points, IProgress<double>? progress) in slices.All(bar))
            {
                using (results.Timings.Estimating())
                {
                    filling ??= new Buffers(job.Data.Covariates, new EstimateTable(columns, slices.Capacity));
                    compute(points, filling.Table, terminal.IsInteractive ? progress : null);
                }
                using (results.Timings.Writing())
                {
                    NumberColumn[] coordinates = filling.Coordinates(points);
                    results.StartWriting([.. coordinates, .. Columns(filling.Table, statuses)]);
                    observe(coordinates, filling.Table);
                }
                (filling, writing) = (writing, filling);
            }
        }
        statuses.Report(terminal);
    }

    /// <summary>The memory of one slice's rows.</summary>
    private sealed class Buffers(IReadOnlyList<Column> covariates, EstimateTable table)
    {
        private readonly double[][] _coordinates =
            [.. covariates.Select(_ => GC.AllocateUninitializedArray<double>(table.Capacity))];

        public EstimateTable Table => table;

        /// <summary>The first columns of a result.</summary>
        public NumberColumn[] Coordinates(Points slice) => [.. _coordinates.Select((buffer, axis) =>
        {
            slice.CopyCoordinates(axis, buffer);
            return new NumberColumn(covariates[axis].Name, buffer.AsMemory(0, (int)slice.Count));
        })];
    }
}
