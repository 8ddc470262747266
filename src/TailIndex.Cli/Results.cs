namespace TailIndex.Cli;

/// <summary>
/// The table and the pictures of a command that analyses data. It runs the analysis once, or once for each group of
/// <c>--by</c>, and puts the files in place only when all of it has succeeded.
/// </summary>
internal sealed class Results : IDisposable
{
    private readonly ParseResult _flags;
    private readonly Terminal _terminal;
    private readonly TableWriter _writer;
    private bool _groupStarted;

    /// <summary>Open it before the data are read, so that a bad target costs no time.</summary>
    public Results(ParseResult flags, Terminal terminal, OutputFlag output, PlotFlag plot)
    {
        (_flags, _terminal, _writer) = (flags, terminal, output.Open(flags, terminal));
        try
        {
            Plot = plot.Open(flags);
        }
        catch
        {
            _writer.Dispose();
            throw;
        }
    }

    /// <summary>Null without <c>--plot</c>.</summary>
    public PlotFile? Plot { get; }

    public Timings Timings { get; } = new();

    /// <summary>
    /// Indexes and analyses the rows of each group. One that the engine refuses is reported and left out.
    /// </summary>
    public void Produce(Dataset dataset, Action<Data> analyse)
    {
        Timings.Reading = dataset.Reading;
        if (dataset.Table.Groups is [])
        {
            Analyse(dataset.Whole, analyse);
        }
        else
        {
            List<Group> groups = Group.Of(dataset.Table);
            Plot?.ExpectGroups(groups.Count);
            string[] failures = [.. groups.Select(group => TryGroup(dataset, group, analyse)).OfType<string>()];
            if (failures.Length == groups.Count) throw new InputException(failures[0]);
            foreach (string failure in failures) _terminal.Tell($"Warning: there is no result for {failure}");
        }
        using (Timings.Writing())
        {
            _writer.Commit();
            Plot?.Commit();
        }
    }

    /// <summary>Says where the next rows lie and how they came about. A map cannot be written without it.</summary>
    /// <param name="data">What is being analysed.</param>
    /// <param name="covariates">Those that the points have.</param>
    /// <param name="points">One for each row.</param>
    /// <param name="choices">Settings named like their flags, each a string, an int, a double or several.</param>
    public void Describe(
        Data data, IReadOnlyList<Column> covariates, Points points, params IReadOnlyList<(string, object)> choices)
    {
        static string Quoted(string word) =>
            word != "" && word.All(c => char.IsLetterOrDigit(c) || "-_.,:/=+".Contains(c))
            ? word : $"'{word.Replace("'", "'\\''")}'";
        SampleOptions options = data.Sample.Options;
        _groupStarted = true;
        _writer.Describe(new MapLayout(covariates, points, options.Metric == Metric.Haversine && covariates.Count == 2)
        {
            Origin =
            [
                ("title", $"{options.Tail} tail of {data.Response.Name}"),
                ("source", $"tailindex {typeof(Results).Assembly.GetName().Version!.ToString(3)}"),
                ("history", string.Join(' ', ["tailindex", .. _flags.Tokens.Select(token => Quoted(token.Value))])),
                .. data.Response.Unit == "" ? [] : new (string, object)[] { ("response_units", data.Response.Unit) },
            ],
            Choices = choices,
        });
        if (_writer.Warning is { } warning) _terminal.TellOnce(warning);
    }

    /// <summary>Adds rows, and leaves their memory to the caller.</summary>
    public void Write(params IReadOnlyList<OutputColumn> columns)
    {
        _groupStarted = true;
        _writer.Write(columns);
    }

    /// <summary>Adds rows in the background: see <see cref="TableWriter.StartWriting"/>.</summary>
    public void StartWriting(IReadOnlyList<OutputColumn> columns)
    {
        _groupStarted = true;
        _writer.StartWriting(columns);
    }

    public void Dispose()
    {
        _writer.Dispose();
        Plot?.Dispose();
    }

    private void Analyse(Data data, Action<Data> analyse)
    {
        Timings.Indexing += data.Indexing;
        analyse(data);
    }

    /// <summary>Returns the group's name and the engine's objection, if it has one.</summary>
    private string? TryGroup(Dataset dataset, Group group, Action<Data> analyse)
    {
        GroupKey[] keys = [.. dataset.Table.Groups.Zip(group.Labels, (column, place) => new GroupKey(column, place))];
        string name = Wording.Plain(string.Join<GroupKey>(", ", keys));
        (_writer.Group, _terminal.Subject, _groupStarted) = (keys, name, false);
        Plot?.Group = keys;
        try
        {
            Analyse(dataset.Of(group), analyse);
            return null;
        }
        catch (Exception e) when (!_groupStarted && Runner.EngineObjection(e) is { } objection)
        {
            return $"{name} ({Wording.Count(group.Rows.Count, "row")}). {objection}";
        }
        finally
        {
            _terminal.Subject = null;
        }
    }
}
