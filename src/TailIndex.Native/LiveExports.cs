using System.Runtime.InteropServices;
using static TailIndex.Native.Boundary;

namespace TailIndex.Native;

/// <summary>The functions of a live sample, and those that ready any plan for a service.</summary>
internal static unsafe partial class Exports
{
    [UnmanagedCallersOnly(EntryPoint = "engine_live_create")]
    public static Code CreateLive(DataStruct* data, nuint keep, double maxAge, nint* live)
    {
        try
        {
            Cleared(live, "live");
            DataStruct given = Widened(data, "data", DataStruct.FirstSize);
            if (given.Rows != 0) throw new ArgumentException("A live sample starts empty, so data->rows must be 0.");
            var limits = new LiveOptions
            {
                Keep = keep == 0 ? null : Count(keep, "A live sample"),
                MaxAge = maxAge == 0 ? null : maxAge,
            };
            *live = Handles.Add(new LiveSample(Count(given.Dimensions, "A row"), limits, given.ToOptions()));
            return Code.Ok;
        }
        catch (Exception exception) { return Fail(exception); }
    }

    [UnmanagedCallersOnly(EntryPoint = "engine_live_append")]
    public static Code Append(nint live, double* covariates, nuint dimensions, double response, double* time)
    {
        try
        {
            LiveOf(live).Append(Span(covariates, dimensions, "covariates"), response, time is null ? null : *time);
            return Code.Ok;
        }
        catch (Exception exception) { return Fail(exception); }
    }

    [UnmanagedCallersOnly(EntryPoint = "engine_live_append_many")]
    public static Code AppendMany(
        nint live, double** covariates, nuint dimensions, double* response, double* time, nuint rows)
    {
        try
        {
            LiveOf(live).AppendMany(
                Columns(covariates, dimensions, rows, "covariates"),
                Span(response, rows, "response"),
                time is null ? default : Span(time, rows, "time"));
            return Code.Ok;
        }
        catch (Exception exception) { return Fail(exception); }
    }

    [UnmanagedCallersOnly(EntryPoint = "engine_live_advance")]
    public static Code Advance(nint live, double time)
    {
        try
        {
            LiveOf(live).AdvanceTo(time);
            return Code.Ok;
        }
        catch (Exception exception) { return Fail(exception); }
    }

    [UnmanagedCallersOnly(EntryPoint = "engine_live_rows")]
    public static Code LiveRows(nint live, double* values, nuint capacity, nuint* rows)
    {
        try
        {
            *NotNull(rows, "rows") = 0;
            if (values is null)
            {
                *rows = (nuint)LiveOf(live).Count;
                return Code.Ok;
            }
            double[][] columns = LiveOf(live).Columns(CancellationToken.None);
            *rows = (nuint)columns[0].Length;
            if (*rows > (nuint)Count(capacity, "values"))
                throw new TooSmallException($"There is room for {capacity} rows, but the live sample has {*rows}.");
            for (int column = 0; column < columns.Length; column++)
                columns[column].CopyTo(Span(values + (nuint)column * capacity, capacity, "values"));
            return Code.Ok;
        }
        catch (Exception exception) { return Fail(exception); }
    }

    [UnmanagedCallersOnly(EntryPoint = "engine_live_snapshot")]
    public static Code Snapshot(nint live, nint* sample, nint monitor)
    {
        try
        {
            Cleared(sample, "sample");
            if (LiveOf(live).Snapshot(CallMonitor.Of(monitor).Cancellation) is { } rows) *sample = Handles.Add(rows);
            return Code.Ok;
        }
        catch (Exception exception) { return Fail(exception); }
    }

    [UnmanagedCallersOnly(EntryPoint = "engine_plan_live")]
    public static Code PlanLive(nint live, OptionsStruct* options, nint* plan)
    {
        try
        {
            Cleared(plan, "plan");
            *plan = Handles.Add(new LivePlan(new LiveEstimator(LiveOf(live), OptionsOf(options))));
            return Code.Ok;
        }
        catch (Exception exception) { return Fail(exception); }
    }

    [UnmanagedCallersOnly(EntryPoint = "engine_plan_warm_up")]
    public static Code WarmUp(nint plan, nuint threads)
    {
        try
        {
            PlanOf(plan).WarmUp(threads == 0 ? null : Count(threads, "A warm-up"));
            return Code.Ok;
        }
        catch (Exception exception) { return Fail(exception); }
    }

    [UnmanagedCallersOnly(EntryPoint = "engine_plan_column")]
    public static Code PlanColumn(nint plan, byte* name, nuint* column)
    {
        try
        {
            NotNull(column, "column");
            *column = (nuint)ColumnSlots.PositionOf(Text(NotNull(name, "name"))!, PlanOf(plan).Columns);
            return Code.Ok;
        }
        catch (Exception exception) { return Fail(exception); }
    }

    private static LiveSample LiveOf(nint handle) => Handles.Get<LiveSample>(handle, "live sample");
}

/// <summary>Its findings from all over the sample are kept between calls, so that a service can poll them.</summary>
internal sealed class LivePlan(LiveEstimator estimator) : EstimatorPlan(estimator.Sample, estimator)
{
    private readonly RecentFindings _recent = new(estimator, points: null);

    public override IEnumerable<Finding> Findings(Points? points, CancellationToken cancellation) =>
        points is null ? _recent.Get(cancellation) : base.Findings(points, cancellation);
}
