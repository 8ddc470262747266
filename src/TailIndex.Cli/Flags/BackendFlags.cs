namespace TailIndex.Cli;

/// <summary>Where the work runs.</summary>
internal sealed class BackendFlags
{
    private const int MostThreads = 4096;

    private readonly Flag _backend = new("--backend", "NAME", "auto (default), simd or scalar.");
    private readonly Flag _threads = new("--threads", "N", "The most threads to use. Default: one for each processor.");

    public void AddTo(Command command) => Array.ForEach([_backend, _threads], command.Add);

    public EstimateOptions Apply(ParseResult flags, EstimateOptions options) =>
        options with { Backend = Parse(flags), Threads = _threads.Integer(flags, 1, MostThreads) };

    private Backend Parse(ParseResult flags)
    {
        try
        {
            return _backend.ToChoice<Func<Backend>>(_backend.Text(flags) ?? "auto",
                ("auto", () => Backend.Auto), ("simd", () => Backend.Simd), ("scalar", () => Backend.Scalar))();
        }
        catch (PlatformNotSupportedException e)
        {
            throw new InputException(e.Message, e);
        }
    }
}
