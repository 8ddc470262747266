namespace TailIndex.IO;

/// <summary>
/// Reads a NetCDF file as a table with a row for each cell of the response. Any variable or dimension that lies along
/// the response's dimensions is a column, repeated over those that it lacks.
/// </summary>
internal sealed class NetCdfTable(Stream stream, bool isClassic, IProgress<double>? progress) : ITableFile
{
    /// <summary>Two megabytes for each column.</summary>
    private const int BlockRows = 1 << 18;

    /// <summary>Enough of the file to foretell how many rows are kept.</summary>
    private const double ForecastShare = 0.05;

    public void ReadInto(TableBuilder table, InputFile file) =>
        BinaryFormat.Guard(file.Name, "NetCDF", () => Read(table, file));

    private void Read(TableBuilder table, InputFile file)
    {
        var catalogue = new Catalogue(isClassic ? ClassicFile.Variables(stream) : Hdf5File.Variables(stream));
        var found = new FileColumns(catalogue.Names, catalogue.Names.Length, "cell", _ => false) { IsLong = false };
        FileBinding binding = table.Bind(file, found);
        ColumnPlan plan = binding.Plan;
        Dictionary<int, NetCdfColumn> columns = InUse(catalogue, plan);

        // Without a response, as in a file of points, the rows run over all dimensions that the columns have.
        int response = table.Options.Response is { } y ? plan.Sources[plan.Requested[y].Sources[0]] : -1;
        NetCdfColumn[] widest = response >= 0 ? [columns[response]]
            : [.. columns.Values.OrderByDescending(column => column.Dimensions.Length)];
        NetCdfDimension[] rows = [.. widest.SelectMany(column => column.Dimensions).Distinct()];
        foreach ((int source, NetCdfColumn column) in columns.ToArray())
        {
            columns[source] = catalogue.Along(rows, column) ?? throw new InputException(
                $"{file.Name}: {column} does not lie along the dimensions of {widest[0]}, so they make no table.");
        }
        string shape = string.Join(" × ", rows.Select(dimension => $"{dimension.Name} ({dimension.Length})"));
        if (rows.Length > 1) table.Note(file, $"The rows of {file.Name} are the cells of {Wording.Plain(shape)}.");
        long[]? chunk = widest.FirstOrDefault(column => column.Dimensions.SequenceEqual(rows))?.Chunk;
        Feed(new BlockFeeder(binding, file, "a fill value"), rows, chunk, columns);
        foreach (NumberVariable bytes in columns.Values.OfType<NumberVariable>().Where(c => c.DoubtfulFill is not null))
        {
            table.Note(file, $"Warning: {Wording.Quote(bytes.Name)} of {file.Name} has no _FillValue, so its cells " +
                $"of {bytes.DoubtfulFill} were taken as never written. If they are data, give it another _FillValue.");
        }
    }

    private static Dictionary<int, NetCdfColumn> InUse(Catalogue catalogue, ColumnPlan plan)
    {
        int[] raw = [.. plan.Requested.Concat(plan.Groups).Concat(plan.Comparisons.Select(each => each.Choice))
            .Where(choice => choice.Kind == ColumnKind.Number).Select(choice => plan.Sources[choice.Sources[0]])];
        return plan.Requested.SelectMany(choice => choice.Sources).Select(at => plan.Sources[at]).Concat(plan.Sources)
            .Concat(plan.Tests.Select(test => test.Source)).Where(source => source >= 0).Distinct()
            .ToDictionary(source => source, source => catalogue.Column(source, asDates: !raw.Contains(source)));
    }

    private void Feed(BlockFeeder feeder, NetCdfDimension[] rows, long[]? chunk, Dictionary<int, NetCdfColumn> columns)
    {
        long[] lengths = Array.ConvertAll(rows, dimension => dimension.Length), strides = Boxes.Strides(lengths);
        double cells = lengths.Aggregate(1.0, (product, length) => product * length), done = 0;
        if (cells > Limits.Cells)
            throw new NotSupportedException($"it has {cells:G3} cells, and the limit is {Limits.Cells:N0}");

        Dictionary<int, Spread> spread = columns.ToDictionary(each => each.Key, each => new Spread(each.Value, rows));
        foreach ((long[] start, int[] box) in Boxes.Cover(lengths, chunk, BlockRows))
        {
            long corner = start.Zip(strides, (index, stride) => index * stride).Sum();
            for (int first = 0, size = Boxes.Size(box); first < size; first += BlockRows)
            {
                int count = Math.Min(BlockRows, size - first);
                long[]? places = null;
                feeder.Add(new Block(count, source => spread[source].Read(start, box, first, count),
                    row => corner + (places ??= Boxes.Offsets(box, strides, first, count))[row] + 1));
                if (done < ForecastShare * cells && done + count >= ForecastShare * cells)
                    feeder.Forecast((done + count) / cells);
                done += count;
                progress?.Report(done / cells);
            }
        }
    }

    /// <summary>
    /// A column over the rows' dimensions. It keeps the part that it read last, which may serve again.
    /// </summary>
    private sealed class Spread(NetCdfColumn column, NetCdfDimension[] rows)
    {
        private readonly int[] _axes = Array.ConvertAll(column.Dimensions, dimension => Array.IndexOf(rows, dimension));
        private (long[] Start, NetCdfColumn.Decoder Decode)? _loaded;
        private Cells? _decoded;

        public Cells Read(long[] start, int[] box, int first, int count)
        {
            (long[] ownStart, int[] ownBox) =
                (Array.ConvertAll(_axes, i => start[i]), Array.ConvertAll(_axes, i => box[i]));
            if (_loaded?.Start.SequenceEqual(ownStart) != true)
                (_loaded, _decoded) = ((ownStart, column.Load(ownStart, ownBox)), null);
            if (column.Dimensions.SequenceEqual(rows)) return _loaded.Value.Decode(first, count);

            double[] own = (_decoded ??= _loaded.Value.Decode(0, Boxes.Size(ownBox))).Values;
            long[] strides = new long[rows.Length];
            foreach ((int axis, long stride) in _axes.Zip(Boxes.Strides(ownBox.Select(side => (long)side))))
                strides[axis] += stride;
            return _decoded with { Values = Boxes.Gather(own, Boxes.Offsets(box, strides, first, count)) };
        }
    }
}
